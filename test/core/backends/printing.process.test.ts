import { execFileSync } from "node:child_process"
import { expect } from "vitest"
import { BACKENDS } from "../../../src/core/backends/backends.js"
import { argvOf, printCommand } from "../../../src/core/backends/command.js"
import { fc, line, text } from "../../support/arbitrary.js"
import { assemble } from "../../support/library.js"
import { ENV, testWith } from "../../support/run.js"

for (const shell of ["bash", "dash", "zsh"]) {
  testWith(shell)(`a printed command, read back by ${shell}, gives the argv that we run`, async () => {
    const samples = fc.sample(fc.tuple(fc.constantFrom("curl", "wget", "httpie"), line, text, line), {
      seed: 7,
      numRuns: 150,
    })
    const commands = await Promise.all(
      samples.map(async ([backend, header, option, path]) => {
        const vars = { H: { literal: `${header}.` }, O: { literal: `${option}.` }, P: { literal: `${path}.` } }
        const request = await assemble(
          `[Host]\nh/\${P}\n[Headers]\nA: \${H}\n[Backend]\n${backend}\n[BackendOptions]\n\${O} ''`,
          { vars },
        )
        return BACKENDS[backend].command(request, { body: `/a b/${path}`, side: new Map() })
      }),
    )
    const stubs = ["curl", "wget", "http"].map((name) => `${name}() { printf '%s\\0' ${name} "$@"; }\n`).join("")
    const printed = execFileSync(shell, {
      input: stubs + commands.map(printCommand).join(""),
      env: ENV,
      encoding: "utf8",
    })
    expect(printed.split("\0").slice(0, -1)).toEqual(commands.flatMap(argvOf))
  })
}

import { execFileSync } from "node:child_process"
import { Either } from "effect"
import { expect, test } from "vitest"
import { BACKENDS } from "../../src/core/backends/backends.js"
import { argvOf, printCommand } from "../../src/core/backends/command.js"
import { noColors } from "../../src/core/diagnostics/render.js"
import { sourceOf } from "../../src/core/diagnostics/source.js"
import { encodePath, encodeQueryPart, encodeUserInfo } from "../../src/core/http/percent.js"
import { bodyLines, writeLine } from "../../src/core/import/writeText.js"
import { formatJsonText } from "../../src/core/report/indentJson.js"
import { parseEnvFile } from "../../src/core/syntax/envFile.js"
import { quoteWord } from "../../src/core/syntax/escape.js"
import { SECTION_NAMES } from "../../src/core/syntax/headings.js"
import { splitText } from "../../src/core/syntax/words.js"
import { fromBytes, toBytes } from "../../src/core/text/bytes.js"
import { Executables } from "../../src/index.js"
import { anyText, fc, holds, line, text } from "../support/arbitrary.js"
import { assemble, bodyOf, HEAD, withAin } from "../support/library.js"
import { ENV, testWith } from "../support/run.js"

const TYPED = `${HEAD}[Headers]\nContent-Type: text/plain\n`

test("any text, once escaped, expands to itself", () =>
  holds(
    fc.asyncProperty(text, async (original) => {
      const escaped = bodyLines([original], "text/plain").lines.map(writeLine).join("\n")
      const request = await assemble(`${TYPED}[Body]\n${escaped || "${:-}"}`)
      expect([bodyOf(request), request.warnings]).toEqual([original, []])
    }),
  ))

test("a literal value arrives whole in a body, a query, a form and an option", () =>
  holds(
    fc.asyncProperty(text, async (value) => {
      const vars = { V: { literal: `${value}.` } }
      const request = await assemble(`${TYPED}[Query]\nq=\${V}\n[BackendOptions]\n-A \${V} "<\${V}>"\n[Body]\n\${V}`, {
        vars,
      })
      const form = await assemble(`${HEAD}[Form]\nf=\${V}`, { vars })
      const seen = [
        bodyOf(request),
        new URL(request.url).searchParams.get("q"),
        new URLSearchParams(bodyOf(form)).get("f"),
      ]
      expect(seen).toEqual(Array(3).fill(`${value}.`))
      expect(request.options).toEqual([["-A", `${value}.`, `<${value}.>`]])
    }),
  ))

test("URL encoding is idempotent", async () => {
  for (const encode of [encodePath, encodeQueryPart, encodeUserInfo]) {
    holds(fc.property(anyText, (raw) => encode(encode(raw)) === encode(raw) && /^[!-~]*$/.test(encode(raw))))
  }
  const urlOf = async (url) => (await assemble("[Host]\n${U}\n[Backend]\ncurl", { vars: { U: { literal: url } } })).url
  await holds(
    fc.asyncProperty(line, async (raw) => {
      const once = await urlOf(`http://h/${raw}`)
      expect(await urlOf(once)).toBe(once)
    }),
  )
})

test("quoted words split back", () =>
  holds(
    fc.property(fc.array(line), (words) => {
      expect(splitText(words.map(quoteWord).join(" "))).toEqual(Either.right(words))
    }),
  ))

test("any bytes survive being read as text", () =>
  holds(
    fc.property(fc.uint8Array({ maxLength: 12 }), (bytes) => Buffer.from(bytes).equals(toBytes(fromBytes(bytes)))),
    5000,
  ))

test("indenting JSON changes only its whitespace", () =>
  holds(
    fc.property(fc.jsonValue(), (value) => {
      expect(formatJsonText(JSON.stringify(value, null, "\t"), noColors)).toBe(`${JSON.stringify(value, null, 2)}\n`)
    }),
  ))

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

test("no input makes the core throw", () => {
  const starts = ["", "status == ", "json $", "body matches ", "A = header ", "Timeout=", "a=@", "A: ", "--vars A="]
  const row = fc.oneof(
    fc.constantFrom(...SECTION_NAMES.map((name) => `[${name}]`)),
    fc.tuple(fc.constantFrom(...starts), anyText).map((parts) => parts.join("")),
  )
  const file = fc.array(row, { maxLength: 6 }).map((rows) => rows.join("\n"))
  return holds(
    fc.asyncProperty(file, file, anyText, async (first, second, value) => {
      const options = { vars: { A: value }, layer: Executables.layerForbidden }
      const result = await assemble([HEAD, first], options)
      expect(result._tag ?? typeof result.url).toMatch(/^(Fatal|string)$/)
      const files = { "a.ain": first, "b.ain": second, "c.flow": `a.ain b.ain\n${second}` }
      expect((await withAin((ain) => ain.check({ paths: [], vars: options.vars }), { files })).files).toHaveLength(3)
      expect(parseEnvFile(sourceOf(".env", first)).value).toBeInstanceOf(Array)
    }),
    1500,
  )
})

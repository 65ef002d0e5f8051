// Runs the examples in the README, the docs and examples/.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { describe, expect, test } from "vitest"
import { startApi } from "../../examples/server.js"
import { BACKENDS, folderWith, ROOT, shell, start, testWith } from "../support/run.js"

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
const RUNS_IN = {
  "README.md": "project",
  "docs/projects.md": "project",
  "docs/contracts.md": "project",
  "docs/testing.md": "blog",
  "docs/assertions.md": "blog",
}
const read = (path) => readFileSync(join(ROOT, path), "utf8")
const blocksOf = (page) => [...read(page).matchAll(/(?:`(\S+)`:\n\n)?^```(\w+)\n([\s\S]*?)^```$/gm)]
const commandsIn = (language, content) =>
  language === "console" ? content.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm) : []
const asPattern = (text) => new RegExp(`^${text.replace(/[^\w\s]/g, "\\$&").replaceAll("\\.\\.\\.", ".*")}$`)

describe.concurrent("the docs", () => {
  for (const page of PAGES.filter((one) => read(one).includes("```console"))) {
    test(`${page} gives what it shows`, async () => {
      const api = await startApi()
      const onFreePort = (text) => text.replaceAll("8080", api.port)
      const cwd = folderWith()
      if (RUNS_IN[page]) cpSync(join(ROOT, "examples", RUNS_IN[page]), cwd, { recursive: true })
      const options = { cwd, env: { PORT: api.port, baseUrl: `http://localhost:${api.port}`, HOME: folderWith() } }
      try {
        for (const [, file, language, content] of blocksOf(page)) {
          if (file) writeFileSync(join(cwd, file), onFreePort(content))
          for (const [, command, output] of commandsIn(language, content)) {
            const { stdout } = await shell(`exec 2>&1; ${command.replace("examples/", `${ROOT}examples/`)}`, options)
            expect(stdout, command).toMatch(asPattern(onFreePort(output)))
          }
        }
      } finally {
        api.stop()
      }
    })
  }

  test("each program is part of an example, which the installed package runs", () => {
    const examples = readdirSync(join(ROOT, "examples/library")).map((name) => read(`examples/library/${name}`))
    const programs = PAGES.flatMap(blocksOf).filter(([, , language]) => language === "ts")
    expect(programs.length).toBeGreaterThan(2)
    expect(
      programs.filter(([, , , code]) => !examples.some((example) => example.includes(code))).map(([block]) => block),
    ).toEqual([])
  })

  test.each(PAGES)("the links in %s lead somewhere", (page) => {
    const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page
      return (
        !existsSync(join(ROOT, path)) ||
        (anchor && !new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im").test(read(path)))
      )
    })
    expect(broken.map(([link]) => link)).toEqual([])
  })
})

describe.concurrent.each(BACKENDS)("the demo", (backend) => {
  testWith(backend)(`runs the examples on ${backend}`, async () => {
    // `builtin` is the default, and needs no other program.
    const env = backend === "builtin" ? { PATH: "" } : { BACKEND: backend }
    const { code, stdout } = await start(process.execPath, [join(ROOT, "examples/demo.js")], { env }).done
    expect(stdout).toMatch(
      /Hello, world.*"page":2.*"id":4,"title":"Hello".*"Changed".*"deleted":true.*5 passed, 0 failed/s,
    )
    expect(code).toBe(0)
  })
})

describe.concurrent.each(BACKENDS)("the example project", (backend) => {
  testWith(backend)(`passes its suite on ${backend}, and leaves no post behind`, async () => {
    const api = await startApi()
    // The other flow has an option that only curl and builtin know.
    const flows = backend === "curl" || backend === "builtin" ? "." : "--tag posts"
    const options = { cwd: join(ROOT, "examples/project"), env: { PORT: api.port, XDG_STATE_HOME: folderWith() } }
    const { code, stdout } = await shell(`ain test ${flows} --backend ${backend} && ain posts/feed.ain`, options)
    api.stop()
    expect(stdout).toMatch(/Flows: [34] passed, 0 failed. Steps: 1[04] passed, 0 failed, 0 skipped/)
    expect([code, stdout.match(/<entry>/g).length]).toEqual([0, 3])
  })
})

import { readdirSync } from "node:fs"
import { describe, expect, test } from "vitest"
import { ain, ROOT } from "../../support/run.js"
import { serve } from "../../support/server.js"

describe.concurrent("the command", () => {
  test("runs nothing and sends nothing", async () => {
    const server = await serve()
    const files = {
      "t.ain": `[Host]\n${server.url}/$(touch ran)\${X}\n[Backend]\nbuiltin`,
      "a.flow": "t.ain",
      ".env": "X=$(touch too)",
    }
    const result = await ain(["check"], { files })
    expect([result.code, result.stdout, readdirSync(result.cwd).length, server.sockets]).toEqual([
      0,
      "Checked 2 files: no faults\n",
      3,
      [],
    ])
  })

  test("exits 1 on a fatal, and with --strict on a warning", async () => {
    const files = { "w.ain": "[Query]\na=b#c", "f.ain": "[Query]\n  a=${}" }
    const codes = [["w.ain"], ["w.ain", "--strict"], ["."], ["nowhere"]].map(
      async (args) => (await ain(["check", ...args], { files })).code,
    )
    expect(await Promise.all(codes)).toEqual([0, 1, 1, 1])
    expect((await ain(["check", "--format", "line"], { files })).stdout).toMatch(
      /^f.ain:2:5: Empty variable\nw.ain:2:4: warning: A # .*\n$/,
    )
  })

  test("shows no secret that a template names", async () => {
    const { stderr } = await ain(["check"], {
      files: { "t.ain": "[Backend]\n${MY_TOKEN}" },
      env: { MY_TOKEN: "Hush-Hush" },
    })
    expect(stderr).toContain("Unknown backend ***")
    expect(stderr).not.toMatch(/hush/i)
  })

  test("--backend stands in for [Backend], and brings its limits", async () => {
    const files = { "t.ain": "[Host]\nh\n[BackendOptions]\n--http2", "a.flow": "t.ain" }
    const codes = [[], ["--backend", "curl"], ["--backend", "builtin"]].map(
      async (args) => (await ain([...args, "check"], { files })).code,
    )
    expect(await Promise.all(codes)).toEqual([1, 0, 1])
  })

  test("the examples are clean", async () => {
    expect((await ain(["check", "--strict", "examples"], { cwd: ROOT })).code).toBe(0)
  })
})

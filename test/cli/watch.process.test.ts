// The flags that show what happened, and the status line.
import { existsSync, readdirSync } from "node:fs"
import { join } from "node:path"
import { describe, expect, test } from "vitest"
import { AIN, BACKENDS, base, call, FOLLOW, shell, start, testWith, until } from "../support/run.js"
import { closedUrl, json, reply, serve } from "../support/server.js"
import { open } from "../support/tmux.js"

const DOCUMENT = '{"id":9007199254740993,"items":[{"name":"a b"},{"name":null,"n":1.50}]}'

describe.concurrent.each(BACKENDS)("on %s", (backend) => {
  const test = testWith(backend)
  const following = (url) => base(url, backend, FOLLOW[backend])

  test("-i prints the final head, then the body", async () => {
    const { stdout } = await call(following(`${(await serve()).url}/redirect/302`), { args: ["-i"] })
    expect(stdout).toBe("HTTP/1.1 200 X\r\nContent-Length: 2\r\n\r\nok")
  })

  test("--verbose tells of every hop and try, masks secrets, and leaves stdout alone", async () => {
    const server = await serve(({ target }, count) =>
      target === "/landed" ? reply(count < 4 ? 503 : 200, "body", ["Set-Cookie: sid=hush-cookie"]) : undefined,
    )
    const template = `${following(`${server.url}/redirect/307`)}[Headers]\nAuthorization: Bearer hush-token\n[Body]\n{"a":1,"password":"hush"}\n[Config]\nRetry=1\nRetryDelay=0`
    const { stdout, stderr, code } = await call(template, { args: ["--verbose"] })
    const hop = (path, status) =>
      `> POST ${server.url}${path}\n(> .*\n)+>\n> \\{"a":1,"password":"\\*\\*\\*"\\}\n\n< HTTP/1.1 ${status} X\n(< .*\n)+\\* .*total [\\d.]+ ms\n`
    expect(stderr).toMatch(
      new RegExp(
        `^${hop("/redirect/307", 307)}\n${hop("/landed", 503)}\nTry 2\n${hop("/redirect/307", 307)}\n${hop("/landed", 200)}$`,
      ),
    )
    expect([code, stdout, stderr.includes("hush"), stderr.includes("first byte")]).toEqual([
      0,
      "body",
      false,
      /curl|builtin/.test(backend),
    ])
    // What it shows is what the server got.
    const shown = (await call(template, { args: ["--verbose", "--show-secrets"] })).stderr
      .split("\n>\n")[0]
      .split("\n> ")
      .slice(1)
    expect(shown.sort()).toEqual(server.requests[4].lines.toSorted())
  })

  test("--verbose shows a request that got no answer", async () => {
    const { code, stderr } = await call(base(await closedUrl(), backend), { args: ["--verbose"] })
    expect([code, stderr]).toEqual([
      { wget: 4, httpie: 1 }[backend] ?? 7,
      expect.stringMatching(/^> GET http.*\n! .*connect.*\nError: /is),
    ])
  })

  test("--select prints each match, and exits 1 on none", async () => {
    const template = base((await serve(() => json(200, DOCUMENT))).url, backend)
    expect(await call(template, { args: ["--select", "$['id','items'][*]"] })).toMatchObject({
      code: 0,
      stdout: '{"name":"a b"}\n{"name":null,"n":1.50}\n',
    })
    expect((await call(template, { args: ["--select", "$..['id','name']"] })).stdout).toBe(
      "9007199254740993\na b\nnull\n",
    )
    expect(await call(template, { args: ["--select", "$.none"] })).toMatchObject({
      code: 1,
      stdout: "",
      stderr: "Error: nothing matches $.none\n",
    })
  })

  test("--fail exits 22 from 400 up, and still prints the body", async () => {
    const { url } = await serve()
    expect(await call(base(`${url}/status/400`, backend), { args: ["--fail"] })).toMatchObject({
      code: 22,
      stdout: "status 400",
      stderr: "",
    })
    expect((await call(base(`${url}/status/201`, backend), { args: ["--fail"] })).code).toBe(0)
  })

  test("-o saves a whole body, and nothing of one that is cut short", async () => {
    const bytes = Buffer.alloc(300_000, Buffer.from([0, 255, 13]))
    const server = await serve(({ target, socket }) =>
      target === "/cut" ? socket.end("HTTP/1.1 200 X\r\nContent-Length: 99\r\n\r\nabc") && "" : reply(200, bytes),
    )
    const files = {
      t: base(server.url, backend),
      "cut.ain": "[Host]\n/cut",
      "check.ain": "[Assert]\nstatus == 200",
      want: bytes,
    }
    const result = await shell(
      "ain ./t check.ain -io got && cmp got want && ! ain ./t cut.ain -o got && cmp got want",
      { files },
    )
    expect([result.code, result.stdout]).toEqual([0, "HTTP/1.1 200 X\r\nContent-Length: 300000\r\n\r\n"])
    expect(readdirSync(result.cwd).sort()).toEqual([...Object.keys(files), "got"].sort())
  })

  for (const flags of ["-i", "-o saved", "--fail", "-i -o saved"]) {
    testWith(backend === "builtin" ? "curl" : backend)(
      `-p ${flags} does the same, or says that it cannot`,
      async () => {
        const files = { "t.ain": base(`${(await serve()).url}/status/${flags === "--fail" ? 500 : 200}`, backend) }
        const outcome = (command) => shell(`${command}; echo " $?"; cat saved 2>/dev/null`, { files })
        const printed = await outcome(`set -o pipefail; ain -p t.ain ${flags} | bash`)
        const cannot = /wget|httpie/.test(backend) && (flags === "--fail" || flags === "-i -o saved")
        if (cannot)
          expect(printed).toMatchObject({
            stdout: " 1\n",
            stderr: expect.stringMatching(/^Error: --print cannot do what --[\w -]+ does/),
          })
        else expect(printed.stdout).toBe((await outcome(`ain t.ain ${flags}`)).stdout)
      },
    )
  }
})

describe.concurrent("beside a template's own options", () => {
  for (const [backend, options] of [
    ["curl", "-siL -w <%{http_code}>"],
    ["wget", "-q --save-headers"],
    ["httpie", "-v"],
    ["httpie", "--pretty=format"],
  ]) {
    testWith(backend)(`--verbose leaves the stdout of ${backend} ${options} as it is`, async () => {
      const template = `${base((await serve(() => json(200, DOCUMENT))).url, backend, options)}[Body]\nx`
      expect((await call(template, { args: ["--verbose"] })).stdout).toBe((await call(template)).stdout)
    })
  }
})

describe.concurrent("before anything is sent", () => {
  test.each([
    ["--select id", "--select: Invalid JSONPath"],
    ["--select $.a -o f", "--select and --output cannot go together"],
    ["-p --select $.a", "--print cannot do what --select does"],
    ["-o none/f", "cannot write none/f: no such file or folder"],
    ["-o .", "cannot write .: it is a folder"],
    ["-o other.ain", "other.ain is not one"],
  ])("%s is an error", async (flags, message) => {
    const server = await serve()
    const { code, stderr } = await call(base(server.url), { args: flags.split(" ") })
    expect([code, stderr, server.requests]).toEqual([1, expect.stringContaining(message), []])
  })
})

test("a signal during -o leaves no file", async () => {
  const server = await serve()
  const run = start(AIN, ["t.ain", "-o", "saved"], { files: { "t.ain": base(`${server.url}/partial`) } })
  await until(() => server.requests.length === 1)
  run.child.kill("SIGINT")
  await run.done
  expect(readdirSync(run.cwd)).toEqual(["t.ain"])
})

// One at a time: asking tmux blocks this process, which also holds the servers.
describe("in a terminal", () => {
  for (const backend of BACKENDS) {
    testWith("tmux", backend)(`the status line follows the body on ${backend}, red from 400 up`, async () => {
      const terminal = await open({ "t.ain": base(`${(await serve()).url}/status/\${S}`, backend) })
      terminal.enter("clear; S=201 ain t.ain; S=500 ain t.ain")
      await terminal.sees(/^status 201\n201 X · [\d.]+ m?s · 10 B\nstatus 500\n500 X · /)
      expect(terminal.screen("-e").match(/\x1b\[31m\d+/g)).toEqual(["\x1b[31m500"])
    })
  }

  for (const [backend, options, shown] of [
    ["curl", "-sv -w <%{http_code}>", /> User-Agent: curl.*< Content-Length: 2.*ok<200>/s],
    ["curl", "-N", /% Total.*ok/s],
    ["wget", "-qS", / {2}HTTP\/1.1 200 X\n {2}Content-Length: 2\nok/],
    ["wget", "-T 9", /awaiting response... 200 X\nLength: 2/],
    ["httpie", "-v", /GET \/ HTTP\/1.1.*User-Agent: HTTPie.*HTTP\/1.1 200 X.*ok/s],
  ]) {
    testWith("tmux", backend)(`what ${backend} ${options} shows is still shown`, async () => {
      const terminal = await open({ "t.ain": base((await serve()).url, backend, options) })
      terminal.enter("clear; ain t.ain")
      await terminal.sees(/^200 X · /m)
      expect(terminal.screen()).toMatch(shown)
    })
  }

  testWith("tmux")("-i colours the head, and JSON is still indented", async () => {
    const terminal = await open({ "t.ain": base((await serve(() => json(200, { a: 1 }))).url) })
    terminal.enter("clear; ain -i t.ain")
    await terminal.sees(
      /^HTTP\/1.1 200 X\nContent-Type: application\/json\nContent-Length: 7\n\n\{\n {2}"a": 1\n\}\n200 X · /,
    )
    expect(terminal.screen("-e")).toContain("\x1b[36mContent-Length")
  })

  testWith("tmux")("a slow download shows its progress, and the file appears at the end", async () => {
    const server = await serve(() => `HTTP/1.1 200 X\r\nContent-Length: 4000\r\n\r\n${"x".repeat(1000)}`)
    const terminal = await open({ "t.ain": base(server.url) })
    terminal.enter("clear; ain t.ain -o saved")
    await terminal.sees(/Received 1.0 kB of 4.0 kB · \d+ B\/s · \d+ s left/)
    expect(existsSync(join(terminal.cwd, "saved"))).toBe(false)
    server.requests[0].socket.write("x".repeat(3000))
    await terminal.sees(/^200 X · .* · 4.0 kB\n/)
    expect(existsSync(join(terminal.cwd, "saved"))).toBe(true)
  })

  testWith("tmux")("a slow upload on builtin shows its progress", async () => {
    const server = await serve()
    const terminal = await open({ "t.ain": `${base(server.url)}[BodyFile]\nbig`, big: Buffer.alloc(60e6) })
    terminal.enter("clear; ain t.ain")
    const socket = await server.connected
    socket.pause()
    await terminal.sees(/Sent .* of 60.0 MB · .*\/s/)
    socket.resume()
    await terminal.sees(/^ok\n200 X/)
  })
})

import { execFileSync } from "node:child_process"
import { gzipSync } from "node:zlib"
import { Effect, Fiber, TestClock, TestContext } from "effect"
import { describe, expect, test } from "vitest"
import { onDisk } from "../../support/inProcess.js"
import { assemble } from "../../support/library.js"
import { ain, folderWith, shell } from "../../support/run.js"
import { reply, serve } from "../../support/server.js"

const template = (url, rest = "", backend = "builtin") => `[Host]\n${url}\n[Backend]\n${backend}\n${rest}`

const runFlow = async (files, input) => {
  const cwd = folderWith({ "a.flow": "a.ain", ...files })
  return (await onDisk((ain) => ain.test({ cwd, paths: [], ...input }))).flows[0]
}

const firstStep = async (files, input) => (await runFlow(files, input)).steps[0]

describe("the default limit", () => {
  test.each([
    ["a call", (url) => ({ "a.ain": template(`${url}/hang`) })],
    ["an executable", (url) => ({ "a.ain": template(`${url}/$(sleep 60)`) })],
    ["an executable in [Vars]", (url) => ({ "a.ain": template(`${url}/\${A}`, "[Vars]\nA=$(sleep 60)") })],
    ["an executable in the step", (url) => ({ "a.ain": template(url), "a.flow": "a.ain --vars A=$(sleep 60)" })],
    [
      "a login",
      (url) => ({
        "a.ain": template(url, "[Auth]\nType=login\nTemplate=login.ain"),
        "login.ain": template(`${url}/hang`, "[Capture]\nTOKEN = body"),
      }),
    ],
  ])("stops %s", async (_, files) => {
    const { failure } = await firstStep(files((await serve()).url), { timeout: 200 })
    expect(failure.message).toContain("timed out after 0.2 s")
  })

  test.each(["none", "NONE", "30"])("gives way to Timeout=%s", async (value) => {
    const server = await serve(() => new Promise((resolve) => setTimeout(resolve, 100, reply(200))))
    const files = { "a.ain": template(`${server.url}/$(echo a)`, `[Config]\nTimeout=${value}`) }
    expect((await firstStep(files, { timeout: 1 })).outcome).toBe("passed")
  })

  test("is set by --timeout", async () => {
    const files = { "a.flow": "a.ain", "a.ain": template(`${(await serve()).url}/hang`) }
    expect((await ain(["test", "--timeout", "100ms"], { files })).stdout).toContain("timed out after 0.1 s")
    expect((await ain(["test", "--timeout", "0"], { files })).stderr).toContain("--timeout needs a time above 0")
  })
})

describe("a step on builtin, which no fiber interrupts,", () => {
  const repeated = (bytes, times) => Buffer.concat(Array(times).fill(gzipSync(bytes)))
  const terabyte = repeated(repeated(Buffer.alloc(1e7), 100), 1000)
  const LIMIT = "[Config]\nTimeout=1"
  const renewing = "[Auth]\nType=login\nTemplate=login.ain"

  test.each([
    ["in a body that ends only when the connection closes", () => "HTTP/1.1 200 X\r\n\r\nsome"],
    ["in a large body", () => "HTTP/1.1 200 X\r\nContent-Length: 99000000\r\n\r\nsome"],
    ["while it decodes a body", () => reply(200, terabyte, ["Content-Encoding: gzip, gzip"])],
    ["in endless redirects", () => reply(302, "", ["Location: /"]), "[BackendOptions]\n-L --max-redirs -1"],
  ])("times out %s", async (_, answer, rest = "") => {
    const { failure } = await firstStep({ "a.ain": template((await serve(answer)).url, rest) }, { timeout: 200 })
    expect(failure.message).toContain("timed out after 0.2 s")
  })

  test.each([
    ["a TLS handshake", () => ({})],
    ["a proxy's tunnel", (url) => ({ https_proxy: url })],
  ])("times out in %s, and the command ends", async (_, envFor) => {
    const { url } = await serve(() => "")
    const files = { "a.flow": "a.ain", "a.ain": template(url.replace("http", "https")) }
    const { code, stdout } = await ain(["test", "--timeout", "200ms"], { files, env: envFor(url) })
    expect([code, stdout]).toEqual([1, expect.stringContaining("timed out after 0.2 s")])
  })

  test("times out on a reused connection, and sends nothing again", async () => {
    const server = await serve()
    const files = { "a.ain": template(server.url), "b.ain": `[Host]\n/hang\n${LIMIT}`, "a.flow": "a.ain\na.ain b.ain" }
    expect((await runFlow(files)).steps[1].failure.message).toContain("timed out after 1 s")
    expect([server.sockets.length, server.requests.length]).toEqual([1, 2])
  })

  test("times out while it renews a token", async () => {
    const answers = [reply(200, "token"), reply(200), reply(401)]
    const { url } = await serve((_, count) => answers[count - 1])
    const login = template(`${url}/hang`, "[Capture]\nTOKEN = body\n[Config]\nTimeout=none")
    const files = {
      "a.ain": template(url, renewing),
      "login.ain": login,
      "b.ain": LIMIT,
      "a.flow": "a.ain\na.ain b.ain",
    }
    expect((await runFlow(files)).steps[1].failure.message).toContain("timed out after 1 s")
  })

  test("times out while it waits for a certificate", async () => {
    const cwd = folderWith({
      "a.flow": "a.ain",
      "a.ain": template("https://127.0.0.1:1", "[BackendOptions]\n--cacert pipe"),
    })
    execFileSync("mkfifo", ["pipe"], { cwd })
    // While a writer holds the pipe open, a read waits.
    const { stdout } = await shell(`exec 3<>pipe; ain test --timeout 200ms`, { cwd })
    expect(stdout).toContain("timed out after 0.2 s")
  })

  test("sends nothing once its executables have used up the limit", async () => {
    const server = await serve()
    const call = await assemble([template(server.url)])
    const sending = (ain) => Effect.flip(ain.send({ ...call, timeout: { limitMs: 100, spentMs: 100 } }))
    expect((await onDisk(sending)).reason).toBe("Timeout")
    expect(server.sockets).toEqual([])
  })

  test("still follows a test's clock", async () => {
    const server = await serve()
    const cwd = folderWith({ "a.flow": "a.ain", "a.ain": template(`${server.url}/hang`) })
    const running = (ain) =>
      Effect.gen(function* () {
        const fiber = yield* Effect.fork(ain.test({ cwd, paths: [] }))
        yield* Effect.promise(() => server.connected)
        yield* TestClock.adjust("5 minutes")
        return yield* Fiber.join(fiber)
      }).pipe(Effect.provide(TestContext.TestContext))
    expect((await onDisk(running)).flows[0].steps[0].failure.message).toContain("timed out after 300 s")
  })
})

test("Timeout=none lifts the limit of an earlier file", async () => {
  const call = await assemble([template("http://h", "[Config]\nTimeout=3"), "[Config]\nTimeout=none"])
  expect(call.timeout).toBeUndefined()
})

describe("a response that stops part-way", () => {
  const head = "HTTP/1.1 200 X\r\nX-Id: 7\r\nContent-Length: 999\r\n\r\n"
  const brokenAfter = (body) => serve(({ socket }) => void socket.end(head + body))

  test.each(["builtin", "curl", "wget"])("is shown after a timeout, with %s", async (backend) => {
    const server = await serve(() => `${head}{"items":[1,2`)
    const { failure, detail } = await firstStep(
      { "a.ain": template(server.url, "", backend) },
      { timeout: 1500, details: true },
    )
    const body = '{"items":[1,2\n(the rest did not arrive)'
    expect(failure.response).toContain("X-Id: 7")
    expect(failure.response).toContain(body)
    expect(detail.exchange[0].response.body).toBe(body)
  })

  test.each(['{"password":"correct horse ba', "<password>correct horse ba", "You sent correct horse ba"])(
    "is masked where it ends inside a secret: %s",
    async (body) => {
      const server = await brokenAfter(body)
      const sent = body.startsWith("You") ? "[Headers]\nX-Api-Key: correct horse battery" : ""
      const { failure } = await firstStep({ "a.ain": template(server.url, sent) })
      expect(failure.response).toContain(body.replace("correct horse ba", "***"))
    },
  )
})

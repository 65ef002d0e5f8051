// The checks through the bundled command, which loads their libraries in chunks.
import { createHash } from "node:crypto"
import { describe, expect, test } from "vitest"
import { ain, BACKENDS, base, call, FOLLOW, testWith } from "../../support/run.js"
import { json, reply, serve } from "../../support/server.js"

const BYTES = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
const SOAP = '<s:Envelope xmlns:s="urn:s"><s:Body><Id xmlns="urn:a">7</Id></s:Body></s:Envelope>'

const ANSWERS = {
  "/start": reply(302, "", ["Location: /user?a=1", "Set-Cookie: sid=abc; HttpOnly"]),
  "/user?a=1": json(200, { id: 7, email: "ann@example.test", items: [{ price: 2 }] }),
  "/soap": reply(200, SOAP, ["Content-Type: text/xml"]),
  "/bytes": reply(200, BYTES),
}

const SCHEMAS = {
  "user.json": '{"required": ["id"], "properties": {"email": {"$ref": "parts/email.json"}}}',
  "parts/email.json": '{"format": "email"}',
  "old.json": '{"$schema": "http://json-schema.org/draft-04/schema#", "type": "array"}',
}

describe.concurrent.each(BACKENDS)("on %s", (backend) => {
  const test = testWith(backend)

  test("every kind of check holds", async () => {
    const { url } = await serve(({ target }) => ANSWERS[target])
    const template = (path, lines) => `${base(url + path, backend, FOLLOW[backend])}[Assert]\n${lines.join("\n")}`
    const files = {
      ...SCHEMAS,
      "user.ain": template("/start", [
        "status in [2xx, 304]",
        `url == ${url}/user?a=1`,
        "redirects count == 1",
        "reason == X",
        "cookie sid == abc",
        "body not contains password",
        'json $ like {"items": [{"price": 2}]}',
        "json $ schema user.json",
        "json $.items schema old.json",
        "if json $.items is not empty then each json $.items[*].price is integer",
        '[Capture]\nID = regex "id.:(\\\\d+)"',
      ]),
      "soap.ain": template("/soap", ['xml "/s:Envelope/s:Body/Id" == ${ID}', "redirects count == 0"]),
      "bytes.ain": template("/bytes", ["size == 256", `sha256 == ${createHash("sha256").update(BYTES).digest("hex")}`]),
      "a.flow": "user.ain\nsoap.ain\nbytes.ain",
    }
    expect(await ain(["test"], { files })).toMatchObject({ code: 0, stdout: expect.stringContaining("3 passed") })
    expect(await ain(["bytes.ain"], { files })).toMatchObject({ code: 0, bytes: BYTES })
  })

  test("only a status check that was made excuses an error status", async () => {
    const { url } = await serve()
    const start = base(`${url}/status/404`, backend, { wget: "-q", httpie: "-b --check-status" }[backend] ?? "-sSf")
    const codeWith = async (line) => (await call(`${start}[Assert]\n${line}`)).code
    expect(await codeWith("if reason == X then status == 4xx")).toBe(0)
    expect(await codeWith("if reason == Y then status == 4xx")).toBeGreaterThan(1)
  })
})

test("only the last try's redirects count", async () => {
  const answers = [ANSWERS["/start"], reply(503), reply(200)]
  const { url } = await serve((_, count) => answers[count - 1])
  const checks = `[Assert]\nstatus == 200\nredirects count == 0\nurl == ${url}/start\ncookie sid missing`
  const template = `${base(`${url}/start`, "builtin", "-sSL")}[Config]\nRetry=1\nRetryDelay=0\n${checks}`
  expect(await call(template)).toMatchObject({ code: 0, stderr: "" })
})

test("a missing schema sends nothing", async () => {
  const { url, requests } = await serve()
  const { code, stderr } = await call(`${base(url)}[Assert]\njson $ schema nope.json`)
  expect([code, stderr, requests]).toEqual([1, expect.stringContaining("Cannot find the file nope.json"), []])
})

test("a pattern is stopped, in a check and in --select", async () => {
  const { url } = await serve(() => json(200, ["a".repeat(60)]))
  const { code, stderr } = await call(`${base(url)}[Assert]\nbody not matches (a+)+c`, {
    args: ["--select", "$[?match(@, '(a+)+b')]"],
  })
  expect(code).toBe(1)
  expect(stderr).toContain("the pattern (a+)+b was stopped")
  expect(stderr).toContain("the pattern (a+)+c was stopped")
})

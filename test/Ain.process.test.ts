import { readdirSync } from "node:fs"
import { appendFile } from "node:fs/promises"
import { join } from "node:path"
import { inspect } from "node:util"
import { Cause, Effect, Exit, Fiber, Layer, Stream, Tracer } from "effect"
import { describe, expect, test } from "vitest"
import { Ain, Editor, Executables, Fatal, InternalError, Variables } from "../src/index.js"
import { assemble, failureOf, HEAD, withAin } from "./support/library.js"
import { BACKENDS, ENV, folderWith, isAlive, pidsIn, testWith, until } from "./support/run.js"
import { closedUrl, reply, serve } from "./support/server.js"

const template = (url, backend, rest = "") => [
  { name: "t.ain", text: `[Host]\n${url}\n[Backend]\n${backend}\n${rest}` },
]
const send = (templates) => withAin((ain) => Effect.flatMap(ain.assemble({ templates }), ain.send), { env: ENV })

const OUTPUT_OPTIONS = {
  curl: ["-sSL", "-iL", "-vLf -o /dev/null -w %{http_code}", "-L -D - --retry 1"],
  wget: ["-q", "-S --save-headers -O /dev/null", "-d -o /dev/null"],
  httpie: ["-Fb", "-Fq", "-v --follow --pretty=all --check-status", "-hF -o /dev/null"],
  builtin: ["-siLf"],
}

describe.concurrent.each(BACKENDS)("on %s", (backend) => {
  const test = testWith(backend)
  // It looks like a head, and is not UTF-8.
  const body = Buffer.concat([Buffer.from("HTTP/1.1 200 OK\r\nFake: 1\r\n\r\n"), Buffer.from([0, 255])])

  for (const options of OUTPUT_OPTIONS[backend]) {
    test(`the final response is read with ${options}`, async () => {
      const server = await serve(({ target }) =>
        target === "/" ? reply(307, body, ["Location: /end"]) : reply(404, body, ["X-Two: 1", "X-Two: é\\n"]),
      )
      const response = await send(
        template(server.url, backend, `[Headers]\nExpect: 100-continue\n[Body]\nx\n[BackendOptions]\n${options}`),
      )
      expect([response.status, response.header("x-two"), response.header("location"), response.passed]).toEqual([
        404,
        "1, é\\n",
        undefined,
        false,
      ])
      expect([Buffer.from(response.body), response.durationMs > 0]).toEqual([body, true])
    })
  }

  test("HEAD and 204 have no body", async () => {
    const server = await serve(({ method }) => (method === "GET" ? "HTTP/1.1 204 X\r\n\r\n" : undefined))
    expect(await send(template(server.url, backend, "[Method]\nHEAD"))).toMatchObject({ status: 200, text: "" })
    expect(await send(template(server.url, backend))).toMatchObject({ status: 204, text: "" })
  })

  test("a failure to connect is an InternalError with no header in it", async () => {
    const options = backend === "builtin" ? "-sS" : "-v"
    const error = await failureOf(
      send(template(await closedUrl(), backend, `[Headers]\nA: hush\n[BackendOptions]\n${options}`)),
    )
    expect(error).toBeInstanceOf(InternalError)
    expect([error.reason, /connect/i.test(error.message), error.message.includes("hush")]).toEqual([
      "Transport",
      true,
      false,
    ])
  })

  test("a stream gives what has come, and closing its scope ends the call", async () => {
    const server = await serve()
    const first = await withAin(
      (ain) =>
        Effect.gen(function* () {
          const response = yield* ain.stream(
            yield* ain.assemble({ templates: template(`${server.url}/partial`, backend) }),
          )
          const chunk = yield* Effect.flatten(Stream.runHead(response.body))
          return [response.header("content-type"), "data: first\n\n".startsWith(Buffer.from(chunk).toString())]
        }).pipe(Effect.scoped),
      { env: ENV },
    )
    expect(first).toEqual(["text/event-stream", true])
    await until(() => server.sockets[0].destroyed)
  })
})

test("the Timeout covers a stream's body", async () => {
  const server = await serve()
  const templates = template(`${server.url}/partial`, "builtin", "[Config]\nTimeout=0.5")
  const error = await failureOf(
    withAin((ain) =>
      Effect.scoped(
        ain.assemble({ templates }).pipe(
          Effect.flatMap(ain.stream),
          Effect.flatMap(({ body }) => Stream.runDrain(body)),
        ),
      ),
    ),
  )
  expect(error.reason).toBe("Timeout")
})

test("200 concurrent calls do not mix, and later ones reuse the connections", async () => {
  const server = await serve((request) => reply(200, `${request.target} ${request.header("a")}`))
  const templates = template(`${server.url}/\${N}`, "builtin", "[Headers]\nA: $(printenv N)")
  const before = { ...process.env }
  const numbers = Array.from({ length: 200 }, (_, index) => String(index))
  const [texts, opened] = await withAin((ain) =>
    Effect.gen(function* () {
      const one = (N) => ain.assemble({ templates, vars: { N } }).pipe(Effect.flatMap(ain.send))
      const responses = yield* Effect.forEach(numbers, one, { concurrency: "unbounded" })
      const opened = server.sockets.length
      yield* Effect.forEach(numbers.slice(0, 10), one)
      return [responses.map((response) => response.text), opened]
    }),
  )
  expect(texts).toEqual(numbers.map((number) => `/${number} ${number}`))
  expect([server.sockets.length, { ...process.env }]).toEqual([opened, before])
})

testWith("curl")("interrupting a fiber ends its processes and removes its files", async () => {
  const [server, TMPDIR, folder] = [await serve(), folderWith(), folderWith()]
  const pids = join(folder, "pids")
  const exits = await Effect.gen(function* () {
    const ain = yield* Ain
    const start = (rest) =>
      Effect.fork(Effect.flatMap(ain.assemble({ templates: template(`${server.url}/hang`, "curl", rest) }), ain.send))
    const fibers = [
      yield* start("[Body]\nx"),
      yield* start(`[Body]\n$(sh -c 'sleep 100 & echo $! $$ > ${pids}; wait')`),
    ]
    yield* Effect.promise(() => Promise.all([pidsIn(pids, 2), until(() => server.requests.length === 1)]))
    expect(readdirSync(TMPDIR)).not.toEqual([])
    return yield* Effect.forEach(fibers, Fiber.interrupt)
  }).pipe(Effect.provide(Ain.layerWith(Variables.layerOf({ ...ENV, TMPDIR }))), Effect.runPromise)
  expect(exits.map(Exit.isInterrupted)).toEqual([true, true])
  expect([readdirSync(TMPDIR), (await pidsIn(pids, 2)).filter(isAlive)]).toEqual([[], []])
  await until(() => server.sockets[0].destroyed)
})

test("each step has a span, with no secret in it", async () => {
  const server = await serve()
  const spans = []
  const program = Effect.gen(function* () {
    const ain = yield* Ain
    const templates = template(`${server.url}/\${S}`, "builtin", "[Headers]\nA: $(echo ${S})\n[Assert]\nbody == ${S}")
    yield* ain.send(yield* ain.assemble({ templates, vars: { S: "hush" } }))
    yield* Effect.exit(ain.assemble({ templates: template("h", "hush") }))
  })
  const recording = Effect.tracerWith((real) =>
    Effect.withTracer(
      program,
      Tracer.make({ context: (run) => run(), span: (...args) => spans[spans.push(real.span(...args)) - 1] }),
    ),
  )
  await recording.pipe(Effect.provide(Ain.layer), Effect.runPromise)
  expect([...new Set(spans.map((span) => span.name.slice(4)))].join(" ")).toBe(
    "assemble variables read expand executable build send request assert",
  )
  expect(spans.every((span) => span.status._tag === "Ended")).toBe(true)
  expect(inspect(spans, { depth: 20 })).not.toContain("hush")
})

test("a Fatal holds each finding as data", async () => {
  const failure = await failureOf(
    assemble([`${HEAD}[Query]\na=b#c`, "[Query]\n${A}\n$(touch x)${B}"], {
      layer: Executables.layerForbidden,
    }),
  )
  expect(failure).toBeInstanceOf(Fatal)
  expect(failure.findings).toMatchObject([
    { severity: "warning", file: "0.ain", line: 6 },
    { severity: "fatal", file: "1.ain", line: 2, message: "Cannot find value for variable A" },
    { severity: "fatal", file: "1.ain", line: 3, column: 11 },
  ])
  expect(Cause.pretty(Cause.fail(failure))).toContain("Fatal errors in file: 1.ain")
})

test("logging a request does not show its environment", async () => {
  expect(inspect(await assemble(HEAD, { env: { UNUSED: "hush" } }), { depth: 9 })).not.toContain("hush")
})

test("a request that the host has changed is checked again", async () => {
  const request = await assemble(HEAD)
  const failure = await failureOf(
    withAin((ain) => ain.send({ ...request, headers: [{ name: "A", value: "1\r\nB: 2" }] })),
  )
  expect(failure.message).toBe("A header holds a line break")
})

test("the editor can be replaced", async () => {
  const layer = Layer.succeed(Editor, { edit: (path) => Effect.promise(() => appendFile(path, "[Query]\nedited")) })
  const request = await withAin((ain) => ain.assemble({ templates: [{ name: "t", text: HEAD, edit: true }] }), {
    layer,
  })
  expect(request.url).toBe("http://h?edited")
})

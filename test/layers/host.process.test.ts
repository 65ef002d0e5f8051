// A host's replacements, and what the library adds for hosts.
import * as fs from "node:fs"
import { join } from "node:path"
import { inspect } from "node:util"
import { FetchHttpClient, FileSystem } from "@effect/platform"
import { NodeFileSystem, NodeHttpClient } from "@effect/platform-node"
import { Effect, Layer, Logger, Redacted } from "effect"
import { describe, expect, test } from "vitest"
import { Ain, Executables, Fatal, InternalError, Transport, Variables } from "../../src/index.js"
import * as promises from "../../src/promise.js"
import { assemble, bodyOf, failureOf, HEAD } from "../support/library.js"
import { BACKENDS, base, ENV, folderWith, testWith } from "../support/run.js"
import { closedUrl, json, reply, serve } from "../support/server.js"

const using = (layer, use) => Effect.flatMap(Ain, use).pipe(Effect.provide(layer), Effect.runPromise)
const inline = (text) => ({ templates: [{ name: "t", text }], envFiles: [] })

describe("a ban on executables holds", () => {
  const { layerForbidden } = Executables
  const permissive = Layer.succeed(Executables, {
    run: () => Effect.succeed({ exitCode: 0, stdout: Buffer.from("ran"), stderr: Buffer.alloc(0) }),
  })
  const trying = Effect.flatMap(Ain, (ain) => ain.assemble(inline(`${HEAD}[Query]\n$(echo ran)`)))
  test.each([
    ["layerWith", Effect.provide(Ain.layerWith(layerForbidden))],
    ["merge", Effect.provide(Layer.merge(Ain.layer, layerForbidden))],
    ["Layer.provide", Effect.provide(Layer.provide(Ain.layer, layerForbidden))],
    ["provided inside", (effect) => effect.pipe(Effect.provide(layerForbidden), Effect.provide(Ain.layer))],
    ["provided outside", (effect) => effect.pipe(Effect.provide(Ain.layer), Effect.provide(layerForbidden))],
    ["over the layer's own", Effect.provide(Layer.merge(Ain.layerWith(permissive), layerForbidden))],
    [
      "beside a second use of the layer",
      Effect.provide(Layer.provide(Layer.provide(Ain.layer, layerForbidden), Ain.layer)),
    ],
  ])("%s", async (_, provide) => {
    expect((await Effect.runPromise(Effect.flip(provide(trying)))).message).toContain("executables are forbidden")
  })
})

test("a merged replacement reaches the defaults that stand on it", async () => {
  const layer = Layer.merge(Ain.layer, Variables.layerOf({ PATH: process.env.PATH, WHO: "host" }))
  expect((await using(layer, (ain) => ain.assemble(inline(`${HEAD}[Query]\n$(printenv WHO)`)))).url).toBe(
    "http://h?host",
  )
})

describe("a host's FileSystem", () => {
  /** The disk, with `root` as its root and its current folder. */
  const rootedAt = (root) =>
    Layer.effect(
      FileSystem.FileSystem,
      Effect.map(FileSystem.FileSystem, (real) => {
        const rooted = (name) => [
          name,
          (path, ...rest) => real[name](join(root, path.replace(process.cwd(), "")), ...rest),
        ]
        return FileSystem.makeNoop(
          Object.fromEntries(["stat", "readFile", "open", "readDirectory", "makeDirectory", "remove"].map(rooted)),
        )
      }),
    ).pipe(Layer.provide(NodeFileSystem.layer))

  for (const backend of BACKENDS) {
    testWith(backend)(`holds the templates, uploads and output of a call on ${backend}`, async () => {
      const server = await serve()
      const root = folderWith({
        "t.ain": `${base(`${server.url}/\${P}`, backend)}[BodyFile]\npackage.json`,
        "package.json": "theirs",
        ".env": "P=p",
      })
      const printed = await using(Ain.layerWith(Layer.merge(rootedAt(root), Variables.layerOf(ENV))), (ain) =>
        ain
          .call({ templates: ["t.ain"] })
          .pipe(
            Effect.zipRight(ain.writeFiles([{ path: "made/new.ain", content: "x" }])),
            Effect.zipRight(Effect.flatMap(ain.assemble({ templates: ["t.ain"] }), ain.print)),
          ),
      )
      expect(server.requests.map(({ target, body }) => [target, body])).toEqual([["/p", "theirs"]])
      expect(fs.readdirSync(root).sort()).toEqual([
        ".env",
        /ain-body\d+/.exec(printed)[0],
        "made",
        "package.json",
        "t.ain",
      ])
    })
  }
})

describe.each([
  ["fetch", FetchHttpClient.layer],
  ["Node's", NodeHttpClient.layer],
])("Transport.layerHttpClient over %s client", (_, client) => {
  const layer = Ain.layerWith(Layer.provide(Transport.layerHttpClient, client))

  test("sends a file, and ain follows the redirect with its cookies", async () => {
    const server = await serve(({ target }) =>
      target === "/a?q=1"
        ? reply(303, "", ["Location: /b", "Set-Cookie: a=1", "Set-Cookie: b=2"])
        : json(200, { ok: true }),
    )
    const cwd = folderWith({
      "t.ain": `${base(`${server.url}/a?q=1`, "curl", "-L -u u:p")}[Headers]\nA: 1\nA: 2\n[BodyFile]\ndata`,
      data: "bytes",
    })
    const response = await using(layer, (ain) => ain.call({ templates: ["t.ain"], cwd }))
    expect([response.json, response.hops.map((hop) => hop.response.status)]).toEqual([{ ok: true }, [303, 200]])
    expect(
      server.requests.map((one) => [one.method, one.body, ...["a", "authorization", "cookie"].map(one.header)]),
    ).toEqual([
      ["POST", "bytes", "1, 2", "Basic dTpw", undefined],
      ["GET", "", "1, 2", "Basic dTpw", "a=1; b=2"],
    ])
  })

  test("reads an empty or a compressed body, and fails with no URL in the message", async () => {
    const server = await serve(({ target }) => (target === "/none" ? "HTTP/1.1 204 X\r\n\r\n" : undefined))
    const texts = ["none", "gzip"].map(
      async (path) => (await using(layer, (ain) => ain.call(inline(base(`${server.url}/${path}`))))).text,
    )
    expect(await Promise.all(texts)).toEqual(["", "unzipped"])
    const url = `${await closedUrl()}/hush`
    expect((await using(layer, (ain) => Effect.flip(ain.call(inline(base(url)))))).message).toBe(
      "the HttpClient failed: ECONNREFUSED",
    )
  })
})

testWith("curl")("cwd is where files are found and programs run, for every input", async () => {
  const server = await serve()
  const cwd = folderWith({
    "sub/t.ain": `${base(`${server.url}/\${P}/$(cat word)`, "curl", "-sS -H @more")}[BodyFile]\ndata`,
    "sub/data": "bytes",
    "sub/a.flow": "t.ain",
    ".env": "P=p",
    word: "w",
    more: "More: 1",
    "curl.txt": "curl http://h",
  })
  const [response, report, checked, plan] = await using(Ain.layer, (ain) =>
    Effect.all([
      ain.call({ cwd, templates: ["sub/t.ain"] }),
      ain.test({ cwd, paths: [] }),
      ain.check({ cwd, paths: [] }),
      ain.planImport({ cwd, source: "curl.txt", out: "x/y.ain" }),
    ]),
  )
  expect(server.requests.map((one) => [one.target, one.header("more"), one.body])).toEqual(
    Array(2).fill(["/p/w", "1", "bytes"]),
  )
  expect([response.json, report.flows[0].file, checked, plan.folder]).toEqual([
    undefined,
    "sub/a.flow",
    { files: ["sub/a.flow", "sub/t.ain"], findings: [] },
    join(cwd, "x"),
  ])
})

describe("variables from a host", () => {
  test("may be numbers, booleans, or Redacted, which is literal", async () => {
    const vars = { N: 0, B: false, R: Redacted.make("#$(x)") }
    expect(bodyOf(await assemble(`${HEAD}[Body]\n\${N} \${B} \${R}`, { vars }))).toBe("0 false #$(x)")
  })

  test("no secret shows when a request, a copy of it, a response or a fatal is logged", async () => {
    const server = await serve()
    const text = `${base(`${server.url}/\${R}`, "builtin", "-u u:hush-3")}[Headers]\nAuthorization: Bearer hush-2\nPlain: shown\n[Body]\n{"a": "\${R}", "password": "hush-4"}`
    const input = { ...inline(text), vars: { R: Redacted.make("hush-1") } }
    const request = await using(Ain.layer, (ain) => ain.assemble(input))
    const values = [request, { ...request, method: "PUT" }, await using(Ain.layer, (ain) => ain.send(request))]
    const logged = []
    const logger = Logger.replace(
      Logger.defaultLogger,
      Logger.map(Logger.stringLogger, (line) => logged.push(line)),
    )
    await Effect.runPromise(
      Effect.provide(
        Effect.forEach(values, (value) => Effect.log(value)),
        logger,
      ),
    )
    for (const shown of [
      ...logged,
      ...values.flatMap((value) => [inspect(value, { depth: 9 }), JSON.stringify(value)]),
    ]) {
      expect([shown.includes("shown"), /hush|dTpodXNo|104,\s*117/.test(shown)], shown).toEqual([true, false])
    }
    expect([request.headers[0].value, server.requests[0].target]).toEqual(["Bearer hush-2", "/hush-1"])
    const failure = await failureOf(assemble(`${HEAD}[Method]\nGET \${R}`, { vars: input.vars }))
    expect(failure.message).toMatch(/GET \*\*\* is not a valid method.*> GET \*\*\*/s)
  })
})

test("the promise entry calls and tests, and rejects with the two errors", async () => {
  const server = await serve(() => json(201, { id: 7 }))
  const cwd = folderWith({ "t.ain": base(server.url), "a.flow": "t.ain" })
  expect((await promises.call({ cwd, templates: ["t.ain"] })).json).toEqual({ id: 7 })
  expect((await promises.test({ cwd, paths: [] })).passed).toBe(true)
  await expect(promises.call(inline("[Host]\nh"))).rejects.toBeInstanceOf(Fatal)
  await expect(promises.test({ cwd, paths: ["none"] })).rejects.toBeInstanceOf(InternalError)
})

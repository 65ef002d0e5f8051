// Postman collections and OpenAPI descriptions.
import { existsSync, readdirSync, statSync } from "node:fs"
import { join } from "node:path"
import { Effect, Layer } from "effect"
import { describe, expect, test } from "vitest"
import { startApi } from "../../examples/server.js"
import { Executables } from "../../src/index.js"
import { anyText, fc, holds } from "../support/arbitrary.js"
import { bodyOf, withAin } from "../support/library.js"
import { ain, ROOT, shell } from "../support/run.js"

const plan = (source, environment) => {
  const named = (value) => value && { name: "s", content: typeof value === "string" ? value : JSON.stringify(value) }
  return withAin((service) => service.planImport({ source: named(source), environment: named(environment), out: "." }))
}

/** Imports, and gives the files and a way to assemble a call from them. */
const imported = async (source, environment) => {
  const result = await plan(source, environment)
  expect(result.message).toBeUndefined()
  const files = Object.fromEntries(result.files.map(({ path, content }) => [path, content]))
  const request = async (names, vars) => {
    const made = await withAin((service) => service.assemble({ templates: names.split(" "), vars }), {
      files: { ...files, "up.png": "PNG" },
    })
    expect(made.findings ?? made.warnings).toEqual([])
    return { ...made, lines: made.headers.map(({ name, value }) => `${name}: ${value}`) }
  }
  return { ...result, files, request }
}

const collection = (item, rest) => ({ info: { name: "C" }, item, ...rest })
const post = (body) => collection([{ name: "r", request: { method: "POST", url: "http://h/", body } }])

describe("Postman", () => {
  test("authorization is inherited, replaced or turned off, in v2.0 and v2.1", async () => {
    const item = (name, auth) => ({ name, request: { url: "http://h/x", auth } })
    const { request, files, notImported } = await imported(
      collection(
        [
          item("inherits"),
          item("off", { type: "noauth" }),
          item("basic", { type: "basic", basic: { username: "me", password: "hush 'b#" } }),
          item("signed", { type: "awsv4" }),
          {
            name: "F",
            auth: { type: "apikey", apikey: { key: "k", value: "hush-c", in: "query" } },
            item: [item("key")],
          },
        ],
        { auth: { type: "bearer", bearer: [{ key: "token", value: "hush-a" }] } },
      ),
    )
    expect((await request("base.ain inherits.ain")).lines).toEqual(["Authorization: Bearer hush-a"])
    expect((await request("base.ain off.ain")).lines).toEqual([])
    expect((await request("base.ain basic.ain")).options).toEqual([["-L"], ["-u", "me:hush 'b#"]])
    expect(await request("base.ain f/key.ain")).toMatchObject({ url: "http://h/x?k=hush-c", lines: [] })
    expect(Object.keys(files).filter((name) => files[name].includes("hush"))).toEqual([".env"])
    expect(notImported).toEqual({ "auth scheme": 1 })
  })

  test("what all requests share goes to the base, and an environment wins", async () => {
    const header = [
      { key: "X-All", value: "{{v}}" },
      { key: "X-Off", value: "1", disabled: true },
    ]
    const items = ["a", "b"].map((name) => ({ name, request: { url: `{{url}}/${name}/:id?q={{HOME}}`, header } }))
    const variable = [
      { key: "url", value: "http://{{host}}" },
      { key: "host", value: "old" },
      { key: "v", value: 1 },
      { key: "HOME", value: "h" },
    ]
    const { request, files } = await imported(collection(items, { variable }), {
      values: [
        { key: "host", value: "new" },
        { key: "v", value: "2", enabled: false },
      ],
    })
    expect(files["base.ain"]).toMatch(
      /\[Host\]\nhttp:\/\/\$\{host\}\n\n\[Query\]\nq=\$\{API_HOME\}\n\n\[Headers\]\nX-All: \$\{v\}\n/,
    )
    expect(files["a.ain"]).toBe("# a\n\n[Host]\n/a/${id}\n\n# [Headers]\n# X-Off: 1\n")
    expect(await request("base.ain b.ain", { id: "7" })).toMatchObject({
      url: "http://new/b/7?q=h",
      lines: ["X-All: 1"],
    })
  })

  test.each([
    [
      { mode: "raw", raw: '{"a": "#{{v}}"}', options: { raw: { language: "json" } } },
      "application/json",
      '{"a": "#V"}',
    ],
    [{ mode: "raw", raw: "a \n{{v}}\n" }, "text/plain", "a \nV\n"],
    [
      {
        mode: "urlencoded",
        urlencoded: [
          { key: "a b", value: "@1+1% " },
          { key: "off", value: "x", disabled: true },
        ],
      },
      "application/x-www-form-urlencoded",
      "a+b=%401%2B1%25%20",
    ],
    [
      { mode: "graphql", graphql: { query: 'query {\n a(b: "#")\n}', variables: '{"v": "{{v}}"}' } },
      "application/json",
      '{\n  "query": "query {\\n a(b: \\"#\\")\\n}",\n  "variables": {"v": "V"}\n}',
    ],
  ])("the body %j", async (body, type, wanted) => {
    const made = await (await imported(post(body))).request("base.ain r.ain", { v: "V" })
    expect([made.lines, bodyOf(made)]).toEqual([[`Content-Type: ${type}`], wanted])
  })

  test("files, and a body that [Body] would alter", async () => {
    const formdata = [
      { key: "t", value: "@a\nb" },
      { key: "f", type: "file", src: "up.png" },
    ]
    const form = await (await imported(post({ mode: "formdata", formdata }))).request("base.ain r.ain")
    expect(form.body.map((part) => part.path ?? Buffer.from(part).toString()).join("")).toMatch(
      /name="t"\r\n\r\n@a\nb\r\n.*image\/png\r\n\r\nup.png/s,
    )
    expect(
      (await (await imported(post({ mode: "file", file: { src: "up.png" } }))).request("base.ain r.ain")).body,
    ).toMatchObject([{ size: 3 }])
    const { files } = await imported(post({ mode: "raw", raw: "a\r\nb " }))
    expect([files["r.ain"].endsWith("[BodyFile]\nr.body.txt\n"), files["r.body.txt"]]).toEqual([true, "a\r\nb "])
  })

  test("variables in a query, and variables in variables", async () => {
    const values = { to: "a%2Fb", rest: "x=1&y=2", auth: "Bearer {{token}}", loop: "{{loop}}{{loop}}" }
    const request = {
      url: "http://h/?to={{to}}&{{rest}}",
      header: [
        { key: "Authorization", value: "{{auth}}" },
        { key: "L", value: "{{loop}}" },
      ],
    }
    const result = await imported(
      collection([{ name: "r", request }], {
        variable: Object.entries(values).map(([key, value]) => ({ key, value })),
      }),
    )
    expect(await result.request("base.ain r.ain", { token: "T", loop: "o" })).toMatchObject({
      url: "http://h/?to=a%2Fb&x=1&y=2",
      lines: ["Authorization: Bearer T", "L: oo"],
    })
    expect(result.notImported).toEqual({ "circular variable": 2 })
  })

  test.each([
    '{"user": "me", "password": "hush \\"#", "token_type": "plain", "list": ["token", "plain"]}',
    "user=plain&client_secret=hush%21&pwd=hush",
    "<a><b>plain</b><password>hush</password></a>",
    'mutation { login(name: "plain", password: "hush") }',
  ])("secrets leave the raw body %s", async (raw) => {
    const event = [{ script: { exec: ['const apiKey = "hush"', "pm.environment.set('token', 'hush')"] } }]
    const { files, request } = await imported({ ...post({ mode: "raw", raw }), event })
    expect(files["base.ain"] + files["r.ain"]).not.toContain("hush")
    expect(files[".env"]).not.toContain("plain")
    expect(bodyOf(await request("base.ain r.ain"))).toBe(raw)
  })

  test("comments leave a JSON body", async () => {
    const raw = '{\n  // "a": 1,\n  "b": "http://h" /* why */\n}'
    const { request, notImported } = await imported(post({ mode: "raw", raw, options: { raw: { language: "json" } } }))
    expect([bodyOf(await request("base.ain r.ain")), notImported]).toEqual([
      '{\n  "b": "http://h"\n}',
      { "body comment": 2 },
    ])
  })

  test("file names are safe and unique", async () => {
    const names = ["../../up", "Get", "GET", "get-2", "CON", "", "base", "a/b\\c:*?", ".env", "x".repeat(999), "日本"]
    const { files } = await imported(
      collection([
        ...names.map((name) => ({ name, request: "h" })),
        { name: "..", item: [{ name: "in", request: "h" }] },
      ]),
    )
    expect(Object.keys(files).join(" ").replaceAll(".ain", "")).toBe(
      `base up get get-2 get-2-2 con-request get-3 base-2 a-b-c env ${"x".repeat(50)} 日本 folder/in`,
    )
  })
})

describe("OpenAPI", () => {
  const description = (operation, rest) => ({
    openapi: "3.0.3",
    servers: [{ url: "https://h/v1/" }],
    paths: { "/p/{id}": { post: { operationId: "op", ...operation } } },
    ...rest,
  })
  const withSchema = (schema, schemas) =>
    description({ requestBody: { content: { "application/json": { schema } } } }, { components: { schemas } })
  const ref = (name) => ({ $ref: `#/components/schemas/${name}` })

  test("parameters and security", async () => {
    const parameters = [
      { name: "must", in: "query", required: true, schema: { default: "a+b} $(x)" } },
      { name: "may", in: "query", schema: { default: 1 } },
      { name: "X-Need", in: "header", required: true },
      { name: "c", in: "cookie", required: true, example: "1" },
    ]
    const securitySchemes = {
      key: { type: "apiKey", in: "header", name: "X-Key" },
      oauth: { type: "oauth2" },
      basic: { type: "http", scheme: "basic" },
    }
    const result = await imported(
      description({ parameters, tags: ["My Tag"], security: [{ key: [] }] }, { components: { securitySchemes } }),
    )
    expect(result.firstCall.join(" ")).toBe("base.ain auth/key.ain my-tag/op.ain --vars KEY=... id=... X-Need=...")
    expect(
      await result.request("base.ain auth/key.ain my-tag/op.ain", { KEY: "k", id: "a/b", "X-Need": "n" }),
    ).toMatchObject({
      url: "https://h/v1/p/a%2Fb?must=a%2Bb%7D%20%24%28x%29",
      lines: ["X-Key: k", "X-Need: n", "Cookie: c=1"],
    })
    expect([result.files["my-tag/op.ain"].includes("\n# may=${may:-1}\n"), result.notImported]).toEqual([
      true,
      { "OAuth flow": 1 },
    ])
  })

  test.each([
    [
      ref("A"),
      {
        A: { properties: { b: ref("B"), n: { type: ["integer", "null"] } } },
        B: { properties: { a: ref("A"), s: { enum: ["x"] } } },
      },
      { b: { s: "x" }, n: 0 },
    ],
    [
      { allOf: [ref("A"), { properties: { b: { type: "boolean" } } }] },
      { A: { properties: { id: { readOnly: true }, a: { example: 1 } } } },
      { a: 1, b: true },
    ],
    [{ oneOf: [{ type: "array", minItems: 1e9, items: { default: 2 } }, { type: "string" }] }, {}, [2, 2, 2]],
    [ref("Self"), { Self: ref("Self") }, {}],
  ])("a body is built from %j", async (schema, schemas, wanted) => {
    const { request } = await imported(withSchema(schema, schemas))
    expect(JSON.parse(bodyOf(await request("base.ain op.ain", { id: "1" })))).toEqual(wanted)
  })

  test.each([
    [{ schema: { default: ["a", "b"] } }, "q=a&q=b"],
    [{ schema: { default: ["a", "b"] }, explode: false }, "q=a%2Cb"],
    [{ type: "array", default: ["a", "b"], collectionFormat: "pipes" }, "q=a%7Cb"],
    [{ schema: {}, style: "deepObject", example: { a: 1, b: "x" } }, "q%5Ba%5D=1&q%5Bb%5D=x"],
    [{ schema: { properties: { a: { default: 1 }, b: { example: 2 } } } }, "a=1&b=2"],
  ])("the query parameter %j", async (parameter, query) => {
    const { request } = await imported(
      description({ parameters: [{ name: "q", in: "query", required: true, ...parameter }] }),
    )
    expect((await request("base.ain op.ain", { id: "1" })).url).toBe(`https://h/v1/p/1?${query}`)
  })

  test.each([
    [
      "application/x-www-form-urlencoded",
      { example: { m: { k: "v" } }, encoding: { m: { style: "deepObject" } } },
      "[Form]\nm[k]=v\n",
    ],
    [
      "multipart/form-data",
      { schema: { properties: { f: { contentMediaType: "image/png" } } } },
      "[Form]\nf=@${f};type=image/png\n",
    ],
    ["application/xml", { schema: ref("Pet") }, "[Body]\n<Pet>\n  <name>Rex</name>\n</Pet>\n"],
  ])("a body of %s", async (type, media, wanted) => {
    const components = { schemas: { Pet: { properties: { name: { example: "Rex" } } } } }
    const { files } = await imported(description({ requestBody: { content: { [type]: media } } }, { components }))
    expect(files["op.ain"]).toContain(wanted)
  })

  test("schemas that all refer to each other give a bounded body, and a remote one is counted", async () => {
    const names = Array.from({ length: 30 }, (_, index) => `S${index}`)
    const properties = { far: { $ref: "other.yaml#/X" }, ...Object.fromEntries(names.map((name) => [name, ref(name)])) }
    const { files, notImported } = await imported(
      withSchema(ref("S0"), Object.fromEntries(names.map((name) => [name, { properties }]))),
    )
    expect([files["op.ain"].length < 10_000, notImported]).toEqual([true, { "remote reference": 1 }])
    expect(files["op.ain"]).toContain("# Not imported: the remote reference other.yaml#/X")
  })

  test("Swagger 2.0 in YAML, with anchors and a long id", async () => {
    const { request } = await imported(`swagger: "2.0"
host: h
basePath: /v2
schemes: [http]
paths:
  /a:
    put: &put
      parameters: [{ in: body, name: b, schema: { example: { id: 9007199254740993 } } }]
    post:
      <<: *put
      parameters: [{ in: formData, name: f, type: file }, { in: formData, name: t, type: string, default: x }]`)
    const put = await request("base.ain put-a.ain")
    expect([put.method, put.url, bodyOf(put)]).toEqual(["PUT", "http://h/v2/a", '{\n  "id": 9007199254740993\n}'])
    expect((await request("base.ain post-a.ain", { f: "up.png" })).lines).toEqual([
      expect.stringContaining("multipart/form-data; boundary="),
    ])
  })
})

test("no text in a source becomes a command, a section or a fault", () =>
  holds(
    fc.asyncProperty(anyText, fc.constantFrom("raw", "urlencoded", "formdata"), async (text, mode) => {
      const evil = `${text}\n$(touch pwned)${text}`
      const pairs = [
        { key: `k${evil}`, value: evil },
        { key: evil, value: `{{v}}${evil}`, disabled: true },
        { key: "ok", value: `${text}{{v}}` },
      ]
      const body = { mode, raw: `${evil}{{v}}`, urlencoded: pairs, formdata: pairs }
      const request = {
        method: "POST",
        description: evil,
        url: { host: "h", path: [evil], query: pairs },
        header: pairs.slice(0, 2),
        body,
      }
      const event = [{ script: { exec: [evil] } }]
      const { files } = await imported(
        collection([{ name: "r", event, request }], { variable: [{ key: "v", value: evil }] }),
      )
      const ran = []
      const layer = Layer.succeed(Executables, { run: (argv) => Effect.die(ran.push(argv)) })
      // With no base, which is where Literal=true usually stands.
      const templates = [{ name: "host", text: "[Host]\nh\n[Backend]\ncurl" }, "r.ain"]
      const made = await withAin((service) => service.assemble({ templates }), { files, layer })
      const faults = (made.findings ?? made.warnings).filter(
        ({ message }) => !/Cannot find value|is empty/.test(message),
      )
      expect([ran, faults]).toEqual([[], []])
    }),
  ))

describe.concurrent("the command", () => {
  test.each([
    ["openapi.yaml", "PORT=$PORT", "login.ain", "auth/bearer.ain posts/create-post.ain", "BEARER_TOKEN"],
    ["postman.json", "baseUrl=http://localhost:$PORT", "log-in.ain", "posts/create-post.ain", "token"],
  ])("%s makes correct calls to the example API", async (file, host, login, create, token) => {
    const api = await startApi()
    const script = `set -e; export ${host}; ain import '${ROOT}examples/import/${file}' --out api >&2; cd api
      export ${token}=$(ain base.ain ${login} | cut -d'"' -f4)
      ain base.ain ${create}; ain base.ain posts/get-post.ain --vars id=4`
    const result = await shell(script, { env: { PORT: api.port } }).finally(api.stop)
    expect(result.stdout).toMatch(/^(\{"id":4,"title":"Issue #1",.*\n){2}$/)
    expect(result.stderr).toContain("Try: cd api && ain base.ain posts/list-posts.ain")
    expect(statSync(join(result.cwd, "api/.env")).mode & 0o777).toBe(0o600)
  })

  test("a file in the way stops the import, and nothing is written", async () => {
    const result = await ain(["import", `${ROOT}examples/import/postman.json`, "--out", "api"], {
      files: { "api/.env": "mine" },
    })
    expect([result.code, result.stderr]).toEqual([1, "Error: cannot create api/.env: it already exists\n"])
    expect([readdirSync(join(result.cwd, "api")), result.read("api/.env")]).toEqual([[".env"], "mine"])
  })

  const bomb = `openapi: 3.0.0\na0: &a0 [x, x]\n${Array.from({ length: 60 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n")}`
  test.each([
    ['{"info": {},\n "item": [}', /broken JSON at line 2, column 11/],
    ["openapi: 3.0.0\npaths:\n  /a: [\n b: c", /broken YAML at line \d+, column \d+/],
    [bomb, /aliases expand too far at line \d+/],
    ["openapi: 3.0.0\na: &a [*a]", /names no finished anchor/],
    ['{"openapi": "4.0.0"}', /version 4.0.0/],
    ['{"openapi": "3.0.0"}', /holds no requests/],
    ['{"requests": []}', /Postman v1/],
    ["\n wget http://h", /no curl command.*line 2, column 2 has wget/],
    ["", /it is empty/],
    [`{"item":${'[{"item":'.repeat(50_000)}[]${"}]".repeat(50_000)}}`, /nested too deeply/],
  ])("broken source %#", async (source, message) => {
    const result = await ain(["import", "s", "--out", "api"], { files: { s: source } })
    expect([result.code, result.stderr, existsSync(join(result.cwd, "api"))]).toEqual([
      1,
      expect.stringMatching(message),
      false,
    ])
  })

  test("a source over 128 MiB", async () => {
    expect((await shell("truncate -s 129M big; ain import big")).stderr).toBe(
      "Error: cannot read big: it is larger than 128 MiB\n",
    )
  })
})

import { Effect, Layer } from "effect"
import { describe, expect, test } from "vitest"
import { Executables } from "../../src/index.js"
import { anyText, fc, holds } from "../support/arbitrary.js"
import { imported } from "../support/imported.js"
import { bodyOf, findingsOf, withAin } from "../support/library.js"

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

  test.each([
    ["query", { url: "http://h/?b=2&a=new", lines: ["a: old", "b: 2"] }],
    ["header", { url: "http://h/?a=old&b=2", lines: ["a: new", "b: 2"] }],
  ])("an API key in a %s whose name is a variable replaces only the pair of that name", async (place, expected) => {
    const variable = Object.entries({ first: "a", second: "b" }).map(([key, value]) => ({ key, value }))
    const auth = { type: "apikey", apikey: { key: "{{first}}", value: "new", in: place } }
    const own = { url: "http://h/?{{first}}=old&{{second}}=2", header: ["{{first}}: old", "{{second}}: 2"] }
    const { request } = await imported(collection([{ name: "r", request: own }], { auth, variable }))
    const { url, lines } = await request("base.ain r.ain")
    expect({ url, lines: lines.toSorted() }).toEqual(expected)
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
    expect(files["a.ain"]).toBe("# a\n\n[Host]\n/a/${id:-:id}\n\n# [Headers]\n# X-Off: 1\n")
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
      `base up get get-2 get-2-2 con-request get-3 base-2 a-b-c env ${"x".repeat(50)} 日本 folder/in c.flow Ainfile`,
    )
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
      const made = await findingsOf(
        withAin((service) => service.assemble({ templates, noProject: true }), { files, layer }),
      )
      const faults = made.filter(({ message }) => !/Cannot find value|is empty/.test(message))
      expect([ran, faults]).toEqual([[], []])
    }),
    200,
  ))

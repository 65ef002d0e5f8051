// HTTP files, Insomnia exports and HAR files, each imported and run.
import { describe, expect, test } from "vitest"
import { importedAndRun } from "../support/imported.js"
import { failureOf, withAin } from "../support/library.js"

const UUID = "[\\da-f-]{36}"
const secretsIn = (files, secret) => Object.keys(files).filter((name) => files[name].includes(secret))

describe("an HTTP file", () => {
  const VS_CODE = `@host = http://h
@token = {{login.response.body.$.data.access-token}}

### Needs the login below
GET {{host}}/posts/{{login.response.headers.X-Id}}
    ?page=2
    &q={{%word}}&id={{$guid}} HTTP/1.1
Authorization: Bearer {{token}}
# X-Off: 1

###
# @name login
POST {{ host }}/login HTTP/1.1
Content-Type: application/x-www-form-urlencoded

user=me
&password=hush%21

# The end

###
@word = a&b #1
PUT /up
Host: other:81
Authorization: Basic me hush-too

< ./data.bin
###
POST {{host}}/graphql
X-REQUEST-TYPE: GraphQL

query { a }

{"n": {{$randomInt 5 6}}}
`

  test.each(["\n", "\r\n"])("as VS Code writes it, with %j", async (end) => {
    const answer = () => ({ json: { data: { "access-token": "T" } }, headers: { "X-Id": "7" } })
    const given = { "d/a.http": VS_CODE.replaceAll("\n", end), "d/data.bin": "x" }
    const { sent, failures, files, notImported } = await importedAndRun("d/a.http", given, answer)
    expect([failures, notImported, secretsIn(files, "hush")]).toEqual([[], {}, [".env"]])
    expect(sent).toMatchObject([
      { line: "POST http://h/login", body: "user=me&password=hush%21" },
      {
        line: expect.stringMatching(`^GET http://h/posts/7\\?page=2&q=a%26b%20%231&id=${UUID}$`),
        lines: ["Authorization: Bearer T"],
      },
      { line: "PUT http://other:81/up", body: "<d/data.bin>" },
      { lines: ["Content-Type: application/json"], body: '{\n  "query": "query { a }",\n  "variables": {"n": 5}\n}' },
    ])
    expect(files["auth/basic.ain"]).toContain("-u")
  })

  const JETBRAINS = `### Log in
< {% request.variables.set("n", "Ann " + 1) %}
POST {{host}}/login
Content-Type: application/json

{"name": "{{n}}", "key": "{{key}}", "id": "{{$random.uuid}}"}

> {%
  client.test("In", function () {
    client.assert(response.status === 200, "Not 200")
    client.assert(response.contentType.mimeType === "application/json")
    client.assert(response.body.hasOwnProperty("token") && response.body.roles.length > 0)
  })
  client.global.set("auth", response.body.token)
%}

### Upload
POST {{host}}/up
Authorization: Bearer {{auth}}
Content-Type: multipart/form-data; boundary=B

--B
Content-Disposition: form-data; name="title"

Hi
--B
Content-Disposition: form-data; name="file"; filename="n.txt"

< ./a.txt
--B--

> check.js
<> old.json

###
WEBSOCKET ws://h/live
`
  const given = {
    "a.rest": JETBRAINS,
    "a.txt": "x",
    "check.js":
      "client.assert(response.status === 201); client.assert(jsonPath(response.body, '$.none') === undefined)",
    "http-client.env.json": { dev: { host: "http://dev" }, prod: { host: "http://prod" } },
    "http-client.private.env.json": { dev: { key: "K1" }, prod: { key: "K2" } },
  }
  const answer =
    (roles) =>
    ({ line }) =>
      line.endsWith("login") ? { json: { token: "T", roles } } : { status: 201 }

  test("as JetBrains writes it, with handlers and environments", async () => {
    const run = await importedAndRun("a.rest", given, answer(["a"]), { profile: "prod" })
    expect([run.failures, run.profiles, run.checks]).toEqual([[], ["dev", "prod"], { translated: 0, total: 5 }])
    expect(run.notImported).toEqual({ "saved response": 1, request: 1 })
    expect([run.scripts, run.warnings]).toEqual([{ translated: 1, kept: 2 }, []])
    expect(run.sent[0]).toMatchObject({
      line: "POST http://prod/login",
      body: expect.stringMatching(`"Ann 1", "key": "K2", "id": "${UUID}"`),
    })
    expect(run.sent[1].lines[0]).toBe("Authorization: Bearer T")
    expect(run.sent[1].body).toMatch(/name="title"\r\n\r\nHi\r\n.*filename="n.txt".*<a.txt>/s)
    expect((await importedAndRun("a.rest", given, answer([]))).failures).toHaveLength(1)
  })

  test("is known by its text, and a variable may be defined again", async () => {
    const { sent } = await importedAndRun("s", { s: "@a = 1\nhttp://h/{{a}}\n###\n@a = 2\nDELETE http://h/:{{a}}" })
    expect(sent.map(({ line }) => line)).toEqual(["GET http://h/1", "DELETE http://h/:2"])
  })

  test("with httpYac's checks says that they are lost, and does not send them", async () => {
    const { sent, checks, warnings } = await importedAndRun("a.http", { "a.http": "GET http://h/\n?? status == 200" })
    expect([sent, checks, warnings.length]).toEqual([
      [{ line: "GET http://h/", lines: [], body: "" }],
      { translated: 0, total: 1 },
      1,
    ])
  })

  test("reads no file outside its folder", async () => {
    const text = "POST http://h\nContent-Type: application/json\n\n<@ ../private.json\n\n> ../private.js"
    const { files, failures } = await importedAndRun("d/a.http", {
      "d/a.http": text,
      "private.json": "{{hush}}",
      "private.js": "hush()",
    })
    expect([secretsIn(files, "hush"), failures.length]).toEqual([[], 1])
    expect(files["post.after.js"]).toContain("could not read the script ../private.js")
  })
})

describe("Insomnia", () => {
  const token = `{% response 'body', 'req_1', 'b64::${btoa("$.token")}::46b', 'never', 60 %}`
  const login = {
    name: "Log in",
    method: "POST",
    url: "{{ _.base_url }}/login",
    body: { mimeType: "application/json", text: '{"password": "{{ _.user.password }}", "id": "{% uuid \'v4\' %}"}' },
  }
  const list = {
    name: "List",
    method: "GET",
    url: "{{ base_url }}/{{ _['part'] }}/:id",
    pathParameters: [{ name: "id", value: "7" }],
    parameters: [
      { name: "q", value: "a+b c" },
      { name: "off", value: "1", disabled: true },
    ],
  }
  const check = 'insomnia.test("ok", () => insomnia.expect(insomnia.response.code).to.eql(200))'
  const folder = {
    name: "Posts",
    environment: { part: "posts" },
    authentication: { type: "bearer", token },
    headers: [{ name: "X-F", value: "1" }],
  }
  const base = { base_url: "http://base", user: { password: "hush" } }
  const dev = { name: "Dev", data: { base_url: "http://dev" } }
  const version4 = {
    _type: "export",
    __export_format: 4,
    resources: [
      { _id: "req_1", _type: "request", parentId: "wrk_1", metaSortKey: 2, ...login },
      { _id: "req_2", _type: "request", parentId: "fld_1", afterResponseScript: check, ...list },
      { _id: "fld_1", _type: "request_group", parentId: "wrk_1", metaSortKey: 1, ...folder },
      { _id: "wrk_1", _type: "workspace", parentId: null, name: "Blog" },
      { _id: "env_1", _type: "environment", parentId: "wrk_1", data: base },
      { _id: "env_2", _type: "environment", parentId: "env_1", ...dev },
    ],
  }
  const items = [
    {
      ...folder,
      meta: { id: "fld_1" },
      children: [{ ...list, meta: { id: "req_2" }, scripts: { afterResponse: check } }],
    },
    { ...login, meta: { id: "req_1" } },
  ]
  test.each([
    [200, 0],
    [201, 1],
  ])("a kept script has Insomnia's object, and judges the status %i", async (status, failed) => {
    const afterResponseScript = `if (insomnia.baseEnvironment.get("base_url")) ${check}`
    const resources = version4.resources.map((one) => (one._id === "req_2" ? { ...one, afterResponseScript } : one))
    const run = await importedAndRun("s", { s: { ...version4, resources } }, () => ({ status, json: { token: "T" } }))
    expect([run.scripts, run.failures.length]).toEqual([{ translated: 0, kept: 1 }, failed])
  })

  const version5 = `type: collection.insomnia.rest/5.0\nname: Blog\ncollection: ${JSON.stringify(items)}\nenvironments: ${JSON.stringify({ data: base, subEnvironments: [dev] })}`

  test.each([
    ["4", version4],
    ["5", version5],
  ])("version %s", async (_, source) => {
    const run = await importedAndRun("s", { s: source }, () => ({ json: { token: "T" } }))
    expect([run.failures, run.profiles, run.checks, run.notImported]).toEqual([
      [],
      ["dev"],
      { translated: 1, total: 1 },
      {},
    ])
    expect(run.sent).toMatchObject([
      { line: "POST http://dev/login", body: expect.stringMatching(`"hush", "id": "${UUID}"`) },
      { line: "GET http://dev/posts/7?q=a%2Bb+c", lines: ["Authorization: Bearer T", "X-F: 1"] },
    ])
    expect(secretsIn(run.files, "hush")).toEqual([".env"])
  })

  test("a request's header whose name is a variable overrides only the folder's header of that name", async () => {
    const headersOf = (value, ...names) => names.map((name) => ({ name: `{{ _.${name} }}`, value }))
    const request = { name: "r", method: "GET", url: "http://h/", headers: headersOf("own", "first") }
    const s = {
      type: "collection.insomnia.rest/5.0",
      collection: [{ name: "F", headers: headersOf("inherited", "first", "second", "FIRST"), children: [request] }],
      environments: { data: { first: "X-A", second: "X-B", FIRST: "X-C" } },
    }
    const { sent } = await importedAndRun("s", { s })
    expect(sent[0].lines).toEqual(["X-B: inherited", "X-C: inherited", "X-A: own"])
  })
})

test("a HAR file gives its calls, with new secrets and the recorded statuses", async () => {
  const pairs = (all) => Object.entries(all).map(([name, value]) => ({ name, value }))
  const entry = (
    method,
    path,
    { headers = {}, postData, status = 200, mimeType = "application/json", text, back = {} } = {},
  ) => ({
    request: {
      method,
      url: `https://h${path}`,
      headers: pairs({ ":path": path, "sec-ch-ua": "x", "User-Agent": "x", ...headers }),
      postData,
    },
    response: { status, headers: pairs(back), content: { mimeType, text } },
  })
  const entries = [
    entry("GET", "/", { mimeType: "text/html" }),
    entry("GET", "/app.js?v=1", { status: 304, mimeType: "" }),
    entry("OPTIONS", "/login", { headers: { "Access-Control-Request-Method": "POST" } }),
    entry("POST", "/login", {
      postData: { mimeType: "application/json", text: '{"password":"hush-pass","t":"{{x}}$(y)"}' },
      text: '{"token":"hush-token"}',
      back: { "Set-Cookie": "s=hush-cookie; Secure" },
    }),
    entry("GET", "/posts/:1?api_key=hush-key", {
      headers: { Authorization: "Bearer hush-token", Cookie: "s=hush-cookie; dark=1" },
      status: 404,
    }),
  ]
  const answer =
    (status) =>
    ({ line }) =>
      line.includes("login") ? { json: { token: "new" }, headers: { "Set-Cookie": "s=new" } } : { status }
  const run = await importedAndRun("a.har", { "a.har": { log: { entries } } }, answer(404))
  expect([run.failures, run.notImported, secretsIn(run.files, "hush")]).toEqual([[], { "static asset": 3 }, [".env"]])
  expect(run.sent).toEqual([
    {
      line: "POST https://h/login",
      lines: ["Content-Type: application/json"],
      body: '{"password":"hush-pass","t":"{{x}}$(y)"}',
    },
    {
      line: "GET https://h/posts/:1?api_key=hush-key",
      lines: ["Authorization: Bearer new", "Cookie: s=new; dark=1"],
      body: "",
    },
  ])
  expect((await importedAndRun("a.har", { "a.har": { log: { entries } } }, answer(200))).failures).toHaveLength(1)
})

test.each([
  ["s", "meta {\n  name: a\n}\n\nget {\n  url: http://h\n}", "a Bruno file"],
  ["bruno.json", '{"version": "1", "type": "collection"}', "a Bruno file"],
  ["s", "GET http://h\nHTTP 200\n[Asserts]", "a Hurl file"],
  ["a.hurl", "GET http://h", "a Hurl file"],
  ["s", '{"client": "Thunder Client", "requests": []}', "a Thunder Client collection"],
  ["s", '{"_type": "export", "__export_format": 3}', "older than version 4"],
  ["s", "#%RAML 1.0\ntitle: a", "a RAML description"],
  ["s", "asyncapi: 3.0.0\ninfo:\n  title: a", "an AsyncAPI description"],
  ["a.http", "GET http://h\n\n> {%\n client.log(1)", "no closing %}"],
  [
    "a.har",
    '{"log": {"entries": [{"request": {"method": "GET", "url": "http://h/a.png"}}]}}',
    "only pages and static assets",
  ],
])("%s with %j is refused as %s", async (name, content, message) => {
  expect((await failureOf(withAin((ain) => ain.planImport({ source: { name, content } })))).message).toContain(message)
})

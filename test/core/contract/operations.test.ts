// Reading a description, finding the operation, and all of an exchange but the response's schema.
import { describe, expect, test } from "vitest"
import { parse } from "yaml"
import { parsePlainYaml } from "../../../src/core/contract/largeYaml.js"
import { failureOf, withAin } from "../../support/library.js"
import { describing, filesOf, giving, JSON_TYPE, judged } from "./support.js"

describe("the operation", () => {
  const get = { get: giving(false) }
  const servers = [
    { url: "https://api.example/v1/" },
    { url: "https://{where}/{zone}/api", variables: { where: { default: "a" }, zone: { default: "eu" } } },
  ]
  const paths = {
    "/p/{id}": get,
    "/p/new?v=2": get,
    "/p/new": get,
    "/{any}/old": get,
    "/p/{id}.{type}": get,
    "/é": get,
    "/": get,
    "/own": { ...get, servers: [{ url: "/x" }] },
  }
  test.each([
    ["/v1/p/7?a=1", "GET /p/{id}"],
    ["/v1/p/new", "GET /p/new"],
    ["/v1/p/new?a=1&v=2", "GET /p/new?v=2"],
    ["/v1/p/old", "GET /p/{id}"],
    ["/v1/p/7.json", "GET /p/{id}.{type}"],
    ["/v1/p/a%2Fb", "GET /p/{id}"],
    ["/us/api/é", "GET /é"],
    ["/v1", "GET /"],
    ["/x/own", "GET /own"],
  ])("of %s is %s", async (path, name) => {
    expect((await judged(describing(paths, { servers }), { path })).misses).toMatchObject([
      { source: `${name}, status 200` },
    ])
  })

  test.each([
    ["/p/123456789", "", "Did you mean GET /v1/p/{id}"],
    ["/v1/p/", "", "Did you mean"],
    ["/v1/p/7", "[Method]\nPUT", "That path has only GET"],
  ])("of %s is none", async (path, more, advice) => {
    expect(await judged(describing(paths, { servers }), { path, more })).toMatchObject({
      passed: false,
      expected: [expect.stringContaining(advice)],
    })
  })

  test("Contract= turns it off", async () => {
    expect((await judged(describing({}), { more: "[Config]\nContract=" })).passed).toBe(true)
  })
})

const OBJECT = { content: { "application/json; charset=utf-8": { schema: { type: "object" } } } }
const COUNTED = { headers: { "X-Count": { required: true, schema: { type: "integer" } } } }
const HTML = { headers: [["Content-Type", "text/html"]], body: "<p>" }

test.each([
  [{ 200: {}, 404: {} }, { status: 201 }, ["a described status"]],
  [{ "2XX": OBJECT, default: COUNTED }, { status: 201 }, []],
  [{ 200: OBJECT, "2XX": COUNTED }, {}, []],
  [{ default: OBJECT }, { body: "[]" }, ["to be object at $"]],
  [{ 200: OBJECT }, HTML, ["the Content-Type application/json"]],
  [{ 200: OBJECT }, { headers: [] }, ["the Content-Type application/json"]],
  [{ 200: OBJECT }, { body: "" }, ["JSON"]],
  [{ 204: OBJECT }, { status: 204, headers: [], body: "" }, []],
  [{ 200: { content: { "*/*": { schema: { type: "object" } } } } }, HTML, ["JSON"]],
  [
    { 200: { content: { "text/*": { schema: { type: "string", maxLength: 2 } } } } },
    HTML,
    ["not to have more than 2 characters at $"],
  ],
  [{ 200: { content: { "text/html": { schema: { type: "integer" } } } } }, HTML, ["to be integer at $"]],
  [{ 200: { content: { "text/html": { schema: { type: "integer" } } } } }, { ...HTML, body: "7\n" }, []],
  [{ 200: COUNTED }, {}, ["the header X-Count"]],
  [{ 200: COUNTED }, { headers: [["x-count", "many"]] }, ["to be integer at the header X-Count"]],
  [{ 200: COUNTED }, { headers: [["x-count", "3"]] }, []],
])("the responses %j, and %j", async (responses, answer, expected) => {
  expect((await judged(describing({ "/a": { get: { responses } } }), answer)).expected).toEqual(expected)
})

test("a described error still needs an assertion", async () => {
  const description = describing({ "/a": { get: { responses: { 404: {} } } } })
  expect((await judged(description, { status: 404 })).passed).toBe(false)
  expect((await judged(description, { status: 404, more: "[Assert]\nstatus == 404" })).passed).toBe(true)
})

describe("a breach names its line", () => {
  const SWAGGER = `swagger: "2.0"\r\nbasePath: /v2\r\nproduces: [application/json]\r\npaths:\r\n  /a:\r\n    get:\r\n      responses:\r\n        200:\r\n          schema:\r\n            $ref: "sub/one.yaml#/A"`
  test("in Swagger 2.0, across YAML and JSON files", async () => {
    const files = {
      "sub/one.yaml": "A:\n  allOf:\n    - required: [b]\n    - $ref: ../two.json",
      "two.json":
        '{"x": ["properties", {"a": {}}],\n"properties": {"z": {"x-nullable": true, "type": "string"},\n"a": {\n"type": "string"}}}',
    }
    expect(
      (await judged(SWAGGER, { path: "/v2/a", files, body: '{"a": 12345678901234567890, "z": null}' })).misses,
    ).toMatchObject([
      { file: "sub/one.yaml", line: 3, expected: "a value at $.b" },
      { file: "two.json", line: 4, actual: "12345678901234567890 at $.a" },
    ])
  })

  test.each([
    ["openapi: 3.0.0\npaths:\n  /a: [", 3, "broken YAML"],
    ['{"openapi": "3.0.0",\n"paths": {,}}', 2, "broken JSON"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref: '#/none'", 4, "leads nowhere"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref: '#/paths/~1a'", 4, "leads nowhere"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref: '#/paths''s'", 4, "leads nowhere"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref: '#/paths\n      more'", 4, "leads nowhere"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref:\n      '#/none'", 4, "leads nowhere"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $dynamicRef: '#/none'", 4, "leads nowhere"],
    ["openapi: 3.0.0\nb:\n  discriminator:\n    mapping: {c: '#/none'}", 4, "leads nowhere"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref: none.yaml", 4, "Cannot find the file none.yaml"],
    ["openapi: 3.0.0\npaths:\n  /a:\n    $ref: https://h/a.yaml", 4, "fetches nothing"],
    ["openapi: 4.0.0", undefined, "version 4.0.0"],
    ["", undefined, "no OpenAPI description"],
  ])("or the fault of %j", async (text, line, message) => {
    const [finding] = (await failureOf(judged(text))).findings
    expect([finding.file, finding.line, finding.message]).toEqual(["api.txt", line, expect.stringContaining(message)])
  })
})

test("a broken reference whose keyword is written with an escape does not pass", async () => {
  const text = JSON.stringify(describing({ "/p": { get: giving({ $ref: "#/none" }) } })).replace("$ref", "\\u0024ref")
  expect((await failureOf(judged(text))).findings[0].message).toContain("leads nowhere")
})

test("the reader of large YAML agrees with the usual one, or leaves the file to it", () => {
  const plain =
    "a: [1_000, 0b1, 0o7, 0x1F, 012, 1e3, -.5, no, True, FALSE, ~, Null, nULL, 2024-01-01, '1', '<<', 1.0.0]\nb:\n200: |\n  x\n"
  expect(parsePlainYaml(plain)).toEqual(parse(plain))
  const others = ["a: &b [1]\nc: *b", "a: .inf", "a: .NaN", "<<: {a: 1}", "a: !!float 1", "a: ["]
  expect(others.map(parsePlainYaml)).toEqual(others.map(() => undefined))
})

const parameter = (name, place, schema, required = true) => ({ name, in: place, required, schema })
const NEW_THING = {
  required: ["id", "size"],
  properties: { id: { readOnly: true }, size: { type: "integer" }, kind: { enum: ["a"] } },
}
const THINGS = describing(
  {
    "/things": {
      get: {
        parameters: [parameter("page", "query", { type: "integer" }), parameter("Accept", "header", {})],
        ...giving({}),
      },
      post: { requestBody: { required: true, content: { "application/json": { schema: NEW_THING } } }, ...giving({}) },
    },
    "/things/{id}/parts": {
      parameters: [parameter("id", "path", { type: "integer" })],
      get: { deprecated: true, ...giving({}) },
    },
  },
  { servers: [{ url: "/" }, { url: "/v1" }] },
)
const POST = `[Headers]\n${JSON_TYPE[0].join(": ")}\n[Body]\n`

test.each([
  ["/things?page=1", "", 200, undefined],
  ["/things", "", 200, "expected the query parameter page"],
  ["/things?page=one", "", 200, "to be integer at the query parameter page"],
  ["/things/x/parts", "", 200, "to be integer at the path parameter id"],
  ["/things", "[Method]\nPOST", 200, "expected a body"],
  ["/things", `${POST}{"size": 1}`, 200, undefined],
  ["/things", `${POST}{"size": "1"}`, 200, "to be integer at $.size"],
  ["/things", "", 400, undefined],
  ["/things", "[Assert]\nstatus == 4xx", 200, undefined],
])("the request %s %j that gets %i warns of %s", async (path, more, status, warning) => {
  expect((await judged(THINGS, { path, more, status })).warnings).toEqual(
    warning ? [expect.stringContaining(warning)] : [],
  )
})

test.each([
  ["/things?page=${N}", undefined],
  ["/${WHAT}", "warning: .*the query parameter page"],
  ["/things\n[Assert]\nstatus == 400", undefined],
  ["/thing", "fatal: api.txt does not describe GET /thing. Did you mean GET /things"],
  ["/things\n[Method]\nPUT", "fatal: .*has only GET, POST"],
  ["/things/${ID}/parts", "warning: GET /things/{id}/parts is deprecated"],
  ["/things/${ID}", undefined],
  [`/things\n${POST}{"size": \${N}, "kind": "\${K}"}`, undefined],
  [
    `/things\n${POST}{"size": "\${N}"}`,
    'warning: .*line \\d+ of api.txt: expected to be integer at \\$.size, but got "..."',
  ],
  [`/things\n${POST}{"kind": \${K}}`, "warning: .*a value at \\$.size"],
])("ain check finds in %j: %s", async (text, expected) => {
  const { findings } = await withAin((ain) => ain.check({}), { files: filesOf(THINGS, { "t.ain": `[Host]\n${text}` }) })
  expect(findings.map(({ severity, message }) => `${severity}: ${message}`)).toEqual(
    expected ? [expect.stringMatching(expected)] : [],
  )
})

test.each(["${BASE_URL}", ""])("ain check allows any base path before %j", async (start) => {
  const files = filesOf(describing({ "/a/b": { get: giving({}) } }, { servers: [{ url: "/v1" }] }), {
    Ainfile: "[Config]\nContract=api.txt",
    "b.ain": `[Host]\n${start}/a/b`,
    "c.ain": "[Host]\n/a/c",
  })
  expect((await withAin((ain) => ain.check({}), { files })).findings).toMatchObject([
    { file: "c.ain", message: expect.stringContaining("GET /v1/a/b") },
  ])
})

test("ain check takes a step for a whole call", async () => {
  const files = filesOf(describing({ "/a/b": { get: giving({}) } }, { servers: [{ url: "/v1" }] }), {
    Ainfile: "[Host]\n${BASE_URL}\n[Backend]\ncurl\n[Config]\nContract=api.txt",
    "a.ain": "[Host]\n/a",
    "b.ain": "[Host]\n/b",
    "t.flow": "a.ain b.ain\na.ain",
  })
  const { findings } = await withAin((ain) => ain.check({ paths: ["t.flow", "a.ain"] }), { files })
  expect(findings).toMatchObject([{ file: "t.flow", line: 2, severity: "fatal" }])
})

import { describe, expect, test } from "vitest"
import { imported } from "../../support/imported.js"
import { bodyOf } from "../../support/library.js"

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
    expect(result.firstCall.join(" ")).toBe("my-tag/op.ain --vars KEY=... id=... X-Need=...")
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

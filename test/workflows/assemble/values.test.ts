// Includes, [Vars], generators, set and unset, and [GraphQL], on files in memory.
import { describe, expect, test } from "vitest"
import { assemble, bodyOf, HEAD, messages, withAin } from "../../support/library.js"

const headersOf = (request) => request.headers.map(({ name, value }) => `${name}: ${value}`)
const named = (templates, files, more = {}) => withAin((ain) => ain.assemble({ templates, ...more }), { files })
const part = (name, ...includes) =>
  `${includes.length ? `[Include]\n${includes.join("\n")}\n` : ""}[Headers]\nFrom: ${name}\n`

describe("[Include]", () => {
  const files = {
    "base.ain": HEAD,
    "a.ain": part("a", "sub/b.ain", "sub/c.ain"),
    "sub/b.ain": part("b", "c.ain"),
    "sub/c.ain": part("c"),
    "d.ain": part("d"),
    "chosen.ain": part("chosen", "${WHICH}.ain"),
    "loop.ain": part("loop", "sub/back.ain"),
    "sub/back.ain": part("back", "../loop.ain"),
    "lost.ain": part("lost", "none.ain"),
    ...Object.fromEntries(
      Array.from({ length: 40 }, (_, n) => [`${n}.ain`, n < 39 ? part(n, `${n + 1}.ain`) : part(n)]),
    ),
  }
  test.each([
    [["a.ain"], "c b a"],
    [["sub/c.ain", "d.ain", "a.ain"], "c d b a"],
    [["a.ain", "./sub/b.ain"], "c b a"],
    [["d.ain", "d.ain"], "d d"],
    [["chosen.ain"], "d chosen"],
  ])("%j merges %s", async (names, order) => {
    const request = await named(["base.ain", ...names], files, { vars: { WHICH: "d" } })
    expect(request.headers.map(({ value }) => value).join(" ")).toBe(order)
  })

  test.each([
    ["loop.ain", /loop\.ain.*sub\/back\.ain.*loop\.ain/],
    ["lost.ain", /none\.ain/],
    ["chosen.ain", /variable WHICH/],
    ["0.ain", /32/],
  ])("%s is a fatal", async (name, message) => {
    expect(await messages(named(["base.ain", name], files))).toEqual([
      expect.stringMatching(new RegExp(`^fatal: .*${message.source}`)),
    ])
  })
})

test.each([
  [
    ["A: 1\na: 2\nB: 3", "set A: 4"],
    ["B: 3", "A: 4"],
  ],
  [
    ["A: 1\nB: 3", "unset a\nC: 5"],
    ["B: 3", "C: 5"],
  ],
  [["set A: 1\nA: 2"], ["A: 1", "A: 2"]],
  [["set: 1\nunset: 2"], ["set: 1", "unset: 2"]],
])("the headers %j give %j", async (files, expected) => {
  expect(headersOf(await assemble([HEAD, ...files.map((lines) => `[Headers]\n${lines}`)]))).toEqual(expected)
})

describe("[Vars]", () => {
  const shown = async (definitions, options) =>
    headersOf(
      await assemble([...definitions.map((lines) => `[Vars]\n${lines}`), `${HEAD}[Headers]\nX: \${A}`], options),
    )[0]
  test.each([
    [["B = 1\nA = ${B}${B}"], {}, "X: 11"],
    [["A = 1", "A = 2"], {}, "X: 2"],
    [["A = 1", "A = ${A}2"], {}, "X: 12"],
    [["A = 1"], { env: { A: "env" } }, "X: env"],
    [["A = 1"], { files: { ".env": "A=file" } }, "X: file"],
    [["A = ${B}"], { vars: { B: { literal: "#$(x)" } } }, "X: #$(x)"],
    [["A = 1\nUNUSED = ${NONE} $(no-such-program)"], {}, "X: 1"],
  ])("%j with %j gives %s", async (definitions, options, expected) => {
    expect(await shown(definitions, options)).toBe(expected)
  })

  test("a line is worked out once, and a generator at each use", async () => {
    const request = await assemble(`${HEAD}[Vars]\nA = \${@uuid}\n[Body]\n\${A} \${A} \${@uuid} \${@uuid}`)
    const [a, again, ...fresh] = bodyOf(request).split(" ")
    expect([again, new Set([a, ...fresh]).size]).toEqual([a, 3])
  })
})

describe("generators", () => {
  const generated = async (text, seed) =>
    bodyOf(await withAin((ain) => ain.assemble({ seed, templates: [{ name: "t", text: `${HEAD}[Body]\n${text}` }] })))
  test.each([
    ["${@uuid}", /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/],
    ["${@int -3 -3}", /^-3$/],
    ["${@hex 7}", /^[\da-f]{7}$/],
    ["${@now|url}", /^\d{4}-\d\d-\d\dT\d\d%3A\d\d%3A[\d.]+Z$/],
    ["${@date}", /^\d{4}-\d\d-\d\d$/],
    ["${@fake internet.email}", /^\S+@\S+$/],
  ])("%s", async (text, pattern) => expect(await generated(text)).toMatch(pattern))

  test("an offset moves the time", async () => {
    const [now, later] = (await generated("${@timestamp} ${@timestamp +7d}")).split(" ")
    expect(Math.round((later - now) / 3600)).toBe(7 * 24)
  })

  test("a range includes both ends", async () => {
    expect([...new Set(await generated("${@int 1 3}".repeat(100), 1))].sort()).toEqual(["1", "2", "3"])
  })

  test("a seed repeats the random ones", async () => {
    const text = "${@uuid} ${@hex 9} ${@int 1 1000000} ${@fake person.fullName}"
    expect(await generated(text, 1)).toBe(await generated(text, 1))
    expect(await generated(text, 1)).not.toBe(await generated(text, 2))
  })

  test.each([
    "@uid",
    "@int 5 1",
    "@int 1",
    "@hex 0",
    "@date 7",
    "@uuid 1",
    "@fake person.nope",
    "@fake constructor.name",
  ])("${%s} is a fatal", async (inside) => {
    expect(await messages(assemble(`${HEAD}[Body]\n\${${inside}}`))).toEqual([expect.stringMatching(/^fatal: .*@/)])
  })
})

test.each(["Include", "Vars", "Auth", "GraphQL"])("[%s] in a body stays text, with a warning", async (name) => {
  const request = await assemble(`${HEAD}[Body]\na\n[${name}]\nb = 1\n[Method]\nPUT`)
  expect([bodyOf(request), request.method]).toEqual([`a\n[${name}]\nb = 1`, "PUT"])
  expect(request.warnings.map(({ message }) => message)).toEqual([expect.stringContaining("move it above [Body]")])
})

describe("[GraphQL]", () => {
  const graphQl = (text, more = "") =>
    assemble([`${HEAD}[Body]\nold`, `${more}[GraphQL]\n${text}`], { vars: { V: { literal: '"}\nvariables {' } } })
  test.each([
    ['{ a(b: "c") }', '{"query":"{ a(b: \\"c\\") }"}'],
    [
      'query ($a: ID) {\n  a\n}\n\nvariables {\n "a": 12345678901234567890}',
      '{"query":"query ($a: ID) {\\n  a\\n}","variables":{\n "a": 12345678901234567890}}',
    ],
    ["{\nvariables { a }\n}\nvariables\n{}", '{"query":"{\\nvariables { a }\\n}","variables":{}}'],
    ['{ a(b: "}")\nvariables { c } }', '{"query":"{ a(b: \\"}\\")\\nvariables { c } }"}'],
    ['{ a }\nvariables {"v": "${V|json}"}', '{"query":"{ a }","variables":{"v": "\\"}\\nvariables {"}}'],
  ])("%j", async (text, body) => {
    const request = await graphQl(text)
    expect([request.method, headersOf(request), bodyOf(request)]).toEqual([
      "POST",
      ["Content-Type: application/json"],
      body,
    ])
  })

  test.each([
    "variables {}",
    "{ a }\nvariables {a: 1}",
    "{ a }\nvariables",
    "{ a }\nvariables [1]",
    '{ a }\nvariables {}, "query": 1',
  ])("%j is a fatal", async (text) =>
    expect(await messages(graphQl(text))).toEqual([expect.stringMatching(/^fatal: .*variables/)]),
  )
})

test("a backend that a host misspells is a fatal", async () => {
  expect(await messages(named(["a.ain"], { "a.ain": HEAD }, { backend: "crul" }))).toEqual([
    expect.stringMatching(/^fatal: Unknown backend crul/),
  ])
})

import { describe, expect, test } from "vitest"
import { withAin } from "../support/library.js"

const found = async (files) => {
  const { findings } = await withAin((service) => service.check({ paths: [] }), { files })
  return findings.map(({ file, line, message }) => `${file}:${line} ${message}`)
}

describe("a template", () => {
  test.each([
    "[Headers]\nA: ${UNSET}\n${LINE}\n$(cat more)",
    "[Backend]\n${B}\n[Method]\n$(pick)\n[Config]\nTimeout=${T}\n[BodyFile]\n${FILE}",
    "[Host]\nhttp://h\n[Backend]\n${B}\n[Method]\nHEAD\n[Body]\nx",
    "[Assert]\nstatus == ${CODE}\njson ${PATH_} == ${V}\n[Form]\n${FIELD}\nf=@${FILE}",
    '[Body]\n{"a": ${A}, "b": "x${B}", ${KEY}: [${C}, $(d)], "n": -${N}.${M} ${MORE}}',
    '[Body]\n{\n${FIELDS}\n"a": 1,\n$(more)\n}',
    "[Body]\n{ posts { id } }",
    '[Body]\n{"a": 1}\n{"a": 2}',
    "[Headers]\nContent-Type: application/json\n[Body]\n$(cat body.json)",
  ])("%j is fine", async (text) => expect(await found({ "t.ain": text })).toEqual([]))

  test.each([
    ['[Body]\n{\n  "a": ${A}\n  "b": 1\n}', [/^t.ain:4 The body is not valid JSON/]],
    ['[Body]\n{\n  "a": "${A}"\n  "b": 1\n}', [/^t.ain:4 The body is not valid JSON/]],
    ['[Body]\n{\n  "a": ${A},\n}', [/^t.ain:4 The body is not valid JSON/]],
    ["[Headers]\nContent-Type: application/json\n[Body]\nwords", [/^t.ain:4 The body is not valid JSON/]],
    [
      "[Hedaers]\n[Query]\na=${}\nb=$(x\nc=p#w\n[Method]\nGET\nPUT",
      [/:1 Unknown section/, /:3 Empty variable/, /:4 Missing closing/, /:5 A # starts/, /:7 Found several/],
    ],
    [
      "[Backend]\nbuiltin\n[BackendOptions]\n--http2\n[Assert]\njson $[ == 1",
      [/:4 builtin does not understand/, /:6 /],
    ],
  ])("%j", async (text, wanted) => {
    expect(await found({ "t.ain": text })).toEqual(wanted.map((pattern) => expect.stringMatching(pattern)))
  })
})

describe("a flow", () => {
  const files = {
    "base.ain": "[Host]\nexample.com\n[Backend]\ncurl",
    "port.ain": "[Host]\nhttp://localhost:${PORT}\n[Backend]\ncurl",
    "open.ain": "[Host]\n${URL}\n[Backend]\ncurl",
    "include.ain": "$(cat base.ain)",
    "word.ain": "[Host]\nproducts",
    "path.ain": "[Host]\n/products",
  }
  test.each([
    ["base.ain path.ain", []],
    ["open.ain word.ain", []],
    ["include.ain path.ain", []],
    ["${WHICH}.ain path.ain", []],
    ["base.ain word.ain", ["The host example.com is joined to the [Host] of word.ain without a slash"]],
    ["port.ain word.ain", ["The host localhost:... is joined to the [Host] of word.ain without a slash"]],
    ["base.ain gone.ain", ["Cannot find the file gone.ain"]],
    [
      "path.ain",
      [
        "No mandatory [Backend] section found",
        "The request has a path but no host. Is its base template missing, or named too late?",
      ],
    ],
  ])("%s", async (step, wanted) => {
    expect(await found({ ...files, "a.flow": `\n${step}` })).toEqual(wanted.map((message) => `a.flow:2 ${message}`))
  })
})

test("a login is checked again for a step that gives it another value", async () => {
  const files = {
    Ainfile: "[Host]\nhttp://h\n[Backend]\ncurl\n[Auth]\nType=login\nTemplate=login.ain",
    "login.ain": "[Config]\nRetry=${TRIES:-1}",
    "a.ain": "[Host]\n/a",
    "t.flow": "a.ain\na.ain --vars TRIES=many\na.ain",
  }
  expect(await found(files)).toEqual(["login.ain:2 Retry must be a whole number"])
})

import { expect, test } from "vitest"
import { answer, messages } from "../../support/library.js"

const RESPONSE = {
  status: 201,
  headers: [
    ["Content-Type", "application/json"],
    ["X-Count", "10"],
    ["Set-Cookie", "a=1"],
    ["set-cookie", "b=2"],
  ],
  body: `{"title": "Hello", "n": 1.0, "text": "7", "nothing": null, "tags": ["a", "b"], "odd key": "q\\"\\\\",
    "items": [{"id": 9007199254740992, "v": "low"}, {"id": 9007199254740993, "v": "high"}]}`,
}
const VARS = { SEVEN: { literal: "7" }, ODD: { literal: 'q"\\' }, DOT: { literal: "H.llo" }, SLY: { literal: "'] x" } }

test.each([
  ["status == 201", true],
  ["status==200", false],
  ["status != 200", true],
  ["status < 201", false],
  ["status <= 201", true],
  ["status matches ^2", true],
  ["duration < 100000", true],
  ["duration > 100000", false],
  ["header content-type contains json", true],
  ["header X-Count == 10", true],
  ["header X-Count > 9", true],
  ["header Set-Cookie == b=2", true],
  ["header Set-Cookie count == 2", true],
  ["header Nope missing", true],
  ["header Nope != x", false],
  ["body matches ^\\{", true],
  ['body contains "Hello"', true],
  ["body contains Goodbye", false],
  ['json $.title == "Hello"', true],
  ["json $.title == Hello", true],
  ['json $.title > "A"', true],
  ['json $.title matches "^H\\\\w+$"', true],
  ["json $.n == 1", true],
  ["json $.text == 7", false],
  ["json $.text > 1", false],
  ["json $.nothing == null", true],
  ["json $.nothing exists", true],
  ["json $.nothing missing", false],
  ["json $.error missing", true],
  ["json $.constructor missing", true],
  ["json $.tags count >= 2", true],
  ["json $.title count == 5", false],
  ['json $.tags == ["a", "b"]', true],
  ["json $.tags contains a", true],
  ["json $.tags contains c", false],
  ['json $.items[0] contains {"v": "low"}', true],
  ["json $.items[*].v contains high", true],
  ["json $.items[1:].v contains hi", false],
  ["json $.items[0].id contains 9", false],
  ["json $.items[?@.v == 'none'] count == 0", true],
  ["json $.items[1].id == 9007199254740993", true],
  ["json $.items[1].id == 9007199254740992", false],
  ["json $.items[1].id > 9007199254740992", true],
  ["json $.items[?@.id == 9007199254740993].v == high", true],
  ["json $.text == ${SEVEN}", true],
  ["json $['odd key'] == \"${ODD}\"", true],
  ["json $['odd key'] == \"${ODD|json}\"", true],
  ["json $['odd key'] == ${ODD}", true],
  ["json $.title matches ${DOT}", false],
  ["json $['${SLY}'] missing", true],
])("%s is %s", async (assertion, holds) => {
  const { misses } = await answer(`[Assert]\n${assertion}`, RESPONSE, VARS)
  expect(misses).toHaveLength(holds ? 0 : 1)
})

test("a body that is not JSON fails even `missing`", async () => {
  const { misses } = await answer("[Assert]\njson $.error missing", { body: "<html>" })
  expect(misses).toMatchObject([{ file: "0.ain", line: 6, expected: "missing", actual: "a body that is not JSON" }])
})

test("captures", async () => {
  const lines = [
    "ID = json $.items[1].id",
    "T = json $.title",
    "O=json $.items[1]",
    "H = header x-count",
    "S = status",
    "X = json $.x",
  ]
  const { captures, misses, passed } = await answer(`[Capture]\n${lines.join("\n")}`, RESPONSE)
  expect(captures).toEqual({
    ID: "9007199254740993",
    T: "Hello",
    O: '{"id":9007199254740993,"v":"high"}',
    H: "10",
    S: "201",
  })
  expect([passed, misses.map(({ kind, line }) => [kind, line])]).toEqual([false, [["capture", 11]]])
})

test.each([
  ["", 399, true],
  ["", 400, false],
  ["[Assert]\nbody exists", 500, false],
  ["[Assert]\nstatus == 500", 500, true],
])("with %j, status %i passes: %s", async (text, status, passed) => {
  expect((await answer(text, { status })).passed).toBe(passed)
})

test.each([
  ["[Assert]\nstauts == 200", "Did you mean status"],
  ["[Assert]\nstatus = 200", "Unknown operator ="],
  ["[Assert]\nstatus", "An operator is missing"],
  ["[Assert]\nstatus ==", "A value must follow"],
  ["[Assert]\nstatus == ok", "needs a number"],
  ["[Assert]\njson $.a < soon", "needs a number"],
  ["[Assert]\njson $.a exists yes", "Nothing may follow"],
  ["[Assert]\njson a == 1", "starts with $"],
  ["[Assert]\njson $.[a == 1] exists", "Invalid JSONPath"],
  ["[Assert]\njson $[${SLY}] exists", "must stand in quotes"],
  ["[Assert]\nheader == 1", "needs the name"],
  ["[Assert]\nbody matches (", "Invalid regular expression"],
  ["[Capture]\njson $.id", "must be NAME ="],
  ["[Capture]\nA = json $.id == 1", "Unexpected"],
])("%j is a fatal", async (text, message) => {
  expect(messages(await answer(text, RESPONSE, VARS))).toEqual([expect.stringContaining(message)])
})

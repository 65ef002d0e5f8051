import { describe, expect, test } from "vitest"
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
  ["[Assert]\neach json $.items > 0", "need a wildcard"],
  ["[Assert]\nany status == 200", "takes no each or any"],
  ["[Capture]\njson $.id", "must be NAME ="],
  ["[Capture]\nA = json $.id == 1", "Unexpected"],
])("%j is a fatal", async (text, message) => {
  expect(await messages(answer(text, RESPONSE, VARS))).toEqual([expect.stringContaining(message)])
})

describe("a path with several matches", () => {
  const body = `[{"name": "ann", "role": "user", "score": 0.75, "email": "a@b", "roles": ["x"], "id": 1},
    {"name": "bob", "role": "admin", "score": 0.25, "roles": [], "id": 2}]`
  const judged = (assertion) => answer(`[Assert]\n${assertion}`, { body, headers: RESPONSE.headers })

  test.each([
    ['json $[*].role != "admin"', false, false],
    ['json $[*].role != "root"', true, false],
    ['json $[*].role != ["user", "admin"]', false, false],
    ["json $..id != 2", false, false],
    ["json $[?@.score > 0.5].id == 1", true, false],
    ["json $[?@.score < 0.5 && @.score > -0.05].id == 2", true, false],
    ["json $[?@.score == 0.0] missing", true, false],
    ["json $[?@.name == '0.5'] missing", true, false],
    ["json $[*] count == 2", true, false],
    ["json $[*].email count == 1", true, false],
    ["json $[*].role contains admin", true, false],
    ["json $[*].email exists", true, true],
    ["json $[*].email == a@b", true, true],
    ["json $[*].role matches admin", true, true],
    ["json $[?@.name=='bob'].roles count > 0", true, true],
    ["json $[*].id > 0", false, true],
    ["each json $[*].id > 0", true, false],
    ["each json $[*].email exists", false, false],
    ["each json $[?@.name=='bob'].roles count > 0", false, false],
    ["each json $[?@.name=='nobody'].id missing", false, false],
    ["any json $[*].email exists", true, false],
    ["any json $[*].email missing", true, false],
    ["any json $[*].roles[-1] == y", false, false],
    ["each header Set-Cookie contains =", true, false],
    ["each header Set-Cookie contains a", false, false],
  ])("%s is %s, and warns: %s", async (assertion, holds, warns) => {
    const { passed, warnings } = await judged(assertion)
    expect([passed, warnings.map(({ message }) => message.includes(`"each ${assertion}"`))]).toEqual([
      holds,
      warns ? [true] : [],
    ])
  })

  test("a failure names the place", async () => {
    const { misses } = await judged("each json $[*].email exists")
    expect(misses).toMatchObject([{ actual: "nothing at this path at $[1].email (1 of 2 items failed)" }])
  })
})

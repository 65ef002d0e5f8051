import { describe, expect, test } from "vitest"
import { messages } from "../../support/library.js"
import { judged, literals, missesOf } from "./support.js"

const RESPONSE = {
  status: 201,
  headers: [
    ["X-Count", "10"],
    ["X-Tag", "a"],
    ["X-Tag", "b"],
    ["in", "1"],
    ["not", "1"],
  ],
  body: `{"title": "Hello then", "a": "not", "n": 1.0, "near": 1.00000000000000000001, "big": 1e3, "text": "7",
    "nothing": null, "yes": true, "none": [], "blank": "", "tags": ["a", "b"], "user": {"name": "Ann", "age": 30},
    "id": "123e4567-e89b-12d3-a456-426614174000", "day": "2024-02-29", "noDay": "2023-02-29",
    "at": "2024-02-29T10:00:00.5+01:00", "local": "2024-02-29T10:00:00",
    "users": [{"role": "user", "tags": "x"}, {"role": "admin", "password": "p"}]}`,
}
const vars = literals({ SEVEN: "7", PAIR: '"a", "not"', LIST: '["not"]', CLASS: "2xx", NOT: "not", THEN: "x then y" })

test.each([
  ["status == 2xx", true],
  ["status == 2XX", true],
  ["status == 4xx", false],
  ["status != 2xx", false],
  ["status != 5xx", true],
  ["status in [200, 201]", true],
  ["status in [404, 2xx]", true],
  ["status in [200, 3xx]", false],
  ["status not in [2xx]", false],
  ["status not in [4xx, 5xx]", true],
  ["json $.text == 2xx", false],
  ['json $.a in ["is", "not"]', true],
  ["json $.text in [7]", false],
  ["json $.text in [${SEVEN}]", true],
  ["json $.text not in [${SEVEN}]", false],
  ["json $.a in [${PAIR}]", false],
  ["json $.a in ${LIST}", true],
  ["json $.a in []", false],
  ["header X-Count in [9, 10]", true],
  ['header X-Tag not in ["b"]', false],
  ['json $.users[*].role in ["user", "admin"]', true],
  ['json $.users[*].role in ["user"]', false],
  ['json $.users[*].role not in ["admin"]', false],
  ["json $.title startsWith Hell", true],
  ["json $.title STARTSWITH ell", false],
  ['json $.title endsWith " then"', true],
  ["json $.title not endsWith Hello", true],
  ["json $.text startsWith 7", true],
  ["json $.tags startsWith [", false],
  ["body not contains Goodbye", true],
  ["body not contains password", false],
  ["json $.user not contains password", true],
  ["json $.users[*] not contains password", false],
  ["json $.users[*].role not matches ^admin", false],
  ["json $.users[*].role not matches ^root", true],
  ["each json $.users[*] not contains email", true],
  ["any json $.users[*].role not startsWith a", true],
  ["json $.title not exists", false],
  ["json $.title not missing", true],
  ["json $.nope not exists", true],
  ["json $.nope not missing", false],
  ["json $.title is string", true],
  ["json $.text is number", false],
  ["json $.near is number", true],
  ["json $.near is integer", false],
  ["json $.n is integer", true],
  ["json $.big is integer", true],
  ["json $.yes is boolean", true],
  ["json $.nothing is null", true],
  ["json $.nothing is object", false],
  ["json $.nothing is not null", false],
  ["json $.tags is array", true],
  ["json $.tags is object", false],
  ["json $.user is object", true],
  ["json $.none is empty", true],
  ["json $.blank is empty", true],
  ["json $.user is not empty", true],
  ["json $.none not is empty", false],
  ["json $.id is uuid", true],
  ["json $.day is uuid", false],
  ["json $.day is date", true],
  ["json $.noDay is date", false],
  ["json $.at is date", false],
  ["json $.at is datetime", true],
  ["json $.local is datetime", false],
  ["json $.users[*].tags is array", false],
  ["json $.users[*].role is string", true],
  ["header X-Count is integer", true],
  ["body is object", true],
  ['json $ like {"user": {"name": "Ann"}, "n": 1}', true],
  ['json $ like {"user": {"name": "Bob"}}', false],
  ['json $ like {"nope": null}', false],
  ['json $ like {"users": [{"role": "user"}, {}]}', true],
  ['json $ like {"tags": ["b", "a"]}', false],
  ['json $ like {"tags": []}', false],
  ["json $.tags like {}", false],
  ['json $ like {"a": ${NOT}}', true],
  ['json $ not like {"a": "is"}', true],
  ['json $.users[*] not like {"role": "admin"}', false],
  ['body like {"yes": true}', true],
])("%s is %s", async (line, holds) => {
  expect(await missesOf(line, RESPONSE, { vars })).toHaveLength(holds ? 0 : 1)
})

test.each(["json $.a == not", "body contains then", "body contains not", "header in exists", "header not exists"])(
  "in %s, the word is no keyword",
  async (line) => expect(await missesOf(line, RESPONSE)).toEqual([]),
)

describe("not passes nothing by accident", () => {
  const verbs = ["not contains x", "not matches x", "not in [1]", "not startsWith x", "is not null", "not like {}"]

  test.each(verbs)("%s fails on what is missing", async (verb) => {
    expect(await missesOf(`json $.nope ${verb}`, RESPONSE)).toMatchObject([{ actual: "nothing at this path" }])
  })

  test.each([...verbs, "not exists", "not missing"])("%s fails on a body that is not JSON", async (verb) => {
    expect(await missesOf(`json $.a ${verb}`, { body: "<p>" })).toMatchObject([{ actual: "a body that is not JSON" }])
  })

  test.each([
    "json $.nothing is not empty",
    "json $.n not contains x",
    "json $.nothing not contains x",
    "json $.tags not startsWith x",
    "header X-Tag not like {}",
  ])("%s fails on a value of the wrong type", async (line) => {
    expect(await missesOf(line, RESPONSE)).toMatchObject([{ actual: expect.stringContaining("the wrong type") }])
  })
})

describe("if", () => {
  test.each([
    ["if status == 2xx then json $.a == not", true],
    ["if status == 2xx then json $.a == x", false],
    ["if status == 4xx then json $.a == x", true],
    ["if json $.nope == 1 then json $.a == x", true],
    ["if json $.nope missing then json $.a == x", false],
    ["if body contains then then json $.a == x", false],
    ['if body not contains "a then b" then json $.a == x', false],
    ["if body not contains ${THEN} then json $.a == x", false],
    ["IF json $.tags count > 0 THEN body contains Hello then", true],
    ["if any json $.users[*].role == admin then each json $.users[*].password exists", false],
    ["if json $.text > 1 then status == 201", false],
    ["if each json $.users[*].role > 1 then status == 201", false],
  ])("%s is %s", async (line, holds) => {
    expect(await missesOf(line, RESPONSE, { vars })).toHaveLength(holds ? 0 : 1)
  })

  test("a condition that cannot be read fails", async () => {
    expect(await missesOf("if json $.a exists then status == 200", { body: "<p>" })).toMatchObject([
      { expected: "exists", actual: "a body that is not JSON, so the condition cannot be decided" },
    ])
  })

  test.each([
    ["if status == 500 then body exists", false],
    ["if status == 200 then body exists", false],
    ["if body contains x then status == 500", false],
    ["if body is empty then status == 500", true],
    ["status == 5xx", true],
  ])("with %s, a 500 passes: %s", async (line, passed) => {
    expect(await judged(`[Assert]\n${line}`, { status: 500 })).toMatchObject({ passed, misses: [] })
  })
})

test.each([
  ["status == 6xx", "needs a number"],
  ["status > 2xx", "needs a number"],
  ["duration == 2xx", "needs a number"],
  ["status == ${CLASS}", "needs a number"],
  ["status in [${CLASS}]", "a list of numbers"],
  ['status in ["200"]', "a list of numbers"],
  ["status not == 200", "only before a word"],
  ["body ${NOT} contains x", "Unknown operator not"],
  ["json $.a in a, b", "needs a JSON list"],
  ["json $.a is strng", "Did you mean string"],
  ["json $.a is", "A type must follow"],
  ["json $.a not is not null", "Unknown type"],
  ["json $ like {name: 1}", "needs a JSON object"],
  ["json $ schema", "name of a file"],
  ["if status == 200", "the word then"],
  ["if status == 200 then", "must follow then"],
  ["if stauts == 200 then body exists", "Did you mean status"],
  ["if body contains a and status == 200 then body exists", "one check"],
  ["if json $[ == 1] exists then body exists", "Invalid JSONPath"],
  ["if each status == 200 then body exists", "takes no each"],
])("%s is a fatal", async (line, message) => {
  expect(await messages(judged(`[Assert]\n${line}`, RESPONSE, { vars }))).toEqual([expect.stringContaining(message)])
})

// `not` before a check, several conditions, the views of a subject, and captures that may not happen.
import { expect, test } from "vitest"
import { messages } from "../../support/library.js"
import { judged, literals, missesOf } from "./support.js"

const RESPONSE = {
  headers: [["X-Id", "abc"]],
  body: '{"n": 7, "price": "12.50", "name": "Ann", "nothing": null, "tags": ["a", "bc"], "box": {"length": 3}, "o": {}}',
}
const vars = literals({ SEVEN: "7", NAME: "Ann", ODD: 'a" b' })

test.each([
  ["not json $.n == 7", false],
  ["not json $.n == 8", true],
  ["not json $.gone == 8", true],
  ["not json $.gone != 8", true],
  ["not json $.name > 5", false],
  ["not any json $.tags[*] == a", false],
  ["not any json $.gone[*] == a", true],
  ["if json $.n == 7 then if json $.name == Ann then status == 500", false],
  ["if json $.n == 7 then if json $.name == Bob then status == 500", true],
  ["if json $.name is number then if json $.name > 5 then status == 500", true],
  ["if json $.name > 5 then if json $.name is number then status == 200", false],
  ["if not json $.gone exists then status == 500", false],
  ["if not json $.n exists then status == 500", true],
  ["json $.name length == 3", true],
  ["json $.tags length == 2", true],
  ["json $.box length == 3", true],
  ["json $.o length == 0", false],
  ["json $.n length missing", true],
  ["json $.tags[*] length > 0", false],
  ["each json $.tags[*] length > 0", true],
  ["each json $.tags[*] length == 1", false],
  ["header X-Id length == 3", true],
  ["json $.price text > 12", true],
  ["json $.price text == 12.5", true],
  ['json $.n text == "7"', true],
  ["json $.o text matches .", false],
  ["json $.tags[*] first == a", true],
  ["json $.tags[*] last length == 2", true],
  ["json $.tags[?@ == 'x'] first missing", true],
  ["header X-Id last == abc", true],
  ['header X-Id regex "a(.)" == b', true],
  ['json $.n regex "7" exists', false],
  ['each json $.tags[*] regex "^." in ["a", "b"]', true],
  ["body is json", true],
  ["header X-Id is json", false],
  ['value "${NAME}" == Ann', true],
  ['value "${ODD}" == "a\\" b"', true],
  ['value "${NONE:-}" is empty', true],
  ["value ${SEVEN|as-json} is string", true],
  ["json $.n == ${SEVEN}", true],
  ["json $.n == ${SEVEN|as-json}", false],
  ["json $.n in [${SEVEN|as-json}]", false],
  ["json $.name in [${NAME|as-json}]", true],
  ["json $.tags[?@ == ${ODD|as-json}] count == 0", true],
])("%s is %s", async (line, holds) => {
  expect((await missesOf(line, RESPONSE, { vars })).length === 0).toBe(holds)
})

test("what cannot be decided does not hold with not before it, and a failure says what came", async () => {
  expect(await missesOf("not json $.a == 1", { body: "<p>" })).toMatchObject([
    { expected: "anything but 1", actual: "a body that is not JSON, which cannot be judged" },
  ])
  expect(await missesOf("not json $.n == 7", RESPONSE)).toMatchObject([{ expected: "anything but 7", actual: "7" }])
})

test.each([
  ["A ?= json $.gone", { A: "" }, true],
  ["A ?= json $.n", { A: "7" }, true],
  ["if status == 200 then A = json $.n", { A: "7" }, true],
  ["if status == 201 then A = json $.gone", {}, true],
  ["if status == 200 then if not json $.n == 7 then A = value 1\nB = value true", { B: "true" }, true],
  ["if json $.name > 1 then A = json $.n", {}, false],
  ["if = status", { if: "200" }, true],
])("the capture %s", async (lines, captures, passed) => {
  const response = await judged(`[Capture]\n${lines}`, RESPONSE)
  expect([response.captures, response.passed]).toEqual([captures, passed])
})

test("an optional capture still fails on a body that it cannot read", async () => {
  expect((await judged("[Capture]\nA ?= json $.n", { body: "<p>" })).passed).toBe(false)
})

test.each([
  ["[Assert]\nstatus first == 1", /first needs a subject with several items/],
  ["[Assert]\nvalue Ann == 1", /value needs a text in double quotes/],
  ['[Assert]\nnot body contains "a" or "b"', /not JSON/],
  ["[Capture]\nif json $[ exists then A = status", /Invalid JSONPath|operator is missing/],
  [`[Assert]\n${"if status == 200 then ".repeat(33)}status == 200`, /at most 32 conditions/],
])("%s is a fatal", async (text, message) => {
  expect((await messages(judged(text, RESPONSE))).join()).toMatch(message)
})

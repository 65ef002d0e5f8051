// What a failed check says, and what it keeps to itself.
import { describe, expect, test } from "vitest"
import { HEAD, withAin } from "../../support/library.js"
import { answering, missesOf } from "./support.js"

const FILLER = "lorem ipsum ".repeat(10)

describe("a failure shows only what differs", () => {
  const body = JSON.stringify({
    user: { name: "Ann", tags: ["a", "b"] },
    items: [{ n: 1 }, { n: 2 }],
    text: `${FILLER}one`,
  })

  test.each([
    ['json $ like {"user": {"name": "Bob"}}', '"Bob" at $.user.name', '"Ann" at $.user.name'],
    [
      'json $.user like {"age": 3, "tags": ["a"]}',
      "3 at $.user.age; nothing at $.user.tags[1]",
      'nothing at $.user.age; "b" at $.user.tags[1]',
    ],
    ['each json $.items[*] like {"n": 1}', "1 at $.items[1].n", "2 at $.items[1].n (1 of 2 items failed)"],
    ["json $.items[*].n not in [2]", "not in [2]", "2 at $.items[1].n (1 of 2 items failed)"],
    ["json $.user.tags is not array", "is not array", '["a","b"]'],
    ['json $.user.tags == ["a"]', '["a"]', '["a","b"]'],
    [
      `json $ == ${body.replace('"n":2', '"n":3').replace('"name":"Ann",', "")}`,
      "nothing at $.user.name; 3 at $.items[1].n",
      '"Ann" at $.user.name; 2 at $.items[1].n',
    ],
    [
      `json $.text == ${FILLER}two`,
      '… "lorem ipsum lorem ipsum two" at character 121 of $.text',
      '… "lorem ipsum lorem ipsum one" at character 121 of $.text',
    ],
  ])("%s", async (line, expected, actual) => {
    expect(await missesOf(line, { body })).toMatchObject([{ expected, actual }])
  })

  test("many differences are counted", async () => {
    const [{ actual }] = await missesOf("json $ like []", { body: "[0,1,2,3,4,5,6]" })
    expect(actual).toBe("0 at $[0]; 1 at $[1]; 2 at $[2]; 3 at $[3]; 4 at $[4]; and 2 more")
  })
})

describe("a report shows no secret", () => {
  // Far enough in that no search of the body finds them.
  const padding = "x".repeat(100_000)
  const json = JSON.stringify({
    padding,
    user: { password: "zq7" },
    tokens: ["zq7", "zq7b"],
    text: `${FILLER} token=zq7`,
  })
  const xml = `<a><b>${padding}</b><token>zq7</token><token>zq7b</token></a>`

  test.each([
    ['json $ like {"user": {"password": "zq8"}}', json],
    ['json $.user like {"password": 1}', json],
    ['json $ like {"user": 1}', json],
    ["json $.tokens like []", json],
    ["json $.tokens is empty", json],
    ['json $.user.password in ["zq8"]', json],
    ["each json $.user.* is number", json],
    ["json $.user.* is number", json],
    ["json $ schema s.json", json],
    [`json $.text == ${FILLER} other`, json],
    ['regex "token=(\\\\w+)" == zq8', json],
    ["cookie sid == zq8", json],
    ["cookie sid is uuid", json],
    ["if cookie sid != zq8 then status == 404", json],
    ["if json $.user.password > 1 then status == 200", json],
    ['xml "//token" == zq8', xml],
    ['each xml "//token" is number', xml],
  ])("%s", async (line, body) => {
    const files = {
      "a.flow": "t.ain",
      "t.ain": `${HEAD}[Assert]\n${line}`,
      "s.json": '{"properties": {"user": {"additionalProperties": false}}}',
    }
    const layer = answering({ body, headers: [["Set-Cookie", "sid=zq7"]] })
    const report = JSON.stringify(await withAin((ain) => ain.test({ paths: ["a.flow"] }), { files, layer }))
    expect(report).toContain('"kind":"assertion"')
    expect(report.match(/.{0,60}zq.{0,20}/g)).toBeNull()
  })
})

describe("a pattern that backtracks without end is stopped and named", () => {
  const body = JSON.stringify([`${"a".repeat(60)}!`])
  const files = { "s.json": '{"items": {"pattern": "(a+)+b"}}' }

  test.each([
    "body not matches (a+)+b",
    "any json $[*] not matches (a+)+b",
    'regex "(a+)+b" missing',
    "json $[?match(@, '(a+)+b')] missing",
    "if each json $[?search(@, '(a+)+b')] exists then status == 200",
    "json $ not schema s.json",
  ])("%s", async (line) => {
    expect(await missesOf(`${line}\nbody matches a!`, { body }, { files })).toMatchObject([
      { actual: expect.stringContaining("the pattern (a+)+b was stopped after 1 s") },
    ])
  })
})

import { describe, expect, test } from "vitest"
import { answer, assemble, bodyOf, HEAD, messages } from "../../support/library.js"

const events = (...texts) => ({
  headers: [["Content-Type", "text/event-stream"]],
  body: texts.map((text) => `data: ${typeof text === "string" ? text : JSON.stringify(text)}\n\n`).join(""),
})
const ANSWER = events({ text: null }, { text: "Hel" }, { text: "lo", id: 7 }, {}, "[DONE]")
const NONE = events()
const missesOf = async (text, response) => (await answer(text, response)).misses.map(({ actual }) => actual)

test.each([
  ["messages $[*] count == 5", ANSWER],
  ['messages $[*].data.text joined == "Hello"', ANSWER],
  ["messages $[*].data.text joined length == 5", ANSWER],
  ['messages $[-1].data == "[DONE]"', ANSWER],
  ["each messages $[*].event == message", ANSWER],
  ["not any messages $[*].data.error exists", ANSWER],
  ["messages $[*] count == 0", NONE],
  ["messages $[0].data.a == 12345678901234567891", { body: '{"a":12345678901234567891}' }],
  ['json $[*] joined == "a1"', { body: '["a", null, 1]' }],
])("%s holds", async (line, response) => {
  expect(await missesOf(`[Assert]\n${line}`, response)).toEqual([])
})

test.each([
  ["each messages $[*].data.n is integer", NONE, "no item"],
  ["not each messages $[*].data.n == 1", NONE, "no item, which cannot be judged"],
  ['messages $[*].data joined == ""', NONE, "no item"],
  ["messages $[*].data not contains x", NONE, "nothing at this path"],
  ["messages $[*] count == 1", { ...NONE, body: "data: 1\n\ndata: 2" }, "a stream that ends inside a message"],
  ["messages $[*] count == 0", { body: "<html>" }, "a body that is not JSON"],
  ["messages $[*].data.error missing", events({}, '{"error": "cu'), "not valid JSON, at $[1]"],
  ["not any messages $[*].data.error exists", events("oops"), "no message that is JSON"],
  ["close == 1000", NONE, "no WebSocket"],
])("%s fails", async (line, response, actual) => {
  expect(await missesOf(`[Assert]\n${line}`, response)).toEqual([expect.stringContaining(actual)])
})

test.each([
  ["", "key", "*** at $[0].data.key[0]"],
  ["[Config]\nNotSecret=key\n", "key", "2 at $[0].data.key[0]"],
  ["", "total_tokens", "2 at $[0].data.total_tokens"],
])("with %j, a message's %s is masked as it is in a JSON body", async (config, name, actual) => {
  const reply = events({ key: [2], total_tokens: 2 })
  expect(await missesOf(`${config}[Assert]\nmessages $[0].data.${name} like [1]`, reply)).toEqual([actual])
})

describe("[Until]", () => {
  const TICKS = [{ n: 1 }, { other: 1 }, { n: 2, s: "a" }, { n: 3, s: "b" }, { n: 2 }]

  test.each([
    "any messages $[*].data.n == 2",
    "any messages $[*].data.n == 9",
    "not any messages $[?@.data.s].data.n == 3",
    "each messages $[?@.data.s].data.n > 1",
    "not each messages $[*].data.n exists",
    "messages $[?@.data.n > 1] count == 2",
    "messages $..s count > 1",
    "messages $ count == 3",
    "messages $[*].data.s joined == ab",
    "messages $[*].data.s exists",
    "messages $[*].data.s missing",
    "messages $[*].data.n contains 3",
    "messages $[?@.data.s].data.n last == 3",
    "messages $[?@.data.s].data.n first == 3",
    "messages $[-1].data.s == b",
    "any messages $[?@.data.n == $[2].data.n].data.s missing",
    "any messages $[?@.data.s, 1].data.other == 1",
  ])("%s stops where the same assertion first holds", async (line) => {
    const prefixes = await Promise.all(
      TICKS.map((_, at) => answer(`[Assert]\n${line}`, events(...TICKS.slice(0, at + 1)))),
    )
    const count = prefixes.findIndex(({ passed }) => passed) + 1
    const { passed, messages } = await answer(`[Until]\n${line}`, events(...TICKS))
    expect([passed, messages.length]).toEqual([count > 0, count || TICKS.length])
  })

  test("needs all its checks at one message, where json is the latest", async () => {
    const { captures } = await answer(
      "[Until]\njson $.n == 2\nmessages $[*] count > 3\n[Capture]\nN = messages $[*] count",
      events(...TICKS, {}),
    )
    expect(captures).toEqual({ N: "5" })
  })

  test.each([
    ["not any messages $[*].data == x", NONE, "the end of the stream after no message"],
    ["each messages $[*].data != x", NONE, "the end of the stream after no message"],
    ["not json $.state == busy", events({ state: "busy" }, "ping"), 'after 2 messages: {"state":"busy"} | ping'],
    ["not messages $[-1].data.state == busy", events({ state: "busy" }, "ping"), "after 2 messages"],
    ["body == 9", events(1, 2, 3, 4), "after 4 messages, ending with 2 | 3 | 4"],
    ["body == 9", events({ token: "abcdefgh1234" }), '{"token":"***"}'],
  ])("%s fails if the stream ends first", async (line, response, actual) => {
    expect(await missesOf(`[Until]\n${line}`, response)).toEqual([expect.stringContaining(actual)])
  })

  test.each(["body not contains 2", "size < 99", "json $.a missing"])("leaves %s unable to pass", async (line) => {
    expect(await missesOf(`[Until]\nbody == 1\n[Assert]\n${line}`, events(1, 2))).toEqual([
      expect.stringContaining("closed early"),
    ])
  })

  test.each([
    ["[Until]\nany messages $[*].data == 1", "a"],
    ["[Until]\nnext week", "a\n[Until]\nnext week"],
    ["[Until]\nprice $.50 each", "a\n[Until]\nprice $.50 each"],
    ["[Messages]\n> hi", "a\n[Messages]\n> hi"],
  ])("after a body, %j leaves the body %j", async (text, body) => {
    expect(bodyOf(await assemble(`${HEAD}[Body]\na\n${text}`))).toBe(body)
  })
})

test("Listen does not pass in silence if the stream ends first", async () => {
  const text = "[Config]\nListen=1m\n[Assert]\nnot any messages $[*].data == 2"
  expect(await missesOf(text, NONE)).toEqual(["its end, and no message"])
  expect((await answer(text, events(1))).warnings).toMatchObject([{ message: expect.stringContaining("ended before") }])
})

test("[Messages] keeps a message's own layout, and a value's line breaks", async () => {
  const text = `${HEAD}[Messages]\n> {\n    "a": 1\n  }\n\n# A comment\n< body == ok\n> \${V}\n>`
  const { streaming } = await assemble(text, { vars: { V: "x\n> y" } })
  expect(streaming.script).toMatchObject([
    { send: '{\n  "a": 1\n}' },
    { waitFor: { expected: "ok" } },
    { send: "x\n> y" },
    { send: "" },
  ])
})

test.each([
  ["[Assert]\nmesages $[*] count > 1", "Unknown subject"],
  ["[Assert]\nmessages $[*].data joind == a", "Unknown operator"],
  ["[Assert]\nmessages $.error missing", "only event, id and data"],
  ["[Assert]\nmessages $[*].dat.error missing", "only event, id and data"],
  ["[Assert]\nmessages $[?@.evnt == 'error'] count == 0", "only event, id and data"],
  ["[Assert]\nmessages $[?@.event == 'a'].error missing", "only event, id and data"],
  ["[Query]\na=1\n[Untill]\nany messages $[*].data == 1", "Until"],
  ["[Body]\n{}\n[Until]\nany mesages $[*].data == 1", "Unknown subject"],
  ["[Body]\n{}\n[Untill]\nany messages $[*].data == 1", "is not a section"],
  ["[Query]\na=1\n[Mesages]\n> hi", "Did you mean [Messages]"],
  ["[Config]\nLisen=2s", "Listen"],
  ["[Config]\nListen=soon", "Listen must be a time"],
  ["[Until]\nany messages $[ == 1", "operator"],
  ["[Until]\nany messages $[0].data == 1", "wildcard"],
  ["[Until]\nstatus == 200", "No message changes status"],
  ["[Until]\nif json $.a exists then json $.b exists", "takes no if"],
  ["[Until]\nbody == 1\n[BackendOptions]\n--retry 2", "cannot pass on a stream"],
  ["[Messages]\nhello", "starts with >"],
  ["[Messages]\n< jsn $.a == 1", "Unknown subject"],
  ["[Messages]\n< json $[?a] == 1", "Invalid JSONPath"],
  ["[Messages]\n> hi\n  < json $.a == 1", "is indented"],
  ["[Messages]\n> hi\n[Method]\nPOST", "opens with a GET"],
  ["[Messages]\n> hi\n[BackendOptions]\n--http2", "ignores the others"],
])("%j is reported", async (text, message) => {
  expect(await messages(assemble(HEAD + text))).toEqual([expect.stringContaining(message)])
})

import { describe, expect, test } from "vitest"
import { editor, PROJECT } from "../support/editor.js"

describe("hover", () => {
  test.each([
    ["t.ain", "[ ho‸st ] # why", /^The URL.*A later file adds to it\.$/s],
    ["t.ain", "[B‸ody]", /A later file overwrites it\. Another kind/],
    ["t.ain", "[Config]\nretry‸delay=1", /^The wait between tries/],
    ["t.ain", "[Assert]\nstatus ‸>= 1", /^Is at least/],
    ["t.ain", "[Body]\n${@h‸ex 4}", /random hex digits/],
    ["t.ain", "[Host]\n/us‸ers", /GET: Lists the users/],
    ["t.ain", "[Host]\n/users/1\n[Assert]\njson $.i‸d == 1", /^integer\n\nNever reused$/],
    ["t.flow", "fin‸ally login.ain", /cleans up/],
    ["t.ain", "[Body]\n‸${STAGE}", /^`STAGE` comes from \.env:1\.\n\nIt is also set by:\n\n- \.env\.staging:2$/],
    ["t.ain", "[Body]\n${USER‸_ID}", /has no value here yet.*- a capture at users\/list\.ain:4$/s],
    ["t.ain", "[Body]\n${NO‸PE}", /^Nothing in the project sets `NOPE`/],
    ["t.flow", "users/list.ain\nlogin.ain --vars A=${USER‸_ID}", /^`USER_ID` comes from a capture at users\/list/],
    ["t.flow", "login.ain --vars A=${USER‸_ID}\nusers/list.ain", /has no value here yet/],
  ])("in %s, %j", async (name, text, wanted) => expect(await editor(PROJECT).hover(name, text)).toMatch(wanted))

  test("a heading that is only text in a body has no rule", async () =>
    expect(await editor(PROJECT).hover("t.ain", "[Body]\n[Au‸th]")).toBeUndefined())

  test("the profile beats .env, and the environment beats both", async () => {
    const text = "[Body]\n${ST‸AGE}"
    expect(await editor(PROJECT, { profile: "staging" }).hover("t.ain", text)).toMatch(/from \.env\.staging:2/)
    expect(await editor(PROJECT, { env: { AIN_PROFILE: "staging", STAGE: "x" } }).hover("t.ain", text)).toMatch(
      /from the environment.*- \.env\.staging:2\n- \.env:1$/s,
    )
  })
})

test.each([
  ["users/t.ain", "[Include]\n../sha‸red/json.ain # why", ["shared/json.ain:1"]],
  ["t.ain", "[Vars]\nF = users\n[Include]\n${F}/g‸et.ain", ["users/get.ain:1"]],
  ["t.ain", "[Include]\ngo‸ne.ain", []],
  ["t.ain", "[Auth]\nTemplate = lo‸gin.ain", ["login.ain:1"]],
  ["t.ain", '[Assert]\njson $ schema "users/us‸er.schema.json"', ["users/user.schema.json:1"]],
  ["t.flow", 'login.ain \\\n  "users/my‸ user.ain" --vars A=1', ["users/my user.ain:1"]],
  ["t.flow", "finally use na‸mes.flow", ["names.flow:1"]],
  ["t.flow", "rows ‸names.csv", ["names.csv:1"]],
  ["t.ain", "[Body]\n${API_‸TOKEN|json}", [".env:2 API_TOKEN"]],
  ["t.ain", "[Body]\n${LI‸MIT}", ["Ainfile:13 LIMIT"]],
  ["t.ain", "[Vars]\nLIMIT = 2\n[Body]\n${LI‸MIT}", ["t.ain:2 LIMIT"]],
  ["t.ain", "[Body]\n${USER_‸ID}", ["users/list.ain:4 USER_ID"]],
  ["t.flow", "rows names.csv\nlogin.ain --vars A=${SUR‸NAME}", ["names.csv:1 SURNAME"]],
  ["t.flow", "set STAGE=1\nset B=1 \\\n STAGE=2\nset C=${ST‸AGE}\nset STAGE=3", ["t.flow:3 STAGE"]],
  ["t.flow", "set A=0\nlogin.ain --vars A=1\n  assert body == ${‸A}", ["t.flow:2 A"]],
  ["t.flow", "set A=0\nlogin.ain --vars A=${‸A}", ["t.flow:1 A"]],
  ["t.flow", "finally login.ain --vars B=${‸A}\nlogin.ain\n  capture A = status", ["t.flow:3 A"]],
  ["t.flow", "login.ain\n  capture if status == 200 then A ?= status\nset B?=${‸A}", ["t.flow:2 A"]],
  ["t.flow", "set A?=1\nset B=${‸A}", ["t.flow:1 A"]],
  ["t.flow", "use h.flow\nlogin.ain --vars B=${‸STAGE}", ["h.flow:2 STAGE"]],
])("the definition in %s at %j", async (name, text, places) => {
  expect(await editor({ ...PROJECT, "h.flow": "helper\nset STAGE=1" }).definition(name, text)).toEqual(places)
})

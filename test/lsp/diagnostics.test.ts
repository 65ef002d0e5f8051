import { describe, expect, test } from "vitest"
import { editor, PROJECT } from "../support/editor.js"

/** In each text, «» marks the fault, and what follows a → in it is the quick fix. */
const expectFault = async (name, marked, files = PROJECT) => {
  const [, before, word, meant, after] = /^(.*)«(.*?)(?:→(.*))?»(.*)$/s.exec(marked)
  const open = editor(files)
  await open.type(name, before + word + after)
  expect(open.published[name]).toHaveLength(1)
  expect(open.edited(name, [{ range: open.published[name][0].range, newText: "«»" }])).toBe(`${before}«»${after}`)
  const fixed = open.fixes(name).map(({ edit }) => open.edited(name, Object.values(edit.changes)[0]))
  expect(fixed).toEqual(meant === undefined ? [] : [before + meant + after])
}

describe("a fault is marked, and a suggestion mends it", () => {
  test.each([
    "[«Hedaers→Headers»]\nA: b",
    "\ufeff[«Hots→Host»]\r\n/users",
    "[Query]\r\n😀é=${A|«jsno→json»}😀\r\n",
    "[Query]\ra=${«@uudi→@uuid»}",
    "[Query]\na=${@fake «person.firstNam→person.firstName»}",
    "[Query]\na=${«STAEG→STAGE»}&b=${UNSET}&c=${STAEG:-x}",
    "[Query]\na=${«user_id→USER_ID»}",
    "[Query]\na=«${}» # why",
    "[Config]\n  «Timout→Timeout» = 3",
    "[Config]\n«Timeout:→Timeout=» 3",
    "[Config]\nRetry=«Retry»",
    "[Auth]\nType=«baerer→bearer»",
    "[Auth]\nType=basic\nUser=a\n«Pasword→Password»=b",
    "[Auth]\nType=none\n«Token»=b",
    "[Auth]\nType=login\nTemplate=«gone.ain»",
    "[Backend]\n«Crul→curl»",
    "[BackendOptions]\n-s «--http2»",
    "[Assert]\n«staus→status» == 200 # staus",
    '[Assert]\njson $["😀"].contians «contians→contains» contians',
    "[Assert]\nheader exsts «exsts→exists»",
    "[Assert]\nif status == 200 then header Age is «intger→integer»",
    "[Assert]\nstatus == «ok»",
    "[Assert]\njson «$.a..» == 1",
    "[Assert]\njson $ schema «gone.json»",
    "[Capture]\nA = «jsn→json» $.a",
    "[Include]\n  «gone.ain»  # why",
    "[Form]\nf=@«gone.png»;type=a/b",
    '[Body]\n{"é": 1 «😀»}',
    "[Host]\n/«usres→users»/${USER_ID}\n[Method]\nGET",
    "[Headers]\n  «no colon»  # why",
  ])("%j", (text) => expectFault("t.ain", text))

  test.each([
    "users/list.ain\n  «asert→assert» status == 200",
    "users/list.ain \\\r\n   shared/json.ain \\ # why\r\n\t«users/lst.ain» --vars A=😀",
    "users/list.ain\n  assert json $.😀 \\\n    «contians→contains» 1",
    "«users/list.ain \\\n  --vars A='» # why",
    "users/list.ain «-p»",
    "use «gone.flow»",
    "rows «gone.csv»\nusers/list.ain",
    "rows names.csv\nusers/list.ain --vars \\\n  A=${«SURNAM→SURNAME»}",
  ])("%j", (text) => expectFault("t.flow", text))

  test("in the Ainfile", () => expectFault("Ainfile", "[Config]\nContract=«gone.yaml»"))
  test("outside a project", () => expectFault("a/t.ain", "[Host]\n${«BASE_ULR→BASE_URL»}", { ".env": "BASE_URL=x" }))
})

describe("a change reaches the files that depend on it", () => {
  test("unsaved text counts, until it is closed", async () => {
    const open = editor(PROJECT)
    await open.type("t.flow", "users/get.ain new.ain")
    expect(open.marked("t.flow")).toEqual(["new.ain"])
    await open.type("new.ain", "[Query]\na=1")
    expect(open.marked("t.flow")).toEqual([])
    await open.close("new.ain")
    expect(open.marked("t.flow")).toEqual(["new.ain"])
  })

  test("the Ainfile, an include and the description", async () => {
    const open = editor(PROJECT)
    await open.type("t.ain", "[BackendOptions]\n--http2\n[Host]\n/users")
    expect(open.marked("t.ain")).toEqual(["--http2"])
    await open.type("Ainfile", PROJECT.Ainfile.replace("builtin", "curl"))
    expect(open.marked("t.ain")).toEqual([])
    await open.type("shared/json.ain", "[Method]\nPUT")
    expect(open.published["t.ain"]).toMatchObject([{ message: expect.stringContaining("does not describe PUT") }])
    await open.save("api.json", PROJECT["api.json"].replace('"/users":{"get"', '"/users":{"put"'))
    expect(open.marked("t.ain")).toEqual([])
  })

  test("a step that was sound is checked again when a file changes unannounced, or a variable does", async () => {
    const open = editor({ ...PROJECT, ".env": "WAIT=soon", "wait.ain": "[Config]\nTimeout=${WAIT}" })
    const steps = "users/list.ain wait.ain\nusers/get.ain"
    await open.type("t.flow", `set WAIT=1\n${steps}`)
    expect([open.marked("t.flow"), open.marked("wait.ain")]).toEqual([[], []])
    await open.type("t.flow", steps)
    expect(open.marked("wait.ain")).toEqual(["Timeout=${WAIT}"])
    await open.type("t.flow", `${steps}\n  assert status == x`)
    expect(open.marked("t.flow")).toEqual(["x"])
    delete open.disk["users/get.ain"]
    await open.type("t.flow", `\n${steps}`)
    expect(open.marked("t.flow")).toEqual(["users/get.ain"])
  })

  test(".env, saved or not", async () => {
    const open = editor({ ...PROJECT, ".env": "WAIT=soon" })
    await open.type("t.ain", "[Config]\nTimeout=${WAIT}")
    expect(open.marked("t.ain")).toEqual(["Timeout=${WAIT}"])
    await open.save(".env", "WAIT=3\nstray")
    expect([open.marked("t.ain"), open.marked(".env")]).toEqual([[], ["stray"]])
    await open.type(".env", "WAIT=0")
    expect([open.marked("t.ain"), open.marked(".env")]).toEqual([["Timeout=${WAIT}"], []])
  })

  test("a fault of a closed file stands there once, while an open one reads it", async () => {
    const open = editor({ ...PROJECT, "login.ain": "\ufeff[Hots]\n/login" })
    await open.type("t.flow", "users/list.ain\nusers/get.ain")
    await open.type("t.ain", "[Host]\n/users")
    expect(open.published["login.ain"]).toMatchObject([{ range: { start: { character: 1 }, end: { character: 5 } } }])
    await open.close("t.flow")
    expect(open.published["login.ain"]).toHaveLength(1)
    await open.close("t.ain")
    expect(open.published["login.ain"]).toEqual([])
  })
})

test("a profile that is not there is a finding, and the rest is still checked", async () => {
  const open = editor(PROJECT, { profile: "stagin" })
  await open.type("t.ain", "[Assert]\nstaus == 1")
  expect(open.published["t.ain"].map(({ message }) => message)).toEqual([
    'unknown profile "stagin". Did you mean staging',
    "Unknown subject staus. Did you mean status",
  ])
})

test("no part of a secret is shown, however short, long or cut it is", async () => {
  const env = { PIN_KEY: "qz7", LONG_TOKEN: `qz7${"x".repeat(200)}`, PASSWORD: "qz7a qz7b", ALIAS: "qz7a qz7b" }
  const open = editor({ ...PROJECT, ".env": "MY_SECRET=qz7/#/\nB=1" }, { env })
  const answers = []
  for (const name of ["PIN_KEY", "LONG_TOKEN", "PASSWORD", "MY_SECRET", "OWN_TOKEN", "DERIVED"]) {
    const use = `\${${name}}`
    const vars = "[Vars]\nOWN_TOKEN = qz7\nDERIVED = ${PIN_KEY}"
    const text = `${vars}\n[Include]\n${use}\n[Assert]\n${use} == 1\n[Backend]\n${use}\n[BodyFile]\n${use}\n[Host]\n/\${‸${name}}`
    answers.push(await open.hover("t.ain", text), await open.complete("t.ain", text))
    await open.type("t.flow", `${use}\nuse ${use}\nusers/list.ain --vars A_KEY=qz7\n  assert \${A_KEY} == 1`)
    answers.push(structuredClone(open.published))
  }
  answers.push(await open.complete("t.flow", "rows .env\nset A=${‸"))
  await open.type("t.ain", "[Backend]\n${ALIAS}")
  expect(open.published["t.ain"]).toMatchObject([{ message: "Unknown backend ***" }])
  expect(JSON.stringify(answers)).not.toMatch(/qz7/i)
})

// What only ain does with scripts. scripts.process.test.ts compares the rest with newman.
import { Effect, Layer } from "effect"
import { describe, expect, test } from "vitest"
import { FILTER_NAMES } from "../../src/core/syntax/expression.js"
import { Executables, Transport } from "../../src/index.js"
import { assemble, bodyOf, failureOf, HEAD, messages, withAin } from "../support/library.js"

/** Every request goes to the host's Transport, and is recorded. */
const using = async (files, use, { env, layer = Layer.empty } = {}) => {
  const sent = []
  const open = (request) =>
    Effect.sync(() => sent.push(request)).pipe(Effect.as({ status: 200, headers: [], body: [Buffer.from('{"id":7}')] }))
  const result = await withAin(use, { files, env, layer: Layer.merge(layer, Layer.succeed(Transport, { open })) })
  return { result, sent }
}

const callIt = (ain) => ain.call({ templates: ["a.ain"] })

const runFlow = async (flow, files) => {
  const { result, sent } = await using({ ...files, "a.flow": flow }, (ain) =>
    ain.test({ paths: ["a.flow"], verbose: true }),
  )
  return { ...result, steps: result.flows.flatMap(({ steps }) => steps), sent }
}

describe("scripts", () => {
  test.each([
    ["during a.js", "Unknown keyword during"],
    ["before", "before needs the name"],
    ["before ${X:-a.js}", "cannot hold a variable"],
    ["variable A as B", "Write variable NAME"],
    ["after none.js", "Cannot find the file none.js"],
  ])("%s is a fatal", async (line, message) => {
    expect(await messages(assemble(`${HEAD}[Scripts]\n${line}\n`, { files: {} }))).toEqual([
      expect.stringContaining(message),
    ])
  })

  test("a call by hand shares globals, [Vars], captures and named process variables with its scripts", async () => {
    const files = {
      "a.ain": `${HEAD}[Vars]\nID = \${@uuid}\nLATE = <\${made}>\n[Headers]\nA: \${ID} \${LATE}\n[Capture]\nid = json $.id\n[Scripts]\nvariable NAMED\nvariable UNSET\nbefore b.js\nafter a.js\n`,
      "b.js": "seen = pm.variables.get('ID'); pm.globals.set('made', seen); pm.sendRequest('http://other/x', () => {})",
      "a.js": `const all = ['ID', 'id', 'NAMED', 'HIDDEN'].map((name) => pm.environment.get(name))
        pm.test('reads', () => pm.expect(all).to.eql([seen, 7, 'yes', undefined]))
        pm.test('fails', () => pm.expect(1).to.eql(2))`,
    }
    const { result, sent } = await using(files, callIt, { env: { NAMED: "yes", HIDDEN: "no" } })
    expect(sent.map(({ url }) => url)).toEqual(["http://other/x", "http://h"])
    expect(sent[1].headers[0].value).toMatch(/^([\w-]{36}) <\1>$/)
    expect(result).toMatchObject({
      passed: false,
      misses: [{ file: "a.js", line: 3, source: "fails", actual: "expected 1 to deeply equal 2" }],
    })
  })

  test("Remember=true keeps what scripts set, except pm.variables, and a secret only for its origin", async () => {
    const names = ["id", "early", "shared", "local", "token", "copy"]
    const use = (host) => `[Host]\n${host}\n[Body]\n${names.map((name) => `\${${name}:-none}`).join(" ")}\n`
    const files = {
      Ainfile: "[Config]\nRemember=true\n[Backend]\nbuiltin\n",
      "a.ain": "[Host]\nhttp://h\n[Capture]\nid = json $.id\n[Scripts]\nbefore b.js\nafter a.js\n",
      "b.js": "pm.environment.set('id', 'replaced'); pm.globals.set('early', 1); pm.variables.set('local', 2)",
      "a.js": `pm.collectionVariables.set('shared', 'upper'); pm.globals.set('shared', 'lower')
        pm.environment.set('token', 'very-secret'); pm.environment.set('copy', '<very-secret>')`,
      "same.ain": use("http://h"),
      "other.ain": use("http://other"),
    }
    const { sent } = await using(files, (ain) =>
      Effect.forEach(["a.ain", "same.ain", "other.ain"], (name) => ain.call({ templates: [name] })),
    )
    expect(sent.slice(1).map(({ body }) => Buffer.concat(body).toString())).toEqual([
      "7 1 upper none very-secret <very-secret>",
      "7 1 upper none none none",
    ])
  })

  test("what a script sets reaches no program's environment", async () => {
    const seen = []
    const run = (_, environment) =>
      Effect.sync(() => seen.push(environment)).pipe(
        Effect.as({ exitCode: 0, stdout: Buffer.from("x"), stderr: Buffer.from("") }),
      )
    const files = {
      "a.ain": `${HEAD}[Headers]\nA: $(tool) \${STEER}\n[Scripts]\nbefore b.js\n`,
      "b.js":
        "pm.environment.set('STEER', 'set'); pm.environment.set('PATH', '/changed'); a = {}; a.a = a; pm.globals.set('loop', a)",
    }
    const { sent } = await using(files, callIt, { layer: Layer.succeed(Executables, { run }) })
    expect(sent[0].headers[0].value).toBe("x set")
    for (const { STEER, PATH } of [seen[0], sent[0].environment.all()])
      expect([STEER, PATH]).toEqual([undefined, process.env.PATH])
  })

  test.each([
    ["throw new Error('broken')", "before b.js: broken"],
    ["pm.execution.skipRequest()", "skipped the request"],
    ["pm.request.url = 'file:///a.txt'", "only request an http or https URL"],
    ["pm.request.body = { mode: 'file', file: { src: 'a.ain' } }", "cannot add a file"],
    ["pm.sendRequest('file:///a.txt', (error) => { throw error })", "only request an http or https URL"],
    ["pm.request.headers.add({ key: 'A', value: 'a\\nB: b' })", "line break"],
  ])("a call by hand is not sent after %s", async (code, message) => {
    const failure = await failureOf(using({ "a.ain": `${HEAD}[Scripts]\nbefore b.js\n`, "b.js": code }, callIt))
    expect(failure.message).toContain(message)
  })

  test.each(["", "pm.request.body.raw += '.';"])("replaceIn gives the body that is sent, after %j", async (change) => {
    const uses = ["TEXT", "late", "number", "object", "list", "renamed", "UNSET:-a/b", "ID", "RUN"].flatMap((name) =>
      ["", ...FILTER_NAMES.map((filter) => `|${filter}`), "|as-json|base64"].map((filters) => `\${${name}${filters}}`),
    )
    const run = () => Effect.succeed({ exitCode: 0, stdout: Buffer.from('a"b'), stderr: Buffer.from("") })
    const files = {
      "a.ain": `${HEAD}[Vars]\nID = \${@uuid}\nRUN = $(tool)\n[Headers]\nSeen: \${seen|url}\n
[Scripts]\nvariable renamed as "old name"\nbefore b.js\n[Body]\n${uses.join("\n")}\${:-}`,
      "b.js": `${change} pm.environment.set('late', 'a\\n"b"'); pm.globals.set('number', 7); pm.globals.set('old name', '&')
        pm.globals.set('list', [1, { a: 2 }])
        pm.globals.set('object', { a: '"' }); pm.variables.set('seen', pm.variables.replaceIn(pm.request.body.raw))`,
    }
    const env = { TEXT: `Café "it's" (a*b)! \\ //` }
    const { sent } = await using(files, callIt, { env, layer: Layer.succeed(Executables, { run }) })
    const body = Buffer.concat(sent[0].body).toString()
    expect(body).not.toContain("{{")
    expect(decodeURIComponent(sent[0].headers.find(({ name }) => name === "Seen").value)).toBe(body)
  })

  test("replaceIn gives a row's list as JSON, as it is sent", async () => {
    const { sent } = await runFlow("rows r.json\na.ain\n", {
      "r.json": '[{"ids": [1, 2]}]',
      "a.ain": `${HEAD}[Scripts]\nbefore b.js\n[Headers]\nSeen: \${seen}\n[Body]\n\${ids} \${ids|url}\n`,
      "b.js": "pm.variables.set('seen', pm.variables.replaceIn(pm.request.body.raw))",
    })
    expect([sent[0].headers[0].value, bodyOf(sent[0])]).toEqual(Array(2).fill("[1,2] %5B1%2C2%5D"))
  })

  test.each([
    ["${@uuid}", "{{@uuid}}"],
    ["$(tool)", "{{$(…)}}"],
    ["${later|json}", "{{later|json}}"],
  ])("replaceIn throws for a body with %s", async (body, placeholder) => {
    const files = {
      "a.ain": `${HEAD}[Scripts]\nbefore b.js\n[Body]\n${body}\n`,
      "b.js": "pm.variables.replaceIn(pm.request.body.raw)",
    }
    expect((await failureOf(using(files, callIt))).message).toContain(`what ain will send for ${placeholder}`)
  })

  test("forbidden executables forbid scripts, and ain check only parses them", async () => {
    const files = {
      "a.ain": `${HEAD}[Scripts]\nbefore b.js\nafter a.js\n`,
      "b.js": "while (true) {}",
      "a.js": "\nlet a = ;",
    }
    expect((await failureOf(using(files, callIt, { layer: Executables.layerForbidden }))).message).toContain(
      "Scripts are forbidden",
    )
    const { result } = await using(files, (ain) => ain.check({ paths: ["a.ain"] }))
    expect(result.findings).toMatchObject([{ file: "a.js", line: 2, message: expect.stringContaining("syntax error") }])
  })

  test("a script that does not end fails its step, and the next step still has a sandbox", async () => {
    const { steps } = await runFlow("keep-going\nspin.ain\nlog.ain\n", {
      "spin.ain": `${HEAD}[Config]\nTimeout=1\n[Scripts]\nafter spin.js\n`,
      "spin.js": "while (true) {}",
      "log.ain": `${HEAD}[Scripts]\nafter log.js\n`,
      "log.js":
        "pm.environment.set('token', 'very-secret'); console.log('got', 'very-secret', { a: 1 }, responseCode.code)",
    })
    expect(steps[0].failure.message).toContain("The script was stopped after 1 s")
    expect(steps[1]).toMatchObject({ outcome: "passed", logs: [expect.stringMatching(/^got [^v]+ \{ a: 1 \} 200$/)] })
  })

  test.each([
    ["Again", 1001, "1000 times"],
    ["Agian", 1, "no step has that name"],
  ])("setNextRequest(%j) fails after %i requests, and the clean-up still runs", async (name, count, message) => {
    const { passed, steps, sent } = await runFlow("a.ain\n  name Again\nfinally plain.ain\n", {
      "a.ain": `${HEAD}[Scripts]\nafter a.js\n`,
      "plain.ain": HEAD,
      "a.js": `pm.execution.setNextRequest("${name}")`,
    })
    expect([passed, sent.length, steps.at(-1).outcome]).toEqual([false, count + 1, "passed"])
    expect(steps.at(-2).failure.message).toContain(message)
  })

  test("a row keeps its types and beats the environment, and a later set beats a script", async () => {
    const { flows, sent } = await runFlow("rows r.json\na.ain\nset v=later\na.ain\n", {
      "r.json": '[{"n": 1}, {"n": [2]}]',
      "a.ain": `${HEAD}[Query]\nq=\${n}-\${seen}\n[Scripts]\nbefore b.js\n`,
      "b.js": `pm.variables.set('seen', typeof pm.iterationData.get('n') + pm.info.iteration + pm.variables.get('v'))
        pm.environment.set('n', 'hidden'); pm.environment.set('v', 'script')`,
    })
    expect(flows.flatMap(({ warnings }) => warnings)).toEqual([])
    expect(sent.map(({ url }) => decodeURIComponent(url.replace(/.*=/, "")))).toEqual([
      "1-number0undefined",
      "1-number0later",
      "[2]-object1undefined",
      "[2]-object1later",
    ])
  })
})

describe("[GraphQL]", () => {
  const OPERATION = '[GraphQL]\nquery A {\n  operationName\n}\noperationName A\nvariables {"a": "b&c"}\n'

  test("operationName goes into the body", async () => {
    expect(bodyOf(await assemble(HEAD + OPERATION))).toBe(
      '{"query":"query A {\\n  operationName\\n}","operationName":"A","variables":{"a": "b&c"}}',
    )
    expect(await messages(assemble(`${HEAD}[GraphQL]\n{ a }\noperationName A B\n`))).toEqual([
      "fatal: operationName must be followed by one name",
    ])
  })

  test("GET sends the operation in the URL, with no body", async () => {
    const { url, body, headers } = await assemble(`${HEAD}[Method]\nGET\n[Query]\nk=1\n${OPERATION}`)
    expect([body, headers]).toEqual([undefined, []])
    expect(Object.fromEntries(new URL(url).searchParams)).toEqual({
      k: "1",
      query: "query A {\n  operationName\n}",
      operationName: "A",
      variables: '{"a": "b&c"}',
    })
  })
})

// newman runs the same scripts on the same server, and is the judge of what is sent and of each test.
import newman from "newman"
import { expect, test } from "vitest"
import { onDisk } from "../support/inProcess.js"
import { script } from "../support/newman.js"
import { base, folderWith } from "../support/run.js"
import { json, serve } from "../support/server.js"

const server = await serve(({ target }) =>
  json(
    target.includes("missing") ? 404 : 200,
    { id: 7, tags: ["a", "b"] },
    target.includes("login") ? ["Set-Cookie: sid=abc"] : [],
  ),
)

const is = (actual, expected) => `pm.test(${JSON.stringify(actual)}, () => pm.expect(${actual}).to.eql(${expected}));`

/** Each step may have a path, a header's value, a body, and its scripts. They run in order, in one flow. */
const STEPS = [
  {
    after: `${is("pm.response.code", 200)} ${is("pm.response.json().id", 8)} tests.old = responseCode.code === 200; tests.bad = 0`,
  },
  { path: "missing", after: "pm.test('404', () => pm.response.to.have.status(404)); pm.test.skip('not run')" },
  { after: "pm.environment.set('kept', 1); nothing.here" },
  { before: "throw new Error('early')", after: is("pm.environment.get('kept')", 1) },
  {
    path: "{{made}}?q={{list}}",
    before: "pm.globals.set('made', 'm'); pm.environment.set('list', [1, 2])",
    after: is("pm.variables.get('list')", "[1, 2]"),
  },
  {
    path: "{{level}}",
    before: "pm.environment.set('level', 'e'); pm.collectionVariables.set('level', 'c'); pm.globals.set('level', 'g')",
  },
  { path: "{{level}}", before: "pm.environment.unset('level')", after: is("pm.globals.get('level')", "'g'") },
  { path: "{{level}}", before: "pm.variables.set('level', 'local')" },
  {
    path: "{{ofCollection}}",
    before: `${is("pm.collectionVariables.get('ofCollection')", "'old'")} pm.collectionVariables.set('ofCollection', 'new'); ${is("pm.variables.get('ofCollection')", "'new'")}`,
  },
  {
    before: "pm.globals.set('user', 'x'); pm.globals.clear()",
    after: `${is("pm.environment.get('user')", "'ann'")} ${is("environment.user", "'ann'")} ${is("pm.variables.get('HOME')", undefined)}`,
  },
  {
    path: "{{two words}}",
    before: `${is("pm.environment.get('two words')", "'two'")} pm.environment.set('two words', 'three')`,
  },
  { before: "twice = (n) => n * 2", after: is("twice(_.sum([1, 2]))", 6) },
  { after: is("twice(require('moment')(0).utc().year())", 3940) },
  {
    path: "a/{{user}}?b={{user}}",
    header: "{{user}}",
    body: '{"u": "{{user}}"}',
    before: `${is("pm.request.url.toString()", "'{{url}}/a/{{user}}?b={{user}}'")} ${is("pm.request.headers.get('x-a')", "'{{user}}'")} ${is("JSON.parse(request.data).u", "'{{user}}'")}`,
    after: `${is("pm.request.url.getPathWithQuery()", "'/a/ann?b=ann'")} ${is("pm.request.body.raw", `'{"u": "ann"}'`)}`,
  },
  {
    path: "p?a=1",
    header: "old",
    before:
      "pm.request.url.addQueryParams('u={{user}}'); pm.request.headers.upsert({ key: 'X-A', value: '{{user}} $(id) #' }); pm.request.method = 'DELETE'",
  },
  {
    header: "{{neverSet}}",
    body: "{{neverSet}}",
    before: "pm.request.headers.remove('X-A'); pm.request.body.update('[Host]\\n${HOME} {{user}} {{other}} ')",
  },
  {
    before:
      "pm.request.headers.add({ key: 'X-A', value: '{{$guid}}' }); pm.request.headers.remove('X-A'); pm.request.url = pm.variables.get('url') + '/moved'",
  },
  {
    path: "{{fetched}}",
    before: `pm.sendRequest({ url: pm.variables.get('url') + '/login', method: 'POST', header: { 'X-A': 'sub' }, body: { mode: 'urlencoded', urlencoded: [{ key: 'a', value: 'b&c' }] } }, (error, response) => pm.variables.set('fetched', response.json().id))`,
    after: `${is("pm.cookies.get('sid')", "'abc'")} pm.sendRequest(pm.variables.get('url') + '/missing', (error, response) => { ${is("response.code", 404)} })`,
  },
  {
    before: "pm.cookies.jar().clear(pm.variables.get('url'), () => {})",
    after: `setTimeout(() => { ${is("pm.info.eventName", "'test'")} }, 5)`,
  },
  { path: "skipped", before: "pm.execution.skipRequest()", after: is(1, 2) },
  {
    name: "Poll",
    after: `pm.globals.set('n', (pm.globals.get('n') || 0) + 1); ${is("pm.globals.get('n')", 3)} postman.setNextRequest(pm.globals.get('n') < 3 ? pm.info.requestName : 'Far')`,
  },
  { path: "jumped-over" },
  { name: "Far", after: "postman.setNextRequest(null); pm.test('undo', () => postman.setNextRequest())" },
  { path: "last", before: "postman.setNextRequest(null)" },
  { path: "after-the-end" },
].map((step, at) => ({ name: `s${at}`, path: `s${at}`, ...step }))

/** A value from a script is literal, so ain encodes a comma in a query where newman does not. */
const sent = () =>
  server.requests
    .splice(0)
    .map(({ method, target, header, body }) => [
      method,
      decodeURIComponent(target),
      header("x-a"),
      header("cookie"),
      String(body),
    ])

const byNewman = () =>
  new Promise((resolve, reject) => {
    const item = STEPS.map(({ name, path, header, body, before, after }) => ({
      name,
      request: {
        url: `{{url}}/${path}`,
        method: body ? "POST" : "GET",
        header: header ? [{ key: "X-A", value: header }] : [],
        body: body && { mode: "raw", raw: body },
      },
      event: [before && script("prerequest", before), after && script("test", after)].filter(Boolean),
    }))
    const values = Object.entries({ url: server.url, user: "ann", "two words": "two" }).map(([key, value]) => ({
      key,
      value,
    }))
    const checks = []
    newman
      .run(
        { collection: { item, variable: [{ key: "ofCollection", value: "old" }] }, environment: { values } },
        (error) => (error ? reject(error) : resolve(checks)),
      )
      .on("assertion", (error, { item, assertion, skipped }) => skipped || checks.push([item.name, assertion, !error]))
      .on("script", (error, { item }) => error && checks.push([item.name, "throws", false]))
  })

const filesOf = ({ name, path, header, body, before, after }) => {
  const text = (value) => value.replace("two words", "two_words").replace(/\{\{(\w+)\}\}/g, "${$1}")
  const scripts = `${before ? `before ${name}-before.js\n` : ""}${after ? `after ${name}-after.js\n` : ""}`
  const sections = { Scripts: scripts, Host: `/${path}`, Headers: header && `X-A: ${header}`, Body: body }
  const template = Object.entries(sections).map(([section, lines]) => (lines ? `[${section}]\n${text(lines)}\n` : ""))
  return [
    [`${name}.ain`, template.join("")],
    [`${name}-before.js`, before ?? ""],
    [`${name}-after.js`, after ?? ""],
  ]
}

test("the same scripts send the same requests, and give the same checks, as in newman", async () => {
  const wanted = { checks: await byNewman(), requests: sent() }
  const files = {
    ...Object.fromEntries(STEPS.flatMap(filesOf)),
    Ainfile: `${base("${url}")}[Scripts]\nvariable two_words as "two words"\n`,
    ".env": `url=${server.url}\nuser=ann\ntwo_words=two\nofCollection=old\n`,
    "all.flow": `keep-going\n${STEPS.map(({ name }) => `${name}.ain\n  name ${name}\n`).join("")}`,
  }
  const { flows } = await onDisk((library) => library.test({ cwd: folderWith(files), paths: [], details: true }), {
    HOME: "/home",
  })
  const checks = flows[0].steps.flatMap(({ name, detail }) =>
    (detail?.checks ?? []).map(({ source, passed }) => [
      name,
      /^(before|after) /.test(source) ? "throws" : source.replace(/ \(.*\.js\)$/, ""),
      passed,
    ]),
  )
  expect(wanted.checks.filter(([, , passed]) => !passed)).toHaveLength(6)
  expect({ checks, requests: sent() }).toEqual(wanted)
})

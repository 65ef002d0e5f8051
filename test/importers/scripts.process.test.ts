// newman is the judge of what each script means.
import { writeFileSync } from "node:fs"
import { createServer } from "node:http"
import { join } from "node:path"
import newman from "newman"
import { expect, test } from "vitest"
import { byNewman, importedByAin, script } from "../support/newman.js"
import { json, serve } from "../support/server.js"
import { RESPONSES, SCRIPTS } from "./scripts.js"

/** Where JavaScript takes a string for an object, or a list for a string, ain fails. It never passes instead. */
const STRICTER = [/^stricter: .*Object.keys.* on \{"v":"7"\}$/, /^stricter: .*to.match.* on \{"v":\[1,2\]\}$/].map(
  (pattern) => expect.stringMatching(pattern),
)

/** A script that is kept agrees with newman for free, so the test also counts those that are not. */
const TRANSLATED = 71

/** Whether each script passed, in the order in which they ran. newman is much faster with many scripts to a request. */
const scriptsByNewman = (collection, environment) =>
  new Promise((resolve, reject) => {
    const verdicts = []
    const failOn = (error) => {
      if (error) verdicts[verdicts.length - 1] = false
    }
    newman
      .run({ collection, environment }, (error) => (error ? reject(error) : resolve(verdicts)))
      .on("beforeScript", () => verdicts.push(true))
      .on("script", failOn)
      .on("assertion", failOn)
  })

test("every script gives newman's verdict on every response", async () => {
  const server = createServer((request, response) => {
    const [status, body, headers] = RESPONSES[Number(request.url.slice(1))]
    response.writeHead(status, headers).end(body)
  })
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening))
  const cases = RESPONSES.flatMap(([, body]) => SCRIPTS.map((code) => ({ code, body })))
  const events = SCRIPTS.map((code) => script("test", code))
  const values = Object.entries({ url: `http://127.0.0.1:${server.address().port}`, seven: "7", rest: "bc" })
  const environment = { values: values.map(([key, value]) => ({ key, value })) }
  const collectionOf = (item) => ({ info: { name: "All" }, item, variable: [{ key: "ofCollection", value: "x" }] })
  const byResponse = RESPONSES.map((_, index) => ({ request: `{{url}}/${index}`, event: events }))
  const byScript = events.map((event, at) => ({ name: `r${at}`, request: "{{url}}/{{index}}", event: [event] }))
  try {
    const made = await importedByAin(collectionOf(byScript), [environment])
    // Each script is imported once, and its flow has a row for each response.
    writeFileSync(join(made.cwd, "rows.csv"), ["index", ...RESPONSES.keys()].join("\n"))
    writeFileSync(join(made.cwd, "all.flow"), `rows rows.csv\n${made.read("all.flow")}`)
    const [wanted, run] = await Promise.all([scriptsByNewman(collectionOf(byResponse), environment), made.test()])
    const differing = cases.flatMap(({ code, body }, at) =>
      wanted[at] === run.verdicts[at]
        ? []
        : `${wanted[at] ? "stricter" : "FALSE PASS"}: ${code} on ${body.replace(/,?"seven.*/, "}")}`,
    )
    expect([wanted.length, run.verdicts.length, new Set(wanted).size]).toEqual([cases.length, cases.length, 2])
    expect(differing).toEqual(STRICTER)
    const [translated, kept] = /Scripts: (\d+) translated, (\d+) kept/.exec(made.summary).slice(1).map(Number)
    expect([translated + kept, translated]).toEqual([SCRIPTS.length, TRANSLATED])
    expect(run.steps.filter(({ failure }) => failure?.findings.length > 0)).toEqual([])
  } finally {
    server.close()
  }
})

test("the import warns of just those scripts whose syntax newman rejects", async () => {
  const server = await serve(() => json(200, {}))
  const names = "data tests responseBody responseCode request postman _ CryptoJS Buffer Map response URL".split(" ")
  const codes = [
    ...names.map((name) => `const ${name} = 1`),
    ...["let { a: data } = {}", "const [, ...tests] = []", "const { data = 1 } = {}", "class data {}", "await 1"],
    ...["const { data: a } = {}", "var data", "function data() {}", "{ let data }", "async () => { await 1 }"],
  ]
  const item = ["prerequest", "test"]
    .flatMap((listen) => codes.map((code) => script(listen, code)))
    .map((event, at) => ({ name: `r${at}`, request: server.url, event: [event] }))
  const [wanted, { summary }] = await Promise.all([byNewman({ item }), importedByAin({ item })])
  expect(new Set(wanted).size).toBe(2)
  expect(item.map(({ name }) => !summary.includes(`A script of ${name} `))).toEqual(wanted)
  expect(summary).toContain("A script of r0 declares data at its top level. newman fails such a script")
})

// The benchmark's group `lsp`: the time from a keystroke to its findings, in a project of 2,000 templates.
import * as fs from "node:fs"
import { dirname, join } from "node:path"
import { startServer } from "../support/lspClient.js"

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

const nameOf = (index) => `things${index % 40}/${index}.ain`
const schema = { type: "object", properties: { id: { type: "integer" }, name: { type: "string" } } }
const get = {
  parameters: [{ name: "id", in: "path", required: true, schema: { type: "integer" } }],
  responses: { 200: { description: "It", content: { "application/json": { schema } } } },
}

const PROJECT = {
  Ainfile:
    "[Include]\njson.ain\n[Host]\nhttp://localhost:${PORT}\n[Auth]\nType=login\nTemplate=login.ain\n[Config]\nContract=api.json\n[Backend]\nbuiltin\n",
  ".env": "PORT=8080\nACCOUNT=demo\nPASSWORD=open-sesame\n",
  "json.ain": "[Headers]\nAccept: application/json\n",
  "login.ain": '[Host]\n/login\n[Body]\n{"password": "${PASSWORD|json}"}\n[Capture]\nTOKEN = json $.token\n',
  "api.json": JSON.stringify({
    openapi: "3.0.3",
    paths: Object.fromEntries(times(200, (index) => [`/things${index}/{id}`, { get }])),
  }),
  ...Object.fromEntries(
    times(2000, (index) => [
      nameOf(index),
      `[Host]\n/things${index % 200}/\${ID}\n[Assert]\nstatus == 200\n[Capture]\nNAME_${index} = json $.name\n`,
    ]),
  ),
}

/** Each has 500 lines, and then the line that is typed on. */
const EDITED = {
  "template.ain": [
    ...["[Host]", "/things1/${ID}", "[Query]", ...times(246, (index) => `q${index}=\${NAME_${index}}`)],
    ...["[Assert]", ...times(250, (index) => `json $.items[${index}].name == "\${ACCOUNT}"`), "status == 200"],
  ],
  "125-steps.flow": [
    ...times(125, (index) => [
      `${nameOf(index)} --vars ID=${index}`,
      `  name Step ${index}`,
      `  assert json $.id == ${index}`,
      `  capture LAST = json $.name`,
    ]).flat(),
    "  assert status == 200",
  ],
  "500-steps.flow": [...times(500, (index) => `${nameOf(index)} --vars ID=${index}`), "  assert status == 200"],
}

/** Breaks the last line and mends it by turns, so that each answer is known to be of the new text. */
const keystrokes = async (server, name, lines, rounds) => {
  const start = { line: 500, character: lines[500].length - 1 }
  const range = { start, end: { ...start, character: start.character + 1 } }
  const samples = []
  for (let round = 0; round < rounds; round++) {
    const isBroken = round % 2 === 0
    const started = performance.now()
    const found = await server.change(name, { range, text: isBroken ? "x" : "0" })
    samples.push(performance.now() - started)
    if (found.length !== Number(isBroken)) throw new Error(`${name} has the wrong findings: ${JSON.stringify(found)}`)
    await new Promise((wake) => setTimeout(wake, 50))
  }
  return samples.sort((a, b) => a - b)[rounds >> 1]
}

const measure = async (rounds, folder, env) => {
  const cwd = join(folder, "editor")
  for (const [name, content] of Object.entries(PROJECT)) {
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true })
    fs.writeFileSync(join(cwd, name), content)
  }
  const medians = []
  for (const [name, lines] of Object.entries(EDITED)) {
    const server = await startServer(["ain", "lsp"], { cwd, env })
    try {
      await server.open(name, lines.join("\n"))
      // This waits until the project's variables are read.
      await server.ask("hover", name, { position: { line: 0, character: 1 } })
      medians.push([name, await keystrokes(server, name, lines, rounds)])
    } finally {
      server.child.stdin.end()
      await server.ended
    }
  }
  return medians
}

export const LSP = {
  rounds: 41,
  measure,
  checks: (t) => Object.keys(EDITED).map((name) => [`ms to the findings of ${name}`, t[name], 50]),
}

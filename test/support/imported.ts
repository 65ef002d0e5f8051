// Imports a source in memory.
import { Effect, Layer } from "effect"
import { expect } from "vitest"
import { Transport } from "../../src/index.js"
import { withAin } from "./library.js"

const plan = (source, environment) => {
  const named = (value) => value && { name: "s", content: typeof value === "string" ? value : JSON.stringify(value) }
  return withAin((service) =>
    service.planImport({ source: named(source), environment: [environment ?? []].flat().map(named), out: "." }),
  )
}

/** Imports, and gives the files and a way to assemble a call from them. */
export const imported = async (source, environment) => {
  const result = await plan(source, environment)
  const files = Object.fromEntries(result.files.map(({ path, content }) => [path, content]))
  const request = async (names, vars) => {
    const made = await withAin((service) => service.assemble({ templates: names.split(" "), vars }), {
      files: { ...files, "up.png": "PNG" },
    })
    expect(made.warnings).toEqual([])
    return { ...made, lines: made.headers.map(({ name, value }) => `${name}: ${value}`) }
  }
  return { ...result, files, request }
}

/** Imports the file `path` from among these, and runs its flow against `answer`, which gets each request. */
export const importedAndRun = async (path, given, answer = () => ({}), input = {}) => {
  const contents = Object.fromEntries(
    Object.entries(given).map(([name, one]) => [name, typeof one === "string" ? one : JSON.stringify(one)]),
  )
  const result = await withAin((service) => service.planImport({ source: path, out: "." }), { files: contents })
  const files = Object.fromEntries(result.files.map((file) => [file.path, file.content]))
  const sent = []
  const open = ({ method, url, headers, body = [] }) => {
    const lines = headers.map(({ name, value }) => `${name}: ${value}`)
    const request = {
      line: `${method} ${url}`,
      lines,
      body: body.map((part) => (part.path ? `<${part.path}>` : Buffer.from(part))).join(""),
    }
    sent.push(request)
    const { status = 200, json = {}, headers: back = {} } = answer(request) ?? {}
    const all = Object.entries({ "Content-Type": "application/json", ...back }).map(([name, value]) => ({
      name,
      value,
    }))
    return Effect.succeed({ status, headers: all, body: [Buffer.from(JSON.stringify(json))] })
  }
  const layer = Layer.succeed(Transport, { open })
  const report = await withAin((service) => service.test(input), { files: { ...contents, ...files }, layer })
  const [{ steps, warnings }] = report.flows
  const failures = steps.flatMap(({ failure }) => failure?.message ?? [])
  return { ...result, files, report, sent, failures, warnings: warnings.map(({ message }) => message) }
}

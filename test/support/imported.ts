// Imports a source in memory.
import { expect } from "vitest"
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

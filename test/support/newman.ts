// Runs a collection with newman, and its import with ain.
import { join } from "node:path"
import newman from "newman"
import { ain, folderWith } from "./run.js"

export const script = (listen, code) => ({ listen, script: { exec: code.split("\n") } })

/** Whether each request passed. A script that throws fails its request. */
export const byNewman = (collection, environment, options = {}) =>
  new Promise((resolve, reject) => {
    newman.run({ collection: structuredClone(collection), environment, ...options }, (error, summary) => {
      if (error) return reject(error)
      const failed = new Set(summary.run.failures.map(({ cursor }) => cursor.position))
      resolve(summary.run.executions.map(({ cursor }) => !failed.has(cursor.position)))
    })
  })

/** Imports into a new folder. `test` gives whether each step passed, with the run's output. */
export const importedByAin = async (collection, environments = [], files = {}) => {
  const named = environments.map((one, index) => [`e${index}.json`, JSON.stringify(one)])
  const home = folderWith({ "c.json": JSON.stringify(collection), ...Object.fromEntries(named), ...files })
  const flags = named.flatMap(([name]) => ["--environment", name])
  const made = await ain(["import", "c.json", "--out", "api", ...flags], { cwd: home })
  const cwd = join(home, "api")
  const test = async (...args) => {
    const run = await ain(["test", "--json", "report.json", ...args], { cwd })
    const steps = JSON.parse(run.read("report.json")).flows.flatMap((flow) => flow.steps)
    return { ...run, steps, verdicts: steps.map(({ outcome }) => outcome === "passed") }
  }
  return { summary: made.stdout + made.stderr, cwd, test, read: (name) => made.read(`api/${name}`) }
}

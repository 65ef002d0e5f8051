// What ain 1.6.0 gave for each of these inputs.
import { readdirSync } from "node:fs"
import { expect, test } from "vitest"
import cases from "../fixtures/cases.json"
import { shell } from "../support/run.js"

/** ain 1.6 has no warnings. These are all that we add. */
const WARNINGS = { "sections append or overwrite": [/^After a redirect, this command repeats its method/] }

const quote = (word) => `'${word.replaceAll("'", `'"'"'`)}'`

test.concurrent.each(cases)("$name", async ({ name, files, args, env, stdin, expect: wanted }) => {
  // `env` sets names that a shell would drop.
  const command = ["env", ...Object.entries(env).map((pair) => pair.join("=")), "ain", ...args].map(quote).join(" ")
  const result = await shell(stdin === undefined ? command : `printf %s ${quote(stdin)} | ${command}`, { files })
  expect(result.code).toBe(wanted.exit)
  if ("stdout" in wanted) expect(result.stdout).toBe(wanted.stdout)
  const [warnings] = /^(Warning.*\n(.+\n)+\n)*/.exec(result.stderr)
  expect(warnings.match(/(?<=^Warning.*\n).*/gm) ?? []).toEqual(
    (WARNINGS[name] ?? []).map((pattern) => expect.stringMatching(pattern)),
  )
  expect(result.stderr.slice(warnings.length)).toBe(wanted.stderr ?? "")
  const bodies = readdirSync(result.cwd).filter((name) => /^ain-body\d+$/.test(name))
  expect(bodies.map(result.read)).toEqual("body" in wanted ? [wanted.body] : [])
})

/** Works out `[Vars]` for scripts, which run before the templates ask for any value. */

import * as Effect from "effect/Effect"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { isFatal } from "../../core/diagnostics/finding.js"
import { type Definition, Definitions, namesIn } from "../../core/sections/vars.js"
import { referencesIn } from "../../core/syntax/written.js"
import type { Variable, VariableMap } from "../../core/values/scope.js"
import type { Executables } from "../../services/Executables.js"
import type { CallContext } from "../assemble/context.js"
import { runPendingDefinitions } from "../assemble/definitions.js"

/** These names, and every name whose definition leads to one of them. */
export const withDependents = (all: ReadonlyArray<Definition>, names: Iterable<string>): Set<string> => {
  const found = new Set(names)
  for (const name of found)
    for (const { name: dependent, line } of all) if (namesIn(referencesIn(line)).includes(name)) found.add(dependent)
  return found
}

/** The names that have a fault now, such as an unset variable that a script may yet set. */
const namesWithFaults = (all: ReadonlyArray<Definition>, variables: VariableMap): Set<string> => {
  const definitions = new Definitions(all, { variables })
  definitions.need(all.map(({ name }) => name))
  const fatals = definitions.findings.filter(isFatal)
  const faulty = all
    .filter(({ line: { source, number } }) => fatals.some(({ file, line }) => file === source.name && line === number))
    .map(({ name }) => name)
  return withDependents(all, faulty)
}

/** Gives the values that only `[Vars]` supplies. An executable runs only for a name that `isMentioned` in a script. */
export const evaluateDefinitions = (
  all: ReadonlyArray<Definition>,
  context: CallContext,
  isMentioned: (name: string) => boolean,
  timeoutMs: number | undefined,
): Effect.Effect<Checked<Map<string, Variable>>, never, Executables> =>
  Effect.gen(function* () {
    const values = new Map<string, Variable>()
    if (all.length === 0) return clean(values)
    const skipped = namesWithFaults(all, context.variables)
    const names = all
      .map(({ name }) => name)
      .filter((name) => !skipped.has(name) && !context.variables.get(name)?.value)
    const definitions = new Definitions(all, context)
    const { findings } = yield* runPendingDefinitions(definitions, names.filter(isMentioned), context, timeoutMs)
    for (const name of names) {
      const variable = definitions.variables.get(name)
      if (variable && !variable.unknown) values.set(name, variable)
    }
    return { value: values, findings: findings.filter(isFatal) }
  })

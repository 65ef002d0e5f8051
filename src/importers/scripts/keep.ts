/**
 * Decides which of a collection's scripts are kept. A script that could be translated on its own is still kept if ain's
 * single scope of variables would change its meaning, or if it shares something with a script that is kept.
 */
import * as Either from "effect/Either"
import type { ImportedScript } from "./script.js"
import type { Translation, VariableWrite } from "./translate.js"
import { SCOPES, type VariableRead, type VariableScope } from "./values.js"

/** A variable as the source declares it. */
export interface DeclaredVariable {
  /** The scopes that declare the variable, from the strongest. */
  readonly scopes: ReadonlyArray<VariableScope>
  /** In every environment, the value is a string with no other variable in it. */
  readonly isString: boolean
  /** In some environment, the value is a number or a boolean. */
  readonly isTyped: boolean
  readonly hasValue: boolean
}

/** The scripts of one phase of one request, in the order in which they run. */
type Phase = ReadonlyArray<ImportedScript>

type Declared = (name: string) => DeclaredVariable | undefined

const NO_LINES: Translation = { checks: [], writes: [], reads: [], globals: [], checksStatus: false }

const linesOf = ({ translation }: ImportedScript): Translation => Either.getOrElse(translation, () => NO_LINES)

/** Every write to one variable in the collection, and its declaration. */
interface VariableFacts {
  readonly writes: ReadonlyArray<VariableWrite>
  readonly declared: DeclaredVariable | undefined
}

/** ain's variable holds the last value written, and Postman's holds the value of the strongest scope. */
const isHidden = ({ scope }: VariableWrite, { writes, declared }: VariableFacts): boolean =>
  writes.some((other) => other.scope !== scope) ||
  (declared?.scopes ?? []).some((other) => SCOPES.indexOf(other) < SCOPES.indexOf(scope))

/** Tells whether a line would see the same value and type in ain as the script does in Postman. */
const isFaithful = ({ scope, needs }: VariableRead, { writes, declared }: VariableFacts): boolean =>
  (declared?.isString ?? true) &&
  writes.every(({ type }) => type === "string" || type === needs) &&
  (scope === "local" ||
    [...writes.map((write) => write.scope), ...(declared?.scopes ?? [])].every((other) => other === scope))

/** Finds the scripts whose variables would behave differently as ain's, with the name of one such variable. */
const unfaithfulScripts = (phases: ReadonlyArray<Phase>, declared: Declared): Map<ImportedScript, string> => {
  const writesTo = new Map<string, Array<VariableWrite>>()
  for (const write of [...new Set(phases.flat())].flatMap((script) => linesOf(script).writes))
    writesTo.set(write.name, [...(writesTo.get(write.name) ?? []), write])
  const factsOf = (name: string): VariableFacts => ({ writes: writesTo.get(name) ?? [], declared: declared(name) })
  const found = new Map<ImportedScript, string>()
  const setEarlier = new Set<string>()
  for (const phase of phases) {
    // A template's lines are expanded together, so none of them sees what another sets.
    const setNow = new Set(phase.flatMap((script) => linesOf(script).writes.map(({ name }) => name)))
    const isReady = (name: string): boolean =>
      !setNow.has(name) && (setEarlier.has(name) || declared(name)?.hasValue === true)
    for (const script of phase) {
      const { reads, writes } = linesOf(script)
      const name =
        writes.find((write) => isHidden(write, factsOf(write.name)))?.name ??
        reads.find((read) => !isReady(read.variable) || !isFaithful(read, factsOf(read.variable)))?.variable
      if (name !== undefined) found.set(script, name)
    }
    for (const name of setNow) setEarlier.add(name)
  }
  return found
}

/** Returns a function that says what a translated script shares with the kept ones, if anything. */
const sharingWith = (kept: ReadonlyArray<ImportedScript>): ((script: ImportedScript) => string | undefined) => {
  const usages = kept.map(({ usage }) => usage)
  const isDynamic = usages.some((usage) => usage.isDynamic)
  const jumps = usages.some((usage) => usage.jumps)
  const variables = new Set(usages.flatMap((usage) => [...usage.variables]))
  const usedGlobals = new Set(usages.flatMap((usage) => [...usage.globals]))
  return (script) => {
    const { reads, writes, globals } = linesOf(script)
    const names = [...writes.map(({ name }) => name), ...reads.map(({ variable }) => variable)]
    const shared =
      names.find((name) => isDynamic || variables.has(name)) ??
      globals.find((name) => isDynamic || usedGlobals.has(name))
    if (shared !== undefined) return `another kept script ${isDynamic ? "may use" : "uses"} ${shared}`
    // A jump to a step would pass over the flow's `set` lines before it.
    return jumps && script.phase === "before" && writes.length > 0
      ? "another kept script may choose the next request"
      : undefined
  }
}

/** Returns each script that must be kept, with the reason. `phases` are in the order of the run. */
export const scriptsToKeep = (phases: ReadonlyArray<Phase>, declared: Declared): Map<ImportedScript, string> => {
  const scripts = [...new Set(phases.flat())]
  const kept = new Map<ImportedScript, string>()
  for (const [script, name] of unfaithfulScripts(phases, declared))
    kept.set(script, `it depends on the scope, the type or the timing of ${name}`)
  for (const script of scripts) if (Either.isLeft(script.translation)) kept.set(script, script.translation.left)
  let added = [...kept.keys()]
  while (added.length > 0) {
    const reasonFor = sharingWith(added)
    added = scripts.filter((script) => !kept.has(script) && reasonFor(script) !== undefined)
    for (const script of added) kept.set(script, reasonFor(script) ?? "")
  }
  return kept
}

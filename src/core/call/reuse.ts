/**
 * A flow uses the same templates again and again. These wrappers skip a pass whose input has not changed.
 * A pass that found something is always run again, so that it is reported again.
 */
import type { Findings } from "../diagnostics/finding.js"
import { expandVariables, type Scope, type Variable } from "../expand/variables.js"
import type { Line, Source } from "../syntax/pieces.js"

export const reusing = <In extends object, Out>(pass: (input: In, findings: Findings) => Out): typeof pass => {
  const results = new WeakMap<In, Out>()
  return (input, findings) => {
    const known = results.get(input)
    if (known !== undefined) return known
    const before = findings.length
    const result = pass(input, findings)
    if (findings.length === before) results.set(input, result)
    return result
  }
}

interface Expansion {
  readonly literal: boolean
  readonly read: ReadonlyArray<readonly [string, Variable | undefined]>
  readonly lines: ReadonlyArray<Line>
}

const expansions = new WeakMap<Source, Expansion>()

const isSame = (a: Variable | undefined, b: Variable | undefined): boolean =>
  a?.value === b?.value && a?.literal === b?.literal && a?.warning === b?.warning

/** `expandVariables`, which gives the very same lines as last time if the variables that they used are the same. */
export const expandReusing = (source: Source, scope: Scope, findings: Findings): ReadonlyArray<Line> => {
  const { variables, literal, lenient } = scope
  if (lenient) return expandVariables(source, scope, findings)
  const last = expansions.get(source)
  if (last?.literal === literal && last.read.every(([name, was]) => isSame(was, variables.get(name)))) return last.lines
  const read = new Map<string, Variable | undefined>()
  const get = (name: string): Variable | undefined => read.set(name, variables.get(name)).get(name)
  const before = findings.length
  const lines = expandVariables(source, { literal, variables: { get, keys: () => variables.keys() } }, findings)
  if (findings.length === before) expansions.set(source, { literal, read: [...read], lines })
  return lines
}

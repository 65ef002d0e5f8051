/** The passes over templates in their order, split where the executables run. */

import { type Findings, isFatal, warningAt } from "../diagnostics/finding.js"
import { fillExecutables, type Invocation, invocationsOf, planExecutables } from "../expand/executables.js"
import type { Scope } from "../expand/variables.js"
import { type Config, configLines, literalSetting, parseConfig } from "../sections/config.js"
import { type Merged, mergeSections } from "../sections/sections.js"
import { splitSections } from "../sections/split.js"
import type { Source } from "../syntax/pieces.js"
import { expandReusing, reusing } from "./reuse.js"

const literalOf = reusing(literalSetting)
const configLinesOf = reusing(configLines)
const configOf = reusing(parseConfig)
const blocksOf = reusing(splitSections)

export interface Prepared {
  readonly config: Config
  readonly invocations: ReadonlyArray<Invocation>
  /** The remaining passes, given what the executables printed. */
  readonly finish: (outputs: ReadonlyMap<Invocation, string>) => Merged
}

/** Gives nothing if a pass found a fatal. A lenient scope goes on, to find all that it can. */
export const prepare = (
  sources: ReadonlyArray<Source>,
  { variables, lenient }: Omit<Scope, "literal">,
  findings: Findings,
): Prepared | undefined => {
  const failed = (): boolean => !lenient && findings.some(isFatal)
  const literal = sources.reduce((last, source) => literalOf(source, findings) ?? last, false)
  const files = sources.map((source) => expandReusing(source, { variables, literal, lenient }, findings))
  if (failed()) return undefined

  const settings = files.map((lines) => configLinesOf(lines, findings))
  const config = settings.reduce<Config>((all, lines) => Object.assign(all, configOf(lines, findings)), {})
  if (failed()) return undefined

  const plan = planExecutables(files, literal, findings)
  if (failed()) return undefined

  const finish = (outputs: ReadonlyMap<Invocation, string>): Merged => {
    const filled = files.map((lines) => fillExecutables(lines, plan, outputs, literal, findings))
    const read = new Set(settings.flat())
    for (const line of plan.size > 0 ? filled.flatMap(configLines) : []) {
      if (!read.has(line)) findings.push(warningAt(line, "Ignored config that came after the executables had run"))
    }
    const blocks = filled.map((lines) => blocksOf(lines, findings))
    return failed() ? {} : mergeSections(blocks, findings)
  }
  return { config, invocations: invocationsOf(plan), finish }
}

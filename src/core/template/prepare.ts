/** The passes over templates in their order, split where the executables run. */
import { type Findings, isFatal, warningAt } from "../finding.js"
import { type Config, configLines, literalMode, parseConfig } from "./config.js"
import { fillExecutables, type Invocation, invocationsOf, planExecutables } from "./executables.js"
import type { Source } from "./line.js"
import { type Merged, mergeSections } from "./sections.js"
import { splitSections } from "./split.js"
import { expandVariables, type Scope } from "./variables.js"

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
  const literal = literalMode(sources)
  const files = sources.map((source) => expandVariables(source, { variables, literal, lenient }, findings))
  if (failed()) return undefined

  const settings = files.map(configLines)
  const config = settings.reduce<Config>((all, lines) => Object.assign(all, parseConfig(lines, findings)), {})
  if (failed()) return undefined

  const plan = planExecutables(files, literal, findings)
  if (failed()) return undefined

  const finish = (outputs: ReadonlyMap<Invocation, string>): Merged => {
    const filled = files.map((lines) => fillExecutables(lines, plan, outputs, literal, findings))
    const read = new Set(settings.flat())
    for (const line of plan.size > 0 ? filled.flatMap(configLines) : []) {
      if (!read.has(line)) findings.push(warningAt(line, "Ignored config that came after the executables had run"))
    }
    const blocks = filled.map((lines) => splitSections(lines, findings))
    return failed() ? {} : mergeSections(blocks, findings)
  }
  return { config, invocations: invocationsOf(plan), finish }
}

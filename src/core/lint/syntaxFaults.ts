/** The faults that a template has whatever its values are, and whatever it is merged with. */

import { expandTemplates, mergeExpansion } from "../call/expansion.js"
import type { ParsedTemplate } from "../call/template.js"
import { type Checked, findingsOf } from "../diagnostics/checked.js"
import { type Finding, type Findings, isFatal, raiseForTests } from "../diagnostics/finding.js"
import type { Merged } from "../sections/sections.js"
import { headingOf, lineText } from "../syntax/line.js"
import { UNKNOWN } from "../syntax/pieces.js"
import type { WrittenLine } from "../syntax/written.js"
import type { ValueScope, VariableMap } from "../values/scope.js"

/** A generator, or a name with a filter or a default, is a variable only if `defined` has exactly that name. */
export const allUnknown = (defined: (name: string) => boolean): VariableMap => ({
  get: (name) => (!/^@|^$|\||:-/.test(name) || defined(name) ? { value: "", unknown: true } : undefined),
  keys: () => [],
})

const VALUE_START = /\$[{(]/

/** A section is open if one of its lines starts with a value, since that value may hold any lines or none. */
const isInOpenSection = (lines: ReadonlyArray<WrittenLine>, number: number): boolean => {
  const start = lines.findLastIndex((line) => line.number <= number && headingOf(line))
  const end = lines.findIndex((line) => line.number > number && headingOf(line))
  return lines
    .slice(start + 1, end < 0 ? undefined : end)
    .some((line) => lineText(line).trim().search(VALUE_START) === 0)
}

/** A value can supply what seems to be missing after it, as in `status ${COMPARISON}`, but cannot mend a word before it. */
const holdsForAnyValue = ({ line: number = 0, culprit }: Finding, { source, lines }: ParsedTemplate): boolean => {
  if (isInOpenSection(lines, number)) return false
  const text = source.lines[number - 1] ?? ""
  const valueAt = text.search(VALUE_START)
  if (valueAt < 0) return true
  return culprit !== undefined && culprit.to <= valueAt && !text.slice(culprit.from, culprit.to).includes(UNKNOWN.text)
}

/** Each fault costs a search of its template, and a generated file can have one on every line. */
const MAX_FAULTS = 100

/** Keeps the fatals that a test would meet with any values. */
export const certainFaults = (findings: Findings, template: ParsedTemplate): Findings =>
  raiseForTests(findings)
    .filter(isFatal)
    .slice(0, MAX_FAULTS)
    .filter((finding) => holdsForAnyValue(finding, template))
    .map(({ expanded: _, ...finding }) => finding)

/** Also returns the template's sections, whose checks a library may find more faults in. */
export const syntaxFaults = (template: ParsedTemplate, scope: Omit<ValueScope, "literal">): Checked<Merged> => {
  const expansion = expandTemplates([template], scope)
  const sections = mergeExpansion(expansion.value, new Map())
  const inExpressions = findingsOf(expansion.value.files.map(({ lines }) => lines)).filter(isFatal)
  const others = [...template.definitions.findings, ...expansion.findings, ...sections.findings]
  // An expression that cannot be read leaves a gap in its line, which would cause more findings.
  return {
    value: sections.value.merged,
    findings: inExpressions.length > 0 ? inExpressions : certainFaults(others, template),
  }
}

/** Faults in a user's files, as data. */

import { clip } from "../text/display.js"
import { type Culprit, culpritIn, messageOf, type Problem } from "./problem.js"
import type { Place, Span } from "./source.js"

/** A numbered line shown with a finding. `marked` is true for the line at fault. */
export interface ContextLine {
  readonly line: number
  readonly text: string
  readonly marked: boolean
}

/** One fatal or warning. A fault of the whole request has no file or line. */
export interface Finding {
  readonly severity: "fatal" | "warning"
  readonly message: string
  /** The message is quoted from the file, as the text of a flow's `warn` line is. */
  readonly isQuoted?: boolean
  /** A call by hand goes ahead with this warning, but a flow and `ain check` treat it as a fatal. */
  readonly isFatalInTests?: boolean
  readonly file?: string
  readonly line?: number
  readonly column?: number
  /** The column just past the fault, if the fault is only a part of the line. */
  readonly endColumn?: number
  /** The exact word at fault, with a suggested correction. `column` may point before that word. */
  readonly culprit?: Culprit
  /** The line and its neighbours, as written. */
  readonly context?: ReadonlyArray<ContextLine>
  /** The same line once its variables and executables were replaced. */
  readonly expanded?: ReadonlyArray<ContextLine>
}

export type Findings = ReadonlyArray<Finding>

const CONTEXT_WIDTH = 200

/** Returns the row at `index` and its neighbours as context lines. */
export const around = <A>(
  rows: ReadonlyArray<A>,
  index: number,
  show: (row: A, index: number) => Omit<ContextLine, "marked">,
): Array<ContextLine> =>
  [index - 1, index, index + 1].flatMap((at) => {
    const row = rows[at]
    if (row === undefined) return []
    const { line, text } = show(row, at)
    return [{ line, text: clip(text, CONTEXT_WIDTH), marked: at === index }]
  })

/** With no span, a finding starts where its line does. */
const findingAt = (severity: Finding["severity"], place: Place, problem: Problem, span?: Span): Finding => {
  const { source, number } = place
  const culprit = culpritIn(place, problem, span)
  return {
    severity,
    message: messageOf(problem),
    file: source.name,
    line: number,
    column: 1 + (span?.from ?? Math.max(0, (source.lines[number - 1] ?? "").search(/\S/))),
    ...(span && { endColumn: span.to + 1 }),
    ...(culprit && { culprit }),
    context: around(source.lines, number - 1, (text, index) => ({ line: index + 1, text })),
  }
}

/** A fatal that shows the line as written only, for lines whose values may be secret. */
export const fatalAt = (place: Place, problem: Problem, span?: Span): Finding =>
  findingAt("fatal", place, problem, span)

export const warningAt = (place: Place, problem: Problem, span?: Span): Finding =>
  findingAt("warning", place, problem, span)

/** A fault that could hide a failure. It is only a warning until `raiseForTests`, so that a call by hand is still sent. */
export const testFatalAt = (place: Place, problem: Problem): Finding => ({
  ...warningAt(place, problem),
  isFatalInTests: true,
})

export const raiseForTests = (findings: Findings): Findings =>
  findings.some(({ isFatalInTests }) => isFatalInTests)
    ? findings.map(({ isFatalInTests, ...finding }) => (isFatalInTests ? { ...finding, severity: "fatal" } : finding))
    : findings

export const fatal = (message: string): Finding => ({ severity: "fatal", message })

export const warning = (message: string): Finding => ({ severity: "warning", message })

/** A warning on a line whose text is no longer at hand. */
export const warningOnLine = (
  { file, line }: { readonly file: string; readonly line: number },
  message: string,
): Finding => ({ severity: "warning", file, line, column: 1, message })

export const isFatal = (finding: Finding): boolean => finding.severity === "fatal"

export const hasFatal = (findings: Findings): boolean => findings.some(isFatal)

/** Removes duplicates, so that a fault in a template that several steps share is reported once. */
export const distinct = (findings: ReadonlyArray<Finding>): Array<Finding> => [
  ...new Map(
    findings.map((finding) => [JSON.stringify([finding.file, finding.line, finding.column, finding.message]), finding]),
  ).values(),
]

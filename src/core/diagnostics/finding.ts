/** Faults in a user's files, as data. */

import { type Line, type Place, textOf } from "../syntax/pieces.js"
import { clip } from "../text/bytes.js"

/** A numbered line shown with a finding. `marked` is the one at fault. */
export interface ContextLine {
  readonly line: number
  readonly text: string
  readonly marked: boolean
}

/** One fatal or warning. A fault of the whole request has no file or line. */
export interface Finding {
  readonly severity: "fatal" | "warning"
  readonly message: string
  readonly file?: string
  readonly line?: number
  readonly column?: number
  /** The line and its neighbours, as written. */
  readonly context?: ReadonlyArray<ContextLine>
  /** The same line once its variables and executables were replaced. */
  readonly expanded?: ReadonlyArray<ContextLine>
}

/** Each step adds to one list, so that a run reports all that it found. */
export type Findings = Array<Finding>

const CONTEXT_WIDTH = 200

/** Room for a name or an expression quoted inside a message. */
export const excerpt = (text: string): string => clip(text, 80)

const around = <A>(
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

const at = (severity: Finding["severity"], { source, number }: Place, message: string, column?: number): Finding => ({
  severity,
  message,
  file: source.name,
  line: number,
  column: column ?? Math.max(1, (source.lines[number - 1] ?? "").search(/\S/) + 1),
  context: around(source.lines, number - 1, (text, index) => ({ line: index + 1, text })),
})

/** A fatal that shows the line as written only, for lines whose values may be secret. */
export const fatalAt = (place: Place, message: string, column?: number): Finding => at("fatal", place, message, column)

/** A fatal that also shows what the line expanded to. */
export const fatalIn = (line: Line, message: string): Finding => {
  const finding = fatalAt(line, message)
  if (line.expansion === undefined) return finding
  const show = (row: Line): Omit<ContextLine, "marked"> => ({
    line: row.number,
    text: textOf(row.pieces) + (row.comment ?? ""),
  })
  return { ...finding, expanded: around(line.expansion.rows, line.expansion.index, show) }
}

export const warningAt = (place: Place, message: string, column?: number): Finding =>
  at("warning", place, message, column)

export const fatal = (message: string): Finding => ({ severity: "fatal", message })

export const isFatal = (finding: Finding): boolean => finding.severity === "fatal"

/** A template that several steps share is reported once. */
export const distinct = (findings: ReadonlyArray<Finding>): Array<Finding> => [
  ...new Map(findings.map((one) => [JSON.stringify([one.file, one.line, one.column, one.message]), one])).values(),
]

/** A file that is open in the editor, and the places in it. Both ain and the protocol count UTF-16 units. */
import { basename } from "node:path"
import type { Position, Range } from "vscode-languageserver"
import type { Source, Span } from "../core/diagnostics/source.js"
import { CONTINUES } from "../core/flow/statements.js"
import { cutComment } from "../core/syntax/tokens.js"
import { AINFILE } from "../workflows/assemble/project.js"

export interface OpenFile {
  readonly uri: string
  /** Absolute. */
  readonly path: string
  readonly version: number
  readonly text: string
  /** Any other file only lends its unsaved text to those that read it. */
  readonly kind: "template" | "flow" | "other"
}

export const isFlowFile = (path: string): boolean => path.endsWith(".flow")

export const kindOfFile = (path: string, languageId?: string): OpenFile["kind"] => {
  if (isFlowFile(path)) return "flow"
  return path.endsWith(".ain") || basename(path) === AINFILE || languageId === "ain" ? "template" : "other"
}

/** The parser drops a byte-order mark, but an editor that sends one counts it. A space in its place keeps the columns. */
export const withoutMark = (text: string): string => text.replace(/^\ufeff+/, (marks) => " ".repeat(marks.length))

/** Where a line of the file went in the joined text. */
interface Stretch {
  readonly line: number
  readonly column: number
  readonly offset: number
}

/** A line as the parser sees it: in a flow, together with those that continue it. */
export interface WholeLine {
  readonly text: string
  /** Of its first line, from 1. */
  readonly number: number
  readonly stretches: ReadonlyArray<Stretch>
}

/** `index` is that of any of its lines, from 0. */
export const wholeLineAt = ({ name, lines }: Source, index: number): WholeLine => {
  const continues = (at: number): boolean => isFlowFile(name) && CONTINUES.test(cutComment(lines[at] ?? "").code)
  let first = index
  while (continues(first - 1)) first--
  let text = lines[first] ?? ""
  const stretches = [{ line: first, column: 0, offset: 0 }]
  for (let line = first + 1; line < lines.length && continues(line - 1); line++) {
    const written = lines[line] ?? ""
    const added = written.trimStart()
    text = cutComment(text).code.replace(CONTINUES, "")
    stretches.push({ line, column: written.length - added.length, offset: text.length })
    text += added
  }
  return { text, number: first + 1, stretches }
}

/** Nothing for a position in the indentation of a continued line, or past its backslash. */
export const offsetAt = ({ text, stretches }: WholeLine, { line, character }: Position): number | undefined => {
  const at = stretches.findIndex((stretch) => stretch.line === line)
  const [own, next] = [stretches[at], stretches[at + 1]]
  if (own === undefined || character < own.column) return undefined
  const offset = own.offset + character - own.column
  if (next === undefined) return Math.min(offset, text.length)
  return offset < next.offset ? offset : undefined
}

export const rangeOf = ({ text, number, stretches }: WholeLine, span: Span): Range => {
  const from = Math.min(span.from, text.length)
  const to = Math.min(Math.max(from, span.to), text.length)
  /** `inside` picks the line, since an end belongs to the character before it. */
  const positionOf = (offset: number, inside: number): Position => {
    const stretch = stretches.findLast((one) => one.offset <= inside) ?? { line: number - 1, column: 0, offset: 0 }
    return { line: stretch.line, character: stretch.column + offset - stretch.offset }
  }
  return { start: positionOf(from, from), end: positionOf(to, Math.max(from, to - 1)) }
}

/** A file that is open in the editor, and positions in it. Both ain and the protocol count UTF-16 units. */

import { basename, join } from "node:path"
import type { Position, Range } from "vscode-languageserver"
import type { Source, Span } from "../core/diagnostics/source.js"
import { CONTINUES } from "../core/flow/statements.js"
import { isFlowFile, isTemplateFile } from "../core/syntax/fileKinds.js"
import { cutComment } from "../core/syntax/tokens.js"
import { AINFILE } from "../workflows/assemble/project.js"

export interface OpenFile {
  readonly uri: string
  /** The path is absolute. */
  readonly path: string
  readonly version: number
  readonly text: string
  /** An `other` file is not checked, but templates and flows that read it see its unsaved text. */
  readonly kind: "template" | "flow" | "other"
}

export const kindOfFile = (path: string, languageId?: string): OpenFile["kind"] => {
  if (isFlowFile(path)) return "flow"
  return isTemplateFile(path) || basename(path) === AINFILE || languageId === "ain" ? "template" : "other"
}

/** Lists the open templates and flows. */
export const checkedFiles = (open: ReadonlyMap<string, OpenFile>): Array<OpenFile> =>
  [...open.values()].filter(({ kind }) => kind !== "other")

export const isUnder = (folder: string, path: string): boolean => path.startsWith(join(folder, "/"))

/** The parser drops a byte-order mark, but an editor that sends one counts it. A space in its place keeps the columns. */
export const blankByteOrderMark = (text: string): string =>
  text.replace(/^\ufeff+/, (marks) => " ".repeat(marks.length))

/** Where one physical line of the file starts in the logical line's text. */
interface Segment {
  readonly line: number
  readonly column: number
  readonly offset: number
}

/** A line as the parser sees it. In a flow, it includes its continuation lines. */
export interface LogicalLine {
  readonly text: string
  /** The number of the first physical line, from 1. */
  readonly number: number
  readonly segments: readonly [Segment, ...Array<Segment>]
}

/** `index` is the index of any of the physical lines, from 0. */
export const logicalLineAt = ({ name, lines }: Source, index: number): LogicalLine => {
  const continues = (at: number): boolean => isFlowFile(name) && CONTINUES.test(cutComment(lines[at] ?? "").code)
  let first = index
  while (continues(first - 1)) first--
  let text = lines[first] ?? ""
  const segments: [Segment, ...Array<Segment>] = [{ line: first, column: 0, offset: 0 }]
  for (let line = first + 1; line < lines.length && continues(line - 1); line++) {
    const written = lines[line] ?? ""
    const added = written.trimStart()
    text = cutComment(text).code.replace(CONTINUES, "")
    segments.push({ line, column: written.length - added.length, offset: text.length })
    text += added
  }
  return { text, number: first + 1, segments }
}

/** Returns `undefined` for a position in a continuation line's indentation, or after a continuing backslash. */
export const offsetAt = ({ text, segments }: LogicalLine, { line, character }: Position): number | undefined => {
  const at = segments.findIndex((segment) => segment.line === line)
  const [current, next] = [segments[at], segments[at + 1]]
  if (current === undefined || character < current.column) return undefined
  const offset = current.offset + character - current.column
  if (next === undefined) return Math.min(offset, text.length)
  return offset < next.offset ? offset : undefined
}

export const rangeOf = ({ text, segments }: LogicalLine, span: Span): Range => {
  const from = Math.min(span.from, text.length)
  const to = Math.min(Math.max(from, span.to), text.length)
  /** `inside` selects the physical line, because a range's end belongs to the character before it. */
  const positionOf = (offset: number, inside: number): Position => {
    const segment = segments.findLast(({ offset: start }) => start <= inside) ?? segments[0]
    return { line: segment.line, character: segment.column + offset - segment.offset }
  }
  return { start: positionOf(from, from), end: positionOf(to, Math.max(from, to - 1)) }
}

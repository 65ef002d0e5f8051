/** A line is a list of pieces. */

import { around, type ContextLine, type Finding, fatalAt } from "../diagnostics/finding.js"
import type { Problem } from "../diagnostics/problem.js"
import type { Place } from "../diagnostics/source.js"
import { type Bracketed, isNewer, type SectionName } from "./headings.js"
import { type Pieces, textOf } from "./pieces.js"

export interface Line extends Place {
  readonly pieces: Pieces
  /** All its text, if it has no symbol and does not start with a bracket. */
  readonly plain?: string | undefined
  /** Set when all of it is a word in brackets. */
  readonly bracket?: Bracketed | undefined
  /** Every value in it is literal, whatever `Literal=` says. */
  readonly isLiteral?: boolean
  readonly comment?: string | undefined
  /** Set when something was replaced: all the lines that the written line became, and which one this is. */
  readonly expansion?: { readonly rows: ReadonlyArray<Line>; readonly index: number } | undefined
}

/** The section that a line opens, if it is a heading. */
export const headingOf = ({ bracket }: Pick<Line, "bracket">): SectionName | undefined =>
  bracket?.prefix === undefined ? bracket?.section : undefined

/** A fatal that also shows what the line expanded to. */
export const fatalIn = (line: Line, problem: Problem): Finding => {
  const finding = fatalAt(line, problem)
  if (line.expansion === undefined) return finding
  const show = (row: Line): Omit<ContextLine, "marked"> => ({
    line: row.number,
    text: row.pieces.map((piece) => piece.escape ?? piece.text).join("") + (row.comment ?? ""),
  })
  return { ...finding, expanded: around(line.expansion.rows, line.expansion.index, show) }
}

export const lineText = (line: Line): string => line.plain ?? textOf(line.pieces)

/** The same, for a line that stands inside a section. */
export const headingIn = (inside: SectionName | undefined, line: Line): SectionName | undefined => {
  const name = headingOf(line)
  return name && inside === "Body" && isNewer(name) ? undefined : name
}

/** Parses a template or a flow into lines of tokens. It happens once for a run. */

import type { Source, Span } from "../diagnostics/source.js"
import { bracketed } from "./headings.js"
import type { Line } from "./line.js"
import type { Piece } from "./pieces.js"
import { type Cut, cutComment, type Reference, scan, type Token } from "./tokens.js"

/** A line as its file has it. Its pieces are its text less the comment, with nothing replaced. */
export interface WrittenLine extends Line {
  readonly pieces: ReadonlyArray<Piece & Span>
  /** Absent when it holds no symbol. The line then stands as it is. */
  readonly symbols?: { readonly tokens: ReadonlyArray<Token>; readonly cut: Cut }
}

/** A body can have very many of these, so each makes its one piece only if that is asked for. */
class PlainLine implements WrittenLine {
  constructor(
    readonly source: Source,
    readonly number: number,
    readonly plain: string,
  ) {}

  get pieces(): WrittenLine["pieces"] {
    return [{ kind: "template", text: this.plain, from: 0, to: this.plain.length }]
  }
}

const SYMBOL_OR_BRACKET = /^[\s\\`]*\[|#|\$[{(]/
const SYMBOL = /#|\$[{(]/

export const parseLine = (source: Source, number: number, text: string): WrittenLine => {
  if (!SYMBOL_OR_BRACKET.test(text)) return new PlainLine(source, number, text)
  const cut = cutComment(text)
  const pieces = [{ kind: "template", text: cut.code, from: 0, to: cut.code.length } as const]
  const symbols = SYMBOL.test(text) ? { tokens: scan(cut.code, "template"), cut } : undefined
  return { source, number, pieces, bracket: bracketed(pieces), symbols }
}

export const parseLines = (source: Source): Array<WrittenLine> =>
  source.lines.map((text, index) => parseLine(source, index + 1, text))

export const referencesIn = ({ symbols }: WrittenLine): Array<Reference> =>
  symbols?.tokens.filter((token) => token.kind === "reference") ?? []

/** A line is a list of pieces that remember where they came from. */
import { splitLines } from "../text/bytes.js"

export interface Source {
  readonly name: string
  readonly lines: ReadonlyArray<string>
}

export interface Place {
  readonly source: Source
  /** Counted from 1. */
  readonly number: number
}

export interface Piece {
  /**
   * `template` is the file's own text. A `value` came from a variable or an executable and may hold syntax.
   * A `literal` is data whatever it holds. `unknown` stands in for a value that `ain check` cannot know.
   */
  readonly kind: "template" | "value" | "literal" | "unknown"
  readonly text: string
  /** How an escaped symbol was written. */
  readonly written?: string
  /** This is the `$(` of an executable. */
  readonly opens?: boolean
  /** The last filter applied, so that the same encoding is not applied again. */
  readonly filter?: string | undefined
}

export type Pieces = ReadonlyArray<Piece>

export interface Line extends Place {
  readonly pieces: Pieces
  readonly comment?: string
  /** Set when something was replaced: all the lines that the written line became, and which one this is. */
  readonly expansion?: { readonly rows: ReadonlyArray<Line>; readonly index: number }
}

export const sourceOf = (name: string, text: string): Source => ({ name, lines: splitLines(text) })

/** Valid as a number, a word and a path, so that most lines parse around it. */
export const UNKNOWN: Piece = { kind: "unknown", text: "1" }

export const isData = (piece: Piece): boolean => piece.kind === "literal" || piece.kind === "unknown"

export const hasUnknown = (pieces: Pieces): boolean => pieces.some((piece) => piece.kind === "unknown")

export const textOf = (pieces: Pieces): string =>
  pieces.length === 1 ? (pieces[0]?.text ?? "") : pieces.map((piece) => piece.text).join("")

/** The text with the hidden pieces blanked out at the same length: what to search for syntax. */
export const syntaxOf = (pieces: Pieces, hidden: (piece: Piece) => boolean = isData): string =>
  pieces.map((piece) => (hidden(piece) ? "\0".repeat(piece.text.length) : piece.text)).join("")

/** The pieces between two offsets of their text. Empty pieces at either edge are kept. */
export const slice = (pieces: Pieces, from: number, to = Number.POSITIVE_INFINITY): Array<Piece> => {
  const part: Array<Piece> = []
  let start = 0
  for (const piece of pieces) {
    const end = start + piece.text.length
    if (start >= from && end <= to) part.push(piece)
    else if (start < to && end > from) {
      part.push({ ...piece, text: piece.text.slice(Math.max(0, from - start), to - start) })
    }
    start = end
  }
  return part
}

/** Drops leading whitespace, but none from a literal value. */
export const trimStart = (pieces: Pieces): Pieces => {
  const index = pieces.findIndex((piece) => isData(piece) || /\S/.test(piece.text))
  const first = pieces[index]
  if (first === undefined) return []
  const text = isData(first) ? first.text : first.text.trimStart()
  return index === 0 && text === first.text ? pieces : [{ ...first, text }, ...pieces.slice(index + 1)]
}

/** Drops trailing whitespace, but none from a literal value. */
export const trimEnd = (pieces: Pieces): Pieces => {
  const index = pieces.findLastIndex((piece) => isData(piece) || /\S/.test(piece.text))
  const last = pieces[index]
  if (last === undefined) return []
  const text = isData(last) ? last.text : last.text.trimEnd()
  return index === pieces.length - 1 && text === last.text ? pieces : [...pieces.slice(0, index), { ...last, text }]
}

export const trim = (pieces: Pieces): Pieces => trimStart(trimEnd(pieces))

/** The trimmed sides of the first `separator` that is not inside a literal value. */
export const splitAt = (pieces: Pieces, separator: string): readonly [Pieces, Pieces | undefined] => {
  const at = syntaxOf(pieces).indexOf(separator)
  return at < 0 ? [pieces, undefined] : [trim(slice(pieces, 0, at)), trim(slice(pieces, at + separator.length))]
}

/** Pieces of text, each tagged with its origin. */

export interface Piece {
  /**
   * `template` is the file's own text. A `value` came from a variable or an executable and may hold syntax.
   * A `literal` is data whatever it holds. `unknown` stands in for a value that `ain check` cannot know.
   */
  readonly kind: "template" | "value" | "literal" | "unknown"
  readonly text: string
  /** For an escaped symbol, its source text, including the escape. */
  readonly escape?: string
  /** For an escaped symbol, the text that an executable receives. */
  readonly written?: string
  /** The piece is the `$(` that opens an executable. */
  readonly opens?: boolean
  /** The placeholder that is displayed for an unknown piece. */
  readonly shownAs?: string | undefined
  /** A generator produced the text, so it differs at every use. */
  readonly isGenerated?: boolean | undefined
  /** The text is an executable's output. */
  readonly isPrinted?: boolean
  /** The text came from a secret. */
  readonly secret?: boolean | undefined
  /** The last filter applied, so that the same encoding is not applied again. */
  readonly filter?: string | undefined
}

export type Pieces = ReadonlyArray<Piece>

/** The placeholder `1` is valid as a number, a word and a path, so most lines still parse with an unknown value. */
export const UNKNOWN: Piece = { kind: "unknown", text: "1" }

export const isDataPiece = (piece: Piece): boolean => piece.kind === "literal" || piece.kind === "unknown"

/** An `as-json` piece is already JSON, so it needs no quotes and is not read in any other way. */
export const isJsonValue = (piece: Piece): boolean => piece.filter === "as-json"

export const hasUnknown = (pieces: Pieces): boolean => pieces.some((piece) => piece.kind === "unknown")

export const textOf = (pieces: Pieces): string => {
  let text = ""
  for (const piece of pieces) text += piece.text
  return text
}

/** Returns the text to search for syntax. Hidden pieces become NULs of the same length, which preserves offsets. */
export const syntaxOf = (pieces: Pieces, hidden: (piece: Piece) => boolean = isDataPiece): string => {
  let text = ""
  for (const piece of pieces) text += hidden(piece) ? "\0".repeat(piece.text.length) : piece.text
  return text
}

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
  const index = pieces.findIndex((piece) => isDataPiece(piece) || /\S/.test(piece.text))
  const first = pieces[index]
  if (first === undefined) return []
  const text = isDataPiece(first) ? first.text : first.text.trimStart()
  return index === 0 && text === first.text ? pieces : [{ ...first, text }, ...pieces.slice(index + 1)]
}

/** Drops trailing whitespace, but none from a literal value. */
export const trimEnd = (pieces: Pieces): Pieces => {
  for (let index = pieces.length - 1; index >= 0; index--) {
    const last = pieces[index] as Piece
    const text = isDataPiece(last) ? last.text : last.text.trimEnd()
    if (text === "" && !isDataPiece(last)) continue
    const isUnchanged = index === pieces.length - 1 && text.length === last.text.length
    return isUnchanged ? pieces : [...pieces.slice(0, index), { ...last, text }]
  }
  return []
}

export const trim = (pieces: Pieces): Pieces => trimStart(trimEnd(pieces))

/** Splits at the first `separator` that is not inside a literal value, and trims both sides. */
export const splitAt = (pieces: Pieces, separator: string): readonly [Pieces, Pieces | undefined] => {
  const at = syntaxOf(pieces).indexOf(separator)
  return at < 0 ? [pieces, undefined] : [trim(slice(pieces, 0, at)), trim(slice(pieces, at + separator.length))]
}

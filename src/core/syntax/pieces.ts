/** Pieces of text that remember where they came from. */

export interface Piece {
  /**
   * `template` is the file's own text. A `value` came from a variable or an executable and may hold syntax.
   * A `literal` is data whatever it holds. `unknown` stands in for a value that `ain check` cannot know.
   */
  readonly kind: "template" | "value" | "literal" | "unknown"
  readonly text: string
  /** An escaped symbol as it stood, with its escape. */
  readonly escape?: string
  /** An escaped symbol as an executable gets it. */
  readonly written?: string
  /** This is the `$(` of an executable. */
  readonly opens?: boolean
  /** What stands for an unknown piece when a line is shown. */
  readonly shownAs?: string | undefined
  /** A generator made it, so it is new at every use. */
  readonly isGenerated?: boolean | undefined
  /** An executable printed it. */
  readonly isPrinted?: boolean
  /** It came from a secret. */
  readonly secret?: boolean | undefined
  /** The last filter applied, so that the same encoding is not applied again. */
  readonly filter?: string | undefined
}

export type Pieces = ReadonlyArray<Piece>

/** Valid as a number, a word and a path, so that most lines parse around it. */
export const UNKNOWN: Piece = { kind: "unknown", text: "1" }

export const isData = (piece: Piece): boolean => piece.kind === "literal" || piece.kind === "unknown"

/** It is JSON already, so it needs no quotes and takes no other reading. */
export const isJsonValue = (piece: Piece): boolean => piece.filter === "as-json"

export const hasUnknown = (pieces: Pieces): boolean => pieces.some((piece) => piece.kind === "unknown")

export const textOf = (pieces: Pieces): string => {
  let text = ""
  for (const piece of pieces) text += piece.text
  return text
}

/** The text with the hidden pieces blanked out at the same length: what to search for syntax. */
export const syntaxOf = (pieces: Pieces, hidden: (piece: Piece) => boolean = isData): string => {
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
  const index = pieces.findIndex((piece) => isData(piece) || /\S/.test(piece.text))
  const first = pieces[index]
  if (first === undefined) return []
  const text = isData(first) ? first.text : first.text.trimStart()
  return index === 0 && text === first.text ? pieces : [{ ...first, text }, ...pieces.slice(index + 1)]
}

/** Drops trailing whitespace, but none from a literal value. */
export const trimEnd = (pieces: Pieces): Pieces => {
  for (let index = pieces.length - 1; index >= 0; index--) {
    const last = pieces[index] as Piece
    const text = isData(last) ? last.text : last.text.trimEnd()
    if (text === "" && !isData(last)) continue
    const isUnchanged = index === pieces.length - 1 && text.length === last.text.length
    return isUnchanged ? pieces : [...pieces.slice(0, index), { ...last, text }]
  }
  return []
}

export const trim = (pieces: Pieces): Pieces => trimStart(trimEnd(pieces))

/** The trimmed sides of the first `separator` that is not inside a literal value. */
export const splitAt = (pieces: Pieces, separator: string): readonly [Pieces, Pieces | undefined] => {
  const at = syntaxOf(pieces).indexOf(separator)
  return at < 0 ? [pieces, undefined] : [trim(slice(pieces, 0, at)), trim(slice(pieces, at + separator.length))]
}

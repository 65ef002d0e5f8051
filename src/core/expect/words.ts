/** Splits an assertion or a capture into words. */
import { isDataPiece, type Piece, type Pieces, slice, syntaxOf, textOf, trim } from "../syntax/pieces.js"
import { escapeJson } from "../text/quoting.js"

export const takeUpTo = (pieces: Pieces, end: number): readonly [Pieces, Pieces] => [
  slice(pieces, 0, end),
  trim(slice(pieces, end)),
]

/** Takes a word, or a run of operator signs. Operator signs need no space around them. */
export const takeWord = (pieces: Pieces): readonly [string, Pieces] => {
  const [word, rest] = takeUpTo(pieces, /^(?:[=!<>]+|[^\s=!<>]*)/.exec(syntaxOf(pieces))?.[0].length ?? 0)
  return [textOf(word), rest]
}

/** Takes `keyword`, if it comes next. A literal value never counts as a keyword. */
export const takeKeyword = (pieces: Pieces, keyword: string): readonly [boolean, Pieces] => {
  const [word, rest] = takeWord(pieces)
  return word.toLowerCase() === keyword && !syntaxOf(pieces).slice(0, word.length).includes("\0")
    ? [true, rest]
    : [false, pieces]
}

const openQuoteAfter = (text: string, open: string, quotes: string): string => {
  let quote = open
  for (const [token] of text.matchAll(/\\.|["']/g)) {
    if (token === quote) quote = ""
    else if (quote === "" && quotes.includes(token)) quote = token
  }
  return quote
}

const IN_SINGLE_QUOTES: Readonly<Record<string, string>> = { "'": "\\'", '\\"': '"' }

const escapeForQuote = (quote: string, piece: Piece): string => {
  const escaped = piece.filter === "json" ? piece.text : escapeJson(piece.text)
  return quote === "'" ? escaped.replace(/\\.|'/g, (token) => IN_SINGLE_QUOTES[token] ?? token) : escaped
}

/**
 * Joins pieces in which `quotes` delimit strings. A literal value inside a string is escaped, and `outside` formats any
 * other.
 */
export const fillStrings = (pieces: Pieces, quotes: string, outside: (piece: Piece) => string): string => {
  let quote = ""
  return pieces
    .map((piece) => {
      if (isDataPiece(piece)) return quote === "" ? outside(piece) : escapeForQuote(quote, piece)
      quote = openQuoteAfter(piece.text, quote, quotes)
      return piece.text
    })
    .join("")
}

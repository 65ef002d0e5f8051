/**
 * Splits text into words by shell-like quoting, for executables, options, the editor's name, piped names and flow
 * steps.
 */
import * as Either from "effect/Either"
import { isDataPiece, type Piece, type Pieces, textOf } from "./pieces.js"

/** Whether the backslash before `next` escapes it, inside `quote` or outside any. */
export const escapesQuote = (next: string | undefined, quote: string): boolean =>
  quote === "" ? next === "'" || next === '"' : next === quote

const nearby = (text: string, at: number): string =>
  `${at > 3 ? "..." : ""}${text.slice(Math.max(0, at - 3), at + 4)}${at + 4 < text.length ? "..." : ""}`

const WORD_PARTS = /\\['"]|['"]|\s+|[^\s'"\\]+|\\/g

/** Fails on an unterminated quote. A literal value never ends a word or a quote. */
export const splitWords = (pieces: Pieces): Either.Either<Array<Pieces>, string> => {
  const words: Array<Array<Piece>> = []
  let word: Array<Piece> | undefined
  let quote = ""
  let quoteAt = 0
  let offset = 0
  const add = (piece: Piece): void => {
    if (word === undefined) {
      word = []
      words.push(word)
    }
    word.push(piece)
  }
  const read = (token: string, { kind, secret }: Piece): void => {
    if (token[0] === "\\" && escapesQuote(token[1], quote)) add({ kind, secret, text: token.slice(1) })
    else if (token === quote) quote = ""
    else if (quote !== "") add({ kind, secret, text: token })
    else if (/^\s/.test(token)) word = undefined
    else if (token === "'" || token === '"') {
      quote = token
      quoteAt = offset
      add({ kind, text: "" })
    } else add({ kind, secret, text: token })
    offset += token.length
  }
  for (const piece of pieces) {
    if (isDataPiece(piece) || piece.written !== undefined || piece.opens) {
      add(piece)
      offset += piece.text.length
    } else for (const token of piece.text.match(WORD_PARTS) ?? []) read(token, piece)
  }
  return quote === ""
    ? Either.right(words)
    : Either.left(`Unterminated quote sequence: ${nearby(textOf(pieces), quoteAt)}`)
}

export const splitText = (text: string): Either.Either<Array<string>, string> =>
  Either.map(splitWords([{ kind: "template", text }]), (words) => words.map(textOf))

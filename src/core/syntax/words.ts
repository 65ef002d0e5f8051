/** Quoting: how executables, options, the editor's name, piped names and flow steps split into words. */
import * as Either from "effect/Either"
import { isData, type Piece, type Pieces, textOf } from "./pieces.js"

/** Whether the backslash before `next` escapes it, inside `quote` or outside any. */
export const escapesQuote = (next: string | undefined, quote: string): boolean =>
  quote === "" ? next === "'" || next === '"' : next === quote

const nearby = (text: string, at: number): string =>
  `${at > 3 ? "..." : ""}${text.slice(Math.max(0, at - 3), at + 4)}${at + 4 < text.length ? "..." : ""}`

/** The words of a line, or what is wrong with its quotes. A literal value never ends a word or a quote. */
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
  for (const piece of pieces) {
    if (isData(piece) || piece.written !== undefined || piece.opens) add(piece)
    else {
      for (const { 0: token, index } of piece.text.matchAll(/\\['"]|['"]|\s+|[^\s'"\\]+|\\/g)) {
        const { kind } = piece
        if (token[0] === "\\" && escapesQuote(token[1], quote)) add({ kind, text: token.slice(1) })
        else if (token === quote) quote = ""
        else if (quote !== "") add({ kind, text: token })
        else if (/^\s/.test(token)) word = undefined
        else if (token === "'" || token === '"') {
          quote = token
          quoteAt = offset + index
          add({ kind, text: "" })
        } else add({ kind, text: token })
      }
    }
    offset += piece.text.length
  }
  return quote === ""
    ? Either.right(words)
    : Either.left(`Unterminated quote sequence: ${nearby(textOf(pieces), quoteAt)}`)
}

export const splitText = (text: string): Either.Either<Array<string>, string> =>
  Either.map(splitWords([{ kind: "template", text }]), (words) => words.map(textOf))

/** Why text cannot be handed to a program as an argument, if it cannot. */
export const unfitAsArgument = (text: string): string | undefined => {
  if (text.includes("\0")) return "holds a NUL character"
  return /\p{Cs}/u.test(text) ? "holds bytes that are not UTF-8. Save the file as UTF-8" : undefined
}

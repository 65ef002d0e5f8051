/** The JSON string that follows a subject's name. */
import * as Either from "effect/Either"
import { hasUnknown, isDataPiece, type Piece, type Pieces, syntaxOf } from "../../syntax/pieces.js"
import { isJson } from "../../text/quoting.js"
import { takeUpTo } from "../words.js"
import type { ParseResult } from "./subject.js"

export interface StringArgument {
  /** The string, with a NUL in place of each literal value. */
  readonly text: string
  readonly literals: ReadonlyArray<string>
  /** This is false if `ain check` cannot know one of the literal values. */
  readonly isKnown: boolean
}

const dataOf = ({ text, filter }: Piece): string =>
  filter === "json" && isJson(`"${text}"`) ? JSON.parse(`"${text}"`) : text

/** `example` is a complete subject, which the error message shows. */
export const takeArgument = (pieces: Pieces, example: string): ParseResult<StringArgument> => {
  const [written, rest] = takeUpTo(pieces, /^"(?:\\.|[^"\\])*"/s.exec(syntaxOf(pieces))?.[0].length ?? 0)
  const json = written.map((piece) => (isDataPiece(piece) ? "\\u0000" : piece.text)).join("")
  const literals = written.filter(isDataPiece).map(dataOf)
  const text: string | undefined = isJson(json) ? JSON.parse(json) : undefined
  return text?.split("\0").length === literals.length + 1
    ? Either.right([{ text, literals, isKnown: !hasUnknown(written) }, rest])
    : Either.left(`A JSON string must follow, with each backslash doubled, as in ${example}`)
}

/** Returns the argument's text with each literal value inserted through `format`. */
export const fillLiterals = (
  { text, literals }: Omit<StringArgument, "isKnown">,
  format: (literal: string) => string,
): string => {
  const remaining = [...literals]
  return text.replaceAll("\0", () => format(remaining.shift() ?? ""))
}

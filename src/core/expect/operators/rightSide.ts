/** Reads what follows an operator. */
import * as Either from "effect/Either"
import { causeOf } from "../../diagnostics/errors.js"
import { isData, type Pieces, syntaxOf, textOf } from "../../syntax/pieces.js"
import { excerpt } from "../../text/display.js"
import { escapeJson, escapeRegExp, isJson } from "../../text/quoting.js"
import { JSON_NUMBER } from "../value.js"
import { fillStrings } from "../words.js"

type Parsed = Either.Either<string, string>

/** Unicode mode where the pattern allows it, since that mode refuses needless escapes such as `\-`. */
export const compilePattern = (pattern: string): RegExp => {
  try {
    return new RegExp(pattern, "u")
  } catch {
    return new RegExp(pattern)
  }
}

/** A pattern may stand in double quotes. A literal value in it matches only itself. */
const patternOf = (pieces: Pieces): Parsed => {
  const inQuotes = /^".*"$/s.test(syntaxOf(pieces)) && isJson(syntaxOf(pieces).replaceAll("\0", "x"))
  const literally = (text: string): string => (inQuotes ? escapeJson(escapeRegExp(text)) : escapeRegExp(text))
  const written = pieces.map((piece) => (isData(piece) ? literally(piece.text) : piece.text)).join("")
  const pattern: string = inQuotes ? JSON.parse(written) : written
  return Either.try({ try: () => compilePattern(pattern) && pattern, catch: (cause) => excerpt(causeOf(cause)) })
}

const needsValue = (operator: string): Parsed => Either.left(`A value must follow ${operator}`)

export const parsePattern = (right: Pieces, operator: string): Parsed =>
  right.length === 0 ? needsValue(operator) : patternOf(right)

export const parseNothing = (right: Pieces, operator: string): Parsed =>
  right.length === 0 ? Either.right("") : Either.left(`Nothing may follow ${operator}`)

/** A JSON value, or else plain text. */
export const parseValue = (right: Pieces, operator: string, isNumeric: boolean): Parsed => {
  if (right.length === 0) return needsValue(operator)
  const asJson = fillStrings(right, '"', ({ text }) => (isJson(text) ? text : "\0"))
  const value = isJson(asJson) ? asJson : textOf(right)
  return isNumeric && !JSON_NUMBER.test(value) ? Either.left(`${operator} needs a number here`) : Either.right(value)
}

/** A number, or a string in quotes. */
export const parseBound = (right: Pieces, operator: string, isNumeric: boolean): Parsed =>
  Either.flatMap(parseValue(right, operator, isNumeric), (value) =>
    /^".*"$/s.test(value) ? Either.right(value) : parseValue(right, operator, true),
  )

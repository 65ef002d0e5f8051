/** Parses the right side of each operator. */

import * as Either from "effect/Either"
import { causeOf } from "../../diagnostics/errors.js"
import { hasUnknown, isDataPiece, isJsonValue, type Piece, type Pieces, syntaxOf, textOf } from "../../syntax/pieces.js"
import { excerpt } from "../../text/display.js"
import { escapeJson, escapeRegExp, isJson } from "../../text/quoting.js"
import { equal, formatJson, isCollection, isList, isNumber, JSON_NUMBER, type Json, parseJson } from "../value.js"
import { fillStrings } from "../words.js"

type RightSideResult = Either.Either<string, string>

/** The constraints that a subject puts on the right side. */
export interface LeftSide {
  readonly isNumeric: boolean
  /** The subject is a status, so a class such as `2xx` may stand for a number. */
  readonly allowsStatusClass: boolean
}

/** Unicode mode is tried first. It refuses needless escapes such as `\-`, so such a pattern compiles without it. */
export const compilePattern = (pattern: string): RegExp => {
  try {
    return new RegExp(pattern, "u")
  } catch {
    return new RegExp(pattern)
  }
}

export const validPattern = (pattern: string): RightSideResult =>
  Either.try({ try: () => compilePattern(pattern) && pattern, catch: (cause) => excerpt(causeOf(cause)) })

/** A pattern may stand in double quotes. A literal value in it matches only itself. */
const patternOf = (pieces: Pieces): RightSideResult => {
  const inQuotes = /^".*"$/s.test(syntaxOf(pieces)) && isJson(syntaxOf(pieces).replaceAll("\0", "x"))
  const literally = (text: string): string => (inQuotes ? escapeJson(escapeRegExp(text)) : escapeRegExp(text))
  const written = pieces.map((piece) => (isDataPiece(piece) ? literally(piece.text) : piece.text)).join("")
  return validPattern(inQuotes ? JSON.parse(written) : written)
}

const needsValue = (operator: string): RightSideResult => Either.left(`A value must follow ${operator}`)

export const parsePattern = (right: Pieces, operator: string): RightSideResult =>
  right.length === 0 ? needsValue(operator) : patternOf(right)

export const parseNothing = (right: Pieces, operator: string): RightSideResult =>
  right.length === 0 ? Either.right("") : Either.left(`Nothing may follow ${operator}`)

/** Parses a JSON value, or else plain text. */
export const parseValue = (right: Pieces, operator: string, { isNumeric }: LeftSide): RightSideResult => {
  if (right.length === 0) return needsValue(operator)
  const asJson = fillStrings(right, '"', ({ text }) => (isJson(text) ? text : "\0"))
  const value = isJson(asJson) ? asJson : textOf(right)
  return isNumeric && !JSON_NUMBER.test(value) ? Either.left(`${operator} needs a number here`) : Either.right(value)
}

/** Parses a number, or a string in quotes. */
export const parseBound = (right: Pieces, operator: string, left: LeftSide): RightSideResult =>
  Either.flatMap(parseValue(right, operator, left), (value) =>
    /^".*"$/s.test(value) ? Either.right(value) : parseValue(right, operator, { ...left, isNumeric: true }),
  )

export const parseEqual = (right: Pieces, operator: string, left: LeftSide): RightSideResult =>
  left.allowsStatusClass && /^[1-5]xx$/i.test(syntaxOf(right))
    ? Either.right(textOf(right).toLowerCase())
    : parseValue(right, operator, left)

const asString = (piece: Piece): string => (isJsonValue(piece) ? piece.text : JSON.stringify(piece.text))

/** A literal is one value, whatever commas or quotes it holds. */
const asOneValue = (piece: Piece): string =>
  isJson(piece.text) && !/^\s*"/.test(piece.text) ? piece.text : asString(piece)

/** The whole right side is one value that `ain check` cannot know. */
const isAllUnknown = (right: Pieces): boolean => right.length === 1 && hasUnknown(right)

const parseJsonList = (json: string): ReadonlyArray<Json> | undefined => {
  const value = parseJson(json) ?? null
  return isList(value) ? value : undefined
}

const parseNumbers = (right: Pieces, { allowsStatusClass }: LeftSide): RightSideResult => {
  const withClassesAs = (replacement: (name: string) => string): string => {
    const replaced = (piece: Piece): Piece => ({ ...piece, text: piece.text.replace(/\b[1-5]xx\b/gi, replacement) })
    return fillStrings(
      right.map((piece) => (allowsStatusClass && !isDataPiece(piece) ? replaced(piece) : piece)),
      '"',
      asOneValue,
    )
  }
  return parseJsonList(withClassesAs(() => "0"))?.every(isNumber)
    ? Either.right(withClassesAs((name) => `"${name.toLowerCase()}"`))
    : Either.left("in needs a list of numbers here, such as [200, 201]")
}

/** Parses a JSON list. A literal item that looks like a number is also added as a string, because `==` accepts both. */
export const parseList = (right: Pieces, _: string, left: LeftSide): RightSideResult => {
  if (isAllUnknown(right)) return Either.right("[]")
  if (left.isNumeric) return parseNumbers(right, left)
  const json = fillStrings(right, '"', asOneValue)
  const items = parseJsonList(json)
  if (items === undefined) return Either.left('in needs a JSON list, such as ["new", "paid"]')
  const asStrings = parseJsonList(fillStrings(right, '"', asString)) ?? []
  const others = asStrings.filter((item, index) => !equal(item, items[index] ?? null))
  return Either.right(others.length === 0 ? json : formatJson([...items, ...others]))
}

/** Parses a JSON object or list. */
export const parseShape = (right: Pieces): RightSideResult => {
  const json = fillStrings(right, '"', asOneValue)
  const value = parseJson(json) ?? null
  return isCollection(value) || isAllUnknown(right)
    ? Either.right(json)
    : Either.left('like needs a JSON object or list, such as {"name": "Ann"}')
}

/** Parses a file path, with or without double quotes. The path is empty if `ain check` cannot know it. */
export const parseFile = (right: Pieces, operator: string): RightSideResult => {
  if (hasUnknown(right)) return Either.right("")
  const quoted = parseJson(fillStrings(right, '"', asString))
  const path = typeof quoted === "string" ? quoted : textOf(right)
  return path === "" ? Either.left(`The name of a file must follow ${operator}`) : Either.right(path)
}

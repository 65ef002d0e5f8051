/** The `is` operator and its table of types. */

import * as Either from "effect/Either"
import { splitNumber } from "lossless-json"
import { invalidChoice, type Problem } from "../../diagnostics/problem.js"
import { hasUnknown, type Pieces, textOf } from "../../syntax/pieces.js"
import { excerpt } from "../../text/display.js"
import type { Decision } from "../decision.js"
import type { PresentValue } from "../subjects/subject.js"
import { isCollection, isList, isNumber, isObject, type Json } from "../value.js"
import { documentOf, type RightSide } from "./compare.js"

/** The test uses the digits, because a double would round a long fraction away. */
const isInteger = (value: Json): boolean => {
  if (!isNumber(value)) return false
  const { digits, exponent } = splitNumber(value.value)
  return digits === "0" || digits.length <= exponent + 1
}

const isEmpty = (value: Json): Decision => {
  if (typeof value === "string") return value === ""
  return isCollection(value) ? Object.keys(value).length === 0 : undefined
}

/** An invalid day rolls over into the next month, so the formatted date differs from the text. */
const isDate = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.slice(0, 10) === text

const TIME = /^T([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d)$/i
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i

type TypeTest = (found: PresentValue) => Decision

/** A header or other text is parsed as JSON before the test. */
const ofJson =
  (test: (value: Json) => boolean): TypeTest =>
  (found) => {
    const value = documentOf(found)
    return value !== undefined && test(value)
  }

const ofString =
  (test: (text: string) => boolean): TypeTest =>
  ({ candidates: [value] }) =>
    typeof value === "string" && test(value)

const TYPES = {
  string: ofString(() => true),
  number: ofJson(isNumber),
  integer: ofJson(isInteger),
  boolean: ofJson((value) => typeof value === "boolean"),
  null: ofJson((value) => value === null),
  array: ofJson(isList),
  object: ofJson(isObject),
  json: ofJson(() => true),
  empty: ({ candidates: [value] }) => isEmpty(value),
  uuid: ofString((text) => UUID.test(text)),
  date: ofString(isDate),
  datetime: ofString((text) => isDate(text.slice(0, 10)) && TIME.test(text.slice(10))),
} satisfies Record<string, TypeTest>

export type ValueType = keyof typeof TYPES

export const VALUE_TYPES = Object.keys(TYPES) as Array<ValueType>

export const parseType = (right: Pieces): Either.Either<string, Problem> => {
  const word = textOf(right)
  if (hasUnknown(right) || Object.hasOwn(TYPES, word.toLowerCase())) return Either.right(word.toLowerCase())
  const message = word === "" ? "A type must follow is" : `Unknown type ${excerpt(word)}`
  return Either.left({ ...invalidChoice(VALUE_TYPES, word, message), rest: "" })
}

export const isOfType = (found: PresentValue, { expected }: RightSide): Decision =>
  TYPES[expected as ValueType]?.(found)

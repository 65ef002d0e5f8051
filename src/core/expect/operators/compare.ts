/** How a subject's value is held against a right side. */

import type { Present } from "../subjects/subject.js"
import {
  equal,
  hasMembers,
  isList,
  isObject,
  JSON_NUMBER,
  type Json,
  numberOf,
  order,
  parseJson,
  plainText,
} from "../value.js"
import { compilePattern } from "./rightSide.js"

export interface RightSide {
  /** JSON if it parses as such, a regular expression for `matches`, or else plain text. */
  readonly expected: string
  /** It is one literal value, so it also stands for itself as text. */
  readonly literal: boolean
}

/** A right side with its value. */
export interface Wanted extends RightSide {
  readonly value: Json
}

export const wantedBy = ({ expected, literal }: RightSide): Wanted => {
  const parsed = JSON_NUMBER.test(expected) ? numberOf(expected) : parseJson(expected)
  // A literal value is never unquoted, since its quotes are data.
  return {
    expected,
    literal,
    value: parsed === undefined || (literal && typeof parsed === "string") ? expected : parsed,
  }
}

/** Whether `test` holds for some reading of each side. */
const someReading = (found: Present, right: Wanted, test: (actual: Json, expected: Json) => boolean): boolean => {
  const { value } = right
  const isTextToo = typeof value !== "string" && (right.literal || found.isText)
  return found.readings.some((actual) => test(actual, value) || (isTextToo && test(actual, right.expected)))
}

export const isEqual = (found: Present, right: Wanted): boolean =>
  someReading(found, right, (actual, expected) => {
    const isDocument = found.isText && (isList(expected) || isObject(expected))
    return equal(isDocument ? (parseJson(plainText(actual)) ?? null) : actual, expected)
  })

/** Over several matches, it holds when none is equal. */
export const isUnequal = (found: Present, right: Wanted): boolean =>
  !isEqual(found, right) && !found.matches?.some((match) => isEqual({ readings: [match] }, right))

export const isOrdered =
  (test: (sign: number) => boolean) =>
  ({ readings: [actual], isText }: Present, right: Wanted): boolean => {
    const { value } = right
    const digits = isText && typeof value !== "string" ? plainText(actual).trim() : ""
    const sign = order(JSON_NUMBER.test(digits) ? numberOf(digits) : actual, value)
    return sign !== undefined && test(sign)
  }

export const contains = (found: Present, right: Wanted): boolean =>
  someReading(found, right, (actual, expected) => {
    if (isList(actual)) return actual.some((item) => equal(item, expected))
    if (isObject(actual))
      return isObject(expected) ? hasMembers(actual, expected) : Object.hasOwn(actual, plainText(expected))
    if (typeof actual !== "string" || found.matches) return false
    return actual.includes(typeof expected === "string" ? expected : right.expected)
  })

export const matches = ({ readings }: Present, { expected }: RightSide): boolean =>
  readings.some((actual) => compilePattern(expected).test(plainText(actual)))

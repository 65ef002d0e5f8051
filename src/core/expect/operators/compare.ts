/** How a subject's value is held against a right side. */

import { anyOf, type Decision } from "../decision.js"
import type { Present } from "../subjects/subject.js"
import type { Tools, Validator } from "../tools.js"
import {
  equal,
  hasMembers,
  isList,
  isNumber,
  isObject,
  JSON_NUMBER,
  type Json,
  numberOf,
  order,
  parseJson,
  plainText,
} from "../value.js"

export interface RightSide {
  /** JSON if it parses as such, a regular expression for `matches`, or else plain text. */
  readonly expected: string
  /** It is one literal value, so it also stands for itself as text. */
  readonly literal: boolean
  /** For `schema`, once its file is loaded. */
  readonly validator?: Validator | undefined
}

/** A right side with its value. */
export interface Wanted extends RightSide {
  readonly value: Json
}

export const wantedBy = ({ expected, literal, validator }: RightSide): Wanted => {
  const parsed = JSON_NUMBER.test(expected) ? numberOf(expected) : parseJson(expected)
  // A literal value is never unquoted, since its quotes are data.
  return {
    expected,
    literal,
    validator,
    value: parsed === undefined || (literal && typeof parsed === "string") ? expected : parsed,
  }
}

/** The value as JSON. Text gives the JSON that it spells, if any. */
export const documentOf = ({ readings: [value], isText }: Present): Json | undefined =>
  isText && typeof value === "string" ? parseJson(value) : value

/** Each of several matches, as a subject of its own. */
export const matchesIn = ({ matches = [], isText }: Present): Array<Present> =>
  matches.map((match) => ({ readings: [match], isText }))

/** Whether `test` holds for some reading of each side. */
const someReading = (found: Present, right: Wanted, test: (actual: Json, expected: Json) => boolean): boolean => {
  const { value } = right
  const isTextToo = typeof value !== "string" && (right.literal || found.isText)
  return found.readings.some((actual) => test(actual, value) || (isTextToo && test(actual, right.expected)))
}

export const isEqual = (found: Present, right: Wanted): boolean =>
  found.className === right.value ||
  someReading(found, right, (actual, expected) => {
    const isDocument = found.isText && (isList(expected) || isObject(expected))
    return equal(isDocument ? (parseJson(plainText(actual)) ?? null) : actual, expected)
  })

/** Over several matches, it holds when none is equal. */
export const isUnequal = (found: Present, right: Wanted): boolean =>
  !isEqual(found, right) && !matchesIn(found).some((match) => isEqual(match, right))

export const isAmong = (found: Present, { value }: Wanted): Decision =>
  isList(value)
    ? value.some((item) => isEqual(found, { value: item, expected: plainText(item), literal: false }))
    : undefined

export const isOrdered =
  (test: (sign: number) => boolean) =>
  ({ readings: [actual], isText }: Present, right: Wanted): Decision => {
    const { value } = right
    const digits = isText && typeof value !== "string" ? plainText(actual).trim() : ""
    const sign = order(JSON_NUMBER.test(digits) ? numberOf(digits) : actual, value)
    return sign === undefined ? undefined : test(sign)
  }

const canContain = (value: Json): boolean => typeof value === "string" || isList(value) || isObject(value)

export const contains = (found: Present, right: Wanted): Decision => {
  if (!found.readings.some(canContain)) return undefined
  return someReading(found, right, (actual, expected) => {
    if (isList(actual)) return actual.some((item) => equal(item, expected))
    if (isObject(actual))
      return isObject(expected) ? hasMembers(actual, expected) : Object.hasOwn(actual, plainText(expected))
    if (typeof actual !== "string" || found.matches) return false
    return actual.includes(typeof expected === "string" ? expected : right.expected)
  })
}

/** For strings, and for numbers by their digits. */
export const hasAffix =
  (test: (text: string, affix: string) => boolean) =>
  ({ readings }: Present, { value, expected }: Wanted): Decision => {
    const affix = typeof value === "string" ? value : expected
    return anyOf(
      readings.map((actual) =>
        typeof actual === "string" || isNumber(actual) ? test(plainText(actual), affix) : undefined,
      ),
    )
  }

export const matches = ({ readings }: Present, { expected }: RightSide, tools: Tools): boolean =>
  readings.some((actual) => tools("patterns").exec(expected, plainText(actual)) !== null)

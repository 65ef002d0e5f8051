/** Warns of a comparison that cannot find a match, because its two sides differ in type. */

import { isJson } from "../text/quoting.js"
import { typoCandidates } from "../text/suggest.js"
import type { Check } from "./check.js"
import { isEquality } from "./check.js"
import type { ParsedRightSide } from "./operators/compare.js"
import type { PresentValue } from "./subjects/subject.js"
import { equal, isCollection, isList, isNumber, isObject, type Json, parseJson, plainText } from "./value.js"

const typeOf = (value: Json): string => {
  if (value === null) return "null"
  if (isNumber(value)) return "a number"
  if (isList(value)) return "a list"
  return isObject(value) ? "an object" : `a ${typeof value}`
}

/** A value of any type may sensibly be compared with these. */
const isBlank = (value: Json): boolean => ["", "0", "false", "null", "[]", "{}"].includes(plainText(value))

/** Two scalars of different types are suspect if they read the same, or if the right side has no quotes. */
const isSuspect = (actual: Json, expected: Json, isPlainText: boolean): boolean => {
  if (isList(expected) && expected.some((item) => equal(item, actual))) return true
  if (typeOf(actual) === typeOf(expected)) return false
  if (!isCollection(actual) && plainText(actual) === plainText(expected)) return true
  if (isBlank(expected)) return false
  // Any member may be null at times, so only a list or a misspelt null is suspect.
  if (actual === null) return isList(expected) || typoCandidates(plainText(expected), ["null"]).length > 0
  return isPlainText || isCollection(actual) || isCollection(expected)
}

/** This many matches are enough to show their type. */
const MAX_MATCHES = 100_000

/** Text is compared with the right side's text too, so only a list is suspect there. */
const textActuals = (check: Check, text: string, value: Json): ReadonlyArray<Json> => {
  if (!isList(value)) return []
  if (check.operator === "contains") return [text]
  return isEquality(check) ? [parseJson(text) ?? text] : []
}

/** The values that the operator compares with the right side, or with each of its items. */
const actualsOf = (check: Check, { candidates, matches, isText }: PresentValue, value: Json): ReadonlyArray<Json> => {
  const [first] = candidates
  if (isText) return matches ? [] : textActuals(check, plainText(first), value)
  if (check.operator === "in") return matches ?? [first]
  if (check.operator !== "contains")
    return isEquality(check) ? [...(matches?.slice(0, MAX_MATCHES) ?? []), ...candidates] : []
  if (isList(first)) return first
  return typeof first === "string" ? textActuals(check, first, value) : []
}

/** Call it only for a comparison that found no match. A literal value is compared in both types, so it is never suspect. */
export const typeMismatch = (check: Check, found: PresentValue, right: ParsedRightSide): string | undefined => {
  const { value, literal } = right
  const actuals = literal || found.statusClass ? [] : actualsOf(check, found, value)
  const [actual] = actuals
  if (actual === undefined) return undefined
  const isPlainText = !isJson(right.expected)
  const expected = (check.operator === "in" && isList(value) ? value : [value]).find((item) =>
    actuals.every((other) => isSuspect(other, item, isPlainText)),
  )
  if (expected === undefined) return undefined
  const advice = isList(expected)
    ? "To compare with each item, write in, not in, or one check a line"
    : "Write a value of the same type"
  return `This compares ${typeOf(actual)} with ${typeOf(expected)}. They cannot match. ${advice}`
}

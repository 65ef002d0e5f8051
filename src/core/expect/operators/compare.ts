/** Compares a subject's value with the right side of a check. */

import type { NamedVariable } from "../../values/secrets.js"
import { anyOf, type Decision } from "../decision.js"
import type { Difference } from "../differences.js"
import { type LazyList, mapLazily, someItem } from "../lazyList.js"
import type { PresentValue } from "../subjects/subject.js"
import type { Tools, Validator } from "../tools.js"
import {
  equal,
  hasMembers,
  isCollection,
  isList,
  isNumber,
  isObject,
  JSON_NUMBER,
  type Json,
  numberOf,
  order,
  parseJson,
  parseJsonUnderCheck,
  plainText,
} from "../value.js"

export interface Snapshot {
  readonly path: string
  /** It is undefined if the file is missing or empty. */
  readonly stored: Json | undefined
  readonly compare: (found: PresentValue) => Array<Difference>
  /** The variables in force, whose secrets an update must not write. */
  readonly variables: () => ReadonlyArray<NamedVariable>
}

export interface RightSide {
  /** The right side is a regular expression for `matches`. Otherwise it is JSON if it parses, or else plain text. */
  readonly expected: string
  /** The right side is a single literal value, so it is also compared as text. */
  readonly literal: boolean
  /** The `schema` operator's validator, which is set once its file is loaded. */
  readonly validator?: Validator | undefined
  /** The `snapshot` operator's file, which is set once it is read. */
  readonly snapshot?: Snapshot | undefined
}

export interface ParsedRightSide extends RightSide {
  readonly value: Json
}

/** Most right sides are a number, a boolean or plain text, and the JSON parser is slow to refuse text. */
const parseScalarOrJson = (text: string): Json | undefined => {
  if (JSON_NUMBER.test(text)) return numberOf(text)
  if (text === "true" || text === "false") return text === "true"
  return /^\s*([-\d"[{]|true|false|null)/.test(text) ? parseJson(text) : undefined
}

export const parseRightSide = ({ expected, literal, validator, snapshot }: RightSide): ParsedRightSide => {
  const parsed = parseScalarOrJson(expected)
  // A literal value is never unquoted, since its quotes are data.
  return {
    expected,
    literal,
    validator,
    snapshot,
    value: parsed === undefined || (literal && typeof parsed === "string") ? expected : parsed,
  }
}

/** Returns the value as JSON. A text value is parsed, and gives undefined if it is not JSON. */
export const documentOf = ({ candidates: [value], isText }: PresentValue): Json | undefined =>
  isText && typeof value === "string" ? parseJsonUnderCheck(value) : value

/** Returns each match of a path as a separate value. */
export const matchesIn = ({ matches = [], isText }: PresentValue): LazyList<PresentValue> =>
  mapLazily(matches, (match) => ({ candidates: [match], isText }))

/** Returns whether `test` holds for any candidate value, against the right side as JSON or as text. */
const someCandidate = (
  found: PresentValue,
  right: ParsedRightSide,
  test: (actual: Json, expected: Json) => boolean,
): boolean => {
  const { value } = right
  const isTextToo = typeof value !== "string" && (right.literal || found.isText)
  return found.candidates.some((actual) => test(actual, value) || (isTextToo && test(actual, right.expected)))
}

export const isEqual = (found: PresentValue, right: ParsedRightSide): boolean =>
  found.statusClass === right.value ||
  someCandidate(found, right, (actual, expected) => {
    const isDocument = found.isText && isCollection(expected)
    return equal(isDocument ? (parseJsonUnderCheck(plainText(actual)) ?? null) : actual, expected)
  })

/** With several matches, `!=` holds only if no match is equal. */
export const isUnequal = (found: PresentValue, right: ParsedRightSide): boolean =>
  !isEqual(found, right) && !someItem(matchesIn(found), (match) => isEqual(match, right))

export const isInList = (found: PresentValue, { value }: ParsedRightSide): Decision =>
  isList(value)
    ? value.some((item) => isEqual(found, { value: item, expected: plainText(item), literal: false }))
    : undefined

export const isOrdered =
  (test: (sign: number) => boolean) =>
  ({ candidates: [actual], isText }: PresentValue, right: ParsedRightSide): Decision => {
    const { value } = right
    const digits = isText && typeof value !== "string" ? plainText(actual).trim() : ""
    const sign = order(JSON_NUMBER.test(digits) ? numberOf(digits) : actual, value)
    return sign === undefined ? undefined : test(sign)
  }

const canContain = (value: Json): boolean => typeof value === "string" || isCollection(value)

export const contains = (found: PresentValue, right: ParsedRightSide): Decision => {
  if (!found.candidates.some(canContain)) return undefined
  return someCandidate(found, right, (actual, expected) => {
    if (isList(actual)) return actual.some((item) => equal(item, expected))
    if (isObject(actual))
      return isObject(expected) ? hasMembers(actual, expected) : Object.hasOwn(actual, plainText(expected))
    if (typeof actual !== "string" || found.matches) return false
    return actual.includes(typeof expected === "string" ? expected : right.expected)
  })
}

/** An affix test applies to strings, and to the digits of numbers. */
export const hasAffix =
  (test: (text: string, affix: string) => boolean) =>
  ({ candidates }: PresentValue, { value, expected }: ParsedRightSide): Decision => {
    const affix = typeof value === "string" ? value : expected
    return anyOf(
      candidates.map((actual) =>
        typeof actual === "string" || isNumber(actual) ? test(plainText(actual), affix) : undefined,
      ),
    )
  }

export const matches = ({ candidates }: PresentValue, { expected }: RightSide, tools: Tools): boolean =>
  candidates.some((actual) => tools("patterns").exec(expected, plainText(actual)) !== null)

/** The operators that can say where inside a value it differs: `like`, `schema` and `==`. */

import { anyOf, type Decision } from "../decision.js"
import { type Difference, LIKE, matchesValue } from "../differences.js"
import type { PresentValue } from "../subjects/subject.js"
import type { Tools } from "../tools.js"
import { formatJson, isCollection, type Json } from "../value.js"
import { documentOf, type ParsedRightSide, type RightSide } from "./compare.js"

/** Only a list, an object or a text of several lines needs the diff's library. */
export const mayNeedDiff = ({ expected }: RightSide): boolean => /^\s*[[{]|\n|\\[nu]/.test(expected)

export const isLike = (found: PresentValue, { value }: ParsedRightSide): Decision =>
  anyOf(
    found.candidates.map((candidate) => {
      const actual = documentOf({ candidates: [candidate], isText: found.isText })
      return actual === undefined ? undefined : matchesValue(actual, value, LIKE)
    }),
  )

export const likeDifferences = (found: PresentValue, { value }: ParsedRightSide, tools: Tools): Array<Difference> => {
  const actual = documentOf(found)
  return actual === undefined ? [] : tools("diff")(actual, value, LIKE)
}

const MAX_SMALL_LENGTH = 80

export const isLarge = (value: Json): boolean => formatJson(value).length > MAX_SMALL_LENGTH

export const equalityDifferences = (
  found: PresentValue,
  { value }: ParsedRightSide,
  tools: Tools,
): Array<Difference> => {
  if (isCollection(value)) {
    const actual = documentOf(found)
    return actual === undefined ? [] : tools("diff")(actual, value)
  }
  const [actual] = found.candidates
  if (typeof value === "string" && value.includes("\n")) return tools("diff")(actual, value)
  return isLarge(value) ? [{ keys: [], actual, expected: value }] : []
}

const runValidator = (found: PresentValue, { validator }: ParsedRightSide): Array<Difference> | undefined => {
  if (validator === undefined) throw new Error("the schema was not loaded")
  const actual = documentOf(found)
  return actual === undefined ? undefined : validator(actual)
}

export const matchesSchema = (found: PresentValue, right: ParsedRightSide): Decision => {
  const violations = runValidator(found, right)
  return violations && violations.length === 0
}

export const schemaDifferences = (found: PresentValue, right: ParsedRightSide): Array<Difference> =>
  runValidator(found, right) ?? []

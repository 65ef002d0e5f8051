/** The operators that look inside a value, and can say where it departs: `like`, `schema`, and `==` on a large one. */

import { anyOf, type Decision } from "../decision.js"
import { type Difference, differences } from "../differences.js"
import type { Present } from "../subjects/subject.js"
import { formatJson, isList, isObject, type Json } from "../value.js"
import { documentOf, type Wanted } from "./compare.js"

export const isLike = (found: Present, { value }: Wanted): Decision =>
  anyOf(
    found.readings.map((reading) => {
      const actual = documentOf({ readings: [reading], isText: found.isText })
      return actual === undefined ? undefined : differences(actual, value, "like").length === 0
    }),
  )

export const unlike = (found: Present, { value }: Wanted): Array<Difference> => {
  const actual = documentOf(found)
  return actual === undefined ? [] : differences(actual, value, "like")
}

/** Up to this many characters, two values are quicker to compare whole. */
const SMALL = 80

const isLarge = (value: Json): boolean => formatJson(value).length > SMALL

export const unequal = (found: Present, { value }: Wanted): Array<Difference> => {
  if (!isList(value) && !isObject(value)) return isLarge(value) ? differences(found.readings[0], value, "same") : []
  const actual = documentOf(found)
  return actual !== undefined && (isLarge(value) || isLarge(actual)) ? differences(actual, value, "same") : []
}

const faultsIn = (found: Present, { validator }: Wanted): Array<Difference> | undefined => {
  if (validator === undefined) throw new Error("the schema was not loaded")
  const actual = documentOf(found)
  return actual === undefined ? undefined : validator(actual)
}

export const fitsSchema = (found: Present, right: Wanted): Decision => {
  const faults = faultsIn(found, right)
  return faults && faults.length === 0
}

export const schemaFaults = (found: Present, right: Wanted): Array<Difference> => faultsIn(found, right) ?? []

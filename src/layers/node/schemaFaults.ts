/** A validator's errors, as places in the value. */

import type { ErrorObject } from "ajv"
import type { Difference } from "../../core/expect/differences.js"
import { type Key, pointerSteps, valueAt } from "../../core/expect/place.js"
import { isList, type Json, parseJson } from "../../core/expect/value.js"

/** A JSON Pointer does not say whether `0` is an index or a name, so the value does. */
const keysAt = (pointer: string, value: Json): Array<Key> => {
  const keys: Array<Key> = []
  for (const step of pointerSteps(pointer)) {
    const isIndex = isList(valueAt(value, keys) ?? null)
    keys.push(isIndex ? Number(step) : step)
  }
  return keys
}

/** The engine's "must be …", to follow the word "expected". */
export const asExpected = (message: string): string => message.replace(/^must /, "to ").replace(/^to NOT/, "not to")

export const faultOf = ({ instancePath, params, message = "" }: ErrorObject, value: Json): Difference => {
  const at = keysAt(instancePath, value)
  const fault = (keys: Array<Key>, rule: string): Difference => ({ keys, rule, actual: valueAt(value, keys) })
  const extra = params.additionalProperty ?? params.unevaluatedProperty
  if (params.missingProperty !== undefined) return fault([...at, params.missingProperty], "a value")
  if (extra !== undefined) return fault([...at, extra], "nothing")
  if ("allowedValue" in params)
    return { keys: at, actual: valueAt(value, at), expected: parseJson(JSON.stringify(params.allowedValue)) }
  if ("allowedValues" in params) return fault(at, `one of ${JSON.stringify(params.allowedValues)}`)
  return fault(at, asExpected(message))
}

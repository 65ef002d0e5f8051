/** Where one JSON value departs from another. */
import { childOf, type Key } from "./place.js"
import { equal, isList, isObject, type Json } from "./value.js"

export interface Difference {
  readonly keys: ReadonlyArray<Key>
  /** Each is absent if that side has nothing there. */
  readonly actual: Json | undefined
  readonly expected?: Json | undefined
  /** What a schema asks for, in place of a value. */
  readonly rule?: string
}

/** `same` minds members that only the actual value has, and `like` does not. Both mind a list's extra items. */
export type Likeness = "same" | "like"

/** The keys to compare, if both are lists or both are objects. */
const keysOf = (actual: Json, expected: Json, likeness: Likeness): Array<Key> | undefined => {
  if (isList(actual) && isList(expected)) return [...(actual.length > expected.length ? actual : expected).keys()]
  if (!isObject(actual) || !isObject(expected)) return undefined
  return Object.keys(likeness === "same" ? { ...expected, ...actual } : expected)
}

export const differences = (
  actual: Json | undefined,
  expected: Json | undefined,
  likeness: Likeness,
  keys: ReadonlyArray<Key> = [],
): Array<Difference> => {
  if (actual === undefined || expected === undefined) return [{ keys, actual, expected }]
  const inner = keysOf(actual, expected, likeness)
  if (inner === undefined) return equal(actual, expected) ? [] : [{ keys, actual, expected }]
  return inner.flatMap((key) => differences(childOf(actual, key), childOf(expected, key), likeness, [...keys, key]))
}

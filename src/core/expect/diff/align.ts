/**
 * Lines up two lists, so that an inserted item does not make every later item differ.
 *
 * The search is quadratic at worst, so it has a budget. Past it, items are paired by position. That can report more
 * differences than the fewest possible, but it hides none.
 */

import { diffArrays } from "diff"
import { type CompareMode, matchesValue } from "../differences.js"
import { childOf } from "../place.js"
import { isCollection, isObject, type Json } from "../value.js"

type List = ReadonlyArray<Json>

/** Items of the two lists that stand in each other's place. They pair by position, and the rest are added or removed. */
export interface Hunk {
  readonly actualAt: number
  readonly actualCount: number
  readonly expectedAt: number
  readonly expectedCount: number
}

/** Gives the hunks in order. All items outside them match. */
export type Align = (actual: List, expected: List) => Array<Hunk>

type ItemTest = (actual: Json, expected: Json) => boolean

const MAX_EDITS = 1000
const BASE_STEPS = 2_000_000
const STEPS_PER_VALUE = 6

const countValues = (value: Json): number => {
  let count = 1
  if (isCollection(value)) for (const item of Object.values(value)) count += countValues(item)
  return count
}

const withoutMatchingEnds = (actual: List, expected: List, matches: ItemTest): Hunk => {
  const shorter = Math.min(actual.length, expected.length)
  let start = 0
  let end = 0
  while (start < shorter && matches(actual[start] ?? null, expected[start] ?? null)) start++
  while (start + end < shorter && matches(actual.at(-1 - end) ?? null, expected.at(-1 - end) ?? null)) end++
  const trimmed = start + end
  return {
    actualAt: start,
    actualCount: actual.length - trimmed,
    expectedAt: start,
    expectedCount: expected.length - trimmed,
  }
}

interface Run extends Hunk {
  readonly isCommon: boolean
}

/** Splits a hunk into runs of items that pass the test, and runs of those between them. */
const split = (actual: List, expected: List, hunk: Hunk, test: ItemTest): Array<Run> => {
  let { actualAt, expectedAt } = hunk
  const after = actual.slice(actualAt, actualAt + hunk.actualCount)
  const before = expected.slice(expectedAt, expectedAt + hunk.expectedCount)
  // Lists of one length are better paired by position, unless moving items explains them in fewer rows.
  const maxEdits =
    after.length === before.length ? after.filter((item, at) => !test(item, before[at] ?? null)).length - 1 : MAX_EDITS
  const comparator = (old: Json, item: Json): boolean => test(item, old)
  const changes =
    maxEdits > 0 && diffArrays(before, after, { comparator, maxEditLength: Math.min(maxEdits, MAX_EDITS) })
  if (!changes) return [{ ...hunk, isCommon: false }]
  const runs: Array<Run> = []
  for (const { added, removed, count } of changes) {
    const isCommon = !added && !removed
    const empty = { actualAt, actualCount: 0, expectedAt, expectedCount: 0, isCommon }
    const run = (!isCommon && runs.at(-1)?.isCommon === false && runs.pop()) || empty
    if (!removed) actualAt += count
    if (!added) expectedAt += count
    runs.push({ ...run, actualCount: actualAt - run.actualAt, expectedCount: expectedAt - run.expectedAt })
  }
  return runs
}

/** Two objects are one item that has changed if they have the same `id`, or else if half of their members match. */
const isSimilar = (actual: Json, expected: Json, matches: ItemTest): boolean => {
  if (!isObject(actual) || !isObject(expected)) return false
  const keys = Object.hasOwn(expected, "id") ? ["id"] : Object.keys(expected)
  const same = keys.filter((key) => matches(childOf(actual, key) ?? null, expected[key] ?? null))
  return same.length * 2 >= keys.length
}

/** All lists inside `document` share one budget, which grows in proportion to its size. */
export const makeAlign = (document: Json, mode: CompareMode): Align => {
  let steps = BASE_STEPS + STEPS_PER_VALUE * countValues(document)
  const onVisit = (count: number): void => {
    steps -= count
  }
  const counted = { ...mode, onVisit }
  const matches: ItemTest = (actual, expected) => steps-- > 0 && matchesValue(actual, expected, counted)
  const similar: ItemTest = (actual, expected) => steps-- > 0 && isSimilar(actual, expected, matches)
  const canSplit = (hunk: Hunk): boolean => steps > 0 && hunk.actualCount > 0 && hunk.expectedCount > 0
  return (actual, expected) => {
    const middle = withoutMatchingEnds(actual, expected, matches)
    if (!canSplit(middle)) return [middle]
    return split(actual, expected, middle, matches)
      .filter(({ isCommon }) => !isCommon)
      .flatMap((hunk) => (canSplit(hunk) ? split(actual, expected, hunk, similar) : [hunk]))
  }
}

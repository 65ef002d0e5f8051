/** What a check that did not hold expected, and what came. */

import { MASK } from "../values/mask.js"
import { namedSecretSpans } from "../values/namedSecrets.js"
import type { Check } from "./check.js"
import type { Difference } from "./differences.js"
import { namesSecret, placeOf } from "./place.js"
import type { Found } from "./subjects/subject.js"
import { formatJson, type Json } from "./value.js"

export interface Explanation {
  readonly expected: string
  readonly actual: string
}

export const expectedText = ({ operator, expected, negated }: Check): string => {
  if (operator === "==") return expected
  if (!negated) return `${operator} ${expected}`.trimEnd()
  return operator === "is" ? `is not ${expected}` : `not ${operator} ${expected}`.trimEnd()
}

export const shown = (found: Found): string => ("absent" in found ? found.absent : formatJson(found.readings[0]))

const TELLS_NO_SECRET = /^(null|true|false|""|\[\]|\{\})$/

/** A report knows a secret by the name before it, which a value loses when it is shown alone. So it is hidden here. */
const valueText = (value: Json | undefined, isSecret: boolean): string => {
  const text = value === undefined ? "nothing" : formatJson(value)
  return isSecret && value !== undefined && !TELLS_NO_SECRET.test(text) ? MASK : text
}

export const shownAt = (found: Found, place: string): string =>
  `${"absent" in found ? found.absent : valueText(found.readings[0], namesSecret(place))} at ${place}`

const TEXT_MARGIN = 20
const NAME_MARGIN = 2000

/** The text around `at`, in whole words, since a report would not know a secret that was cut in two. */
const wordsAround = (text: string, at: number, isSecret: boolean): string => {
  let from = Math.max(0, at - TEXT_MARGIN)
  let to = at + TEXT_MARGIN
  while (/[^\s"<>,]/.test(text.charAt(from - 1))) from--
  while (/[^\s"<>,]/.test(text.charAt(to))) to++
  const start = Math.max(0, from - NAME_MARGIN)
  const spans = namedSecretSpans(text.slice(start, to + NAME_MARGIN))
  if (isSecret || spans.some((span) => start + span.from < to && start + span.to > from)) return MASK
  return `${from > 0 ? "… " : ""}${JSON.stringify(text.slice(from, to))}${to < text.length ? " …" : ""}`
}

const LONG_TEXT = 80

const explainTexts = (actual: string, expected: string, place: string, isSecret: boolean): Explanation => {
  let at = 0
  while (at < actual.length && actual[at] === expected[at]) at++
  const where = `at character ${at + 1} of ${place}`
  return {
    expected: `${wordsAround(expected, at, isSecret)} ${where}`,
    actual: `${wordsAround(actual, at, isSecret)} ${where}`,
  }
}

const explainOne = ({ keys, actual, expected, rule }: Difference, start: string, isAllSecret: boolean): Explanation => {
  const place = placeOf(keys, start)
  const isSecret = isAllSecret || namesSecret(place)
  if (typeof actual === "string" && typeof expected === "string" && expected.length > LONG_TEXT) {
    return explainTexts(actual, expected, place, isSecret)
  }
  return {
    expected: `${rule ?? valueText(expected, isSecret)} at ${place}`,
    actual: `${valueText(actual, isSecret)} at ${place}`,
  }
}

const MAX_DIFFERENCES = 5

/** `start` is the place of the value that they are in. */
export const explainDifferences = (all: ReadonlyArray<Difference>, start: string, isSecret: boolean): Explanation => {
  const first = all.slice(0, MAX_DIFFERENCES).map((difference) => explainOne(difference, start, isSecret))
  const more = all.length > first.length ? `; and ${all.length - first.length} more` : ""
  return {
    expected: first.map(({ expected }) => expected).join("; ") + more,
    actual: [...new Set(first.map(({ actual }) => actual))].join("; ") + more,
  }
}

/** Formats the expected and the actual value of a failed check. */

import { plural } from "../text/display.js"
import { MASK, maskSpans } from "../values/maskSpans.js"
import { namedSecretSpans } from "../values/namedSecrets.js"
import type { Check } from "./check.js"
import type { Difference } from "./differences.js"
import { containsSecretName, formatJsonPath } from "./place.js"
import type { Masking, SubjectValue } from "./subjects/subject.js"
import { formatJson, type Json } from "./value.js"

/** One difference as text. A side that has no value there is `nothing`. */
export interface DifferenceRow {
  readonly path: string
  readonly expected: string
  readonly actual: string
}

export interface DifferenceTable {
  readonly differences?: ReadonlyArray<DifferenceRow> | undefined
  readonly note?: string | undefined
}

export interface FailureExplanation extends DifferenceTable {
  readonly expected: string
  readonly actual: string
}

/** Adds words to the actual value, and to the note that is shown under the rows in its place. */
export const withRemark = (explanation: FailureExplanation, remark: string): FailureExplanation => {
  const { actual, differences, note = "" } = explanation
  return { ...explanation, actual: actual + remark, ...(differences && remark && { note: (note + remark).trim() }) }
}

export const expectedText = ({ operator, expected, negated }: Check): string => {
  if (operator === "==") return expected
  if (!negated) return `${operator} ${expected}`.trimEnd()
  return operator === "is" ? `is not ${expected}` : `not ${operator} ${expected}`.trimEnd()
}

export const formatFound = (found: SubjectValue): string =>
  "absent" in found ? found.absent : formatJson(found.candidates[0])

export const REVEALS_NO_SECRET = /^(null|true|false|""|\[\]|\{\})$/

/** Whether a value, given as JSON, is to be masked. */
type SecretTest = (json: string) => boolean

const secretTestAt =
  (place: string, { notSecret, showsSecrets }: Masking, isAllSecret?: SecretTest): SecretTest =>
  (json) =>
    !showsSecrets && (containsSecretName(place, notSecret, json) || isAllSecret?.(json) === true)

/** Reports recognise a secret by the name before it. A value that is shown alone has no name, so it is masked here. */
const valueText = (value: Json | undefined, isSecret: SecretTest): string => {
  if (value === undefined) return "nothing"
  const text = formatJson(value)
  return !REVEALS_NO_SECRET.test(text) && isSecret(text) ? MASK : text
}

export const formatFoundAt = (found: SubjectValue, place: string, masking: Masking): string =>
  `${"absent" in found ? found.absent : valueText(found.candidates[0], secretTestAt(place, masking))} at ${place}`

const TEXT_MARGIN = 20
const NAME_MARGIN = 2000

/** Returns the text around `at` in whole words, because a report cannot mask a secret that was cut in two. */
const wordsAround = (
  text: string,
  at: number,
  before: string,
  isSecret: SecretTest,
  { notSecret, showsSecrets }: Masking,
): string => {
  let from = Math.max(0, at - TEXT_MARGIN)
  let to = at + TEXT_MARGIN
  while (/[^\s"<>,]/.test(text.charAt(from - 1))) from--
  while (/[^\s"<>,]/.test(text.charAt(to))) to++
  const lead = (before + text.slice(Math.max(0, from - NAME_MARGIN), from)).slice(-NAME_MARGIN)
  const spans = showsSecrets ? [] : namedSecretSpans(lead + text.slice(from, to + NAME_MARGIN), notSecret)
  if (isSecret(text) || spans.some((span) => span.from < lead.length + to - from && span.to > lead.length)) return MASK
  return `${from > 0 ? "… " : ""}${JSON.stringify(text.slice(from, to))}${to < text.length ? " …" : ""}`
}

const LONG_TEXT = 80

/** A line may hold a secret whose name is on an earlier line, as in indented XML. */
const maskLine = (value: Json | undefined, { line }: Difference, masking: Masking): Json | undefined => {
  if (line === undefined || typeof value !== "string" || masking.showsSecrets) return value
  const before = line.before().slice(-NAME_MARGIN)
  const spans = namedSecretSpans(before + value.slice(0, NAME_MARGIN), masking.notSecret)
  const inLine = spans.map(({ from, to }) => ({ from: Math.max(0, from - before.length), to: to - before.length }))
  return maskSpans(value, inLine)
}

const rowOf = (difference: Difference, start: string, isAllSecret: SecretTest, masking: Masking): DifferenceRow => {
  const { keys, actual, expected, rule, line } = difference
  const place = formatJsonPath(keys, start)
  const path = line ? `line ${line.number} of ${place}` : place
  const isSecret = secretTestAt(place, masking, isAllSecret)
  if (typeof actual === "string" && typeof expected === "string" && expected.length > LONG_TEXT) {
    let at = 0
    while (at < actual.length && actual[at] === expected[at]) at++
    const before = line?.before().slice(-NAME_MARGIN) ?? ""
    return {
      path: `character ${at + 1} of ${path}`,
      expected: wordsAround(expected, at, before, isSecret, masking),
      actual: wordsAround(actual, at, before, isSecret, masking),
    }
  }
  return {
    path,
    expected: rule ?? valueText(maskLine(expected, difference, masking), isSecret),
    actual: valueText(maskLine(actual, difference, masking), isSecret),
  }
}

const MAX_ROWS = 20

/** `start` is the path of the value that contains the differences. */
export const tabulateDifferences = (
  all: ReadonlyArray<Difference>,
  start: string,
  isAllSecret: SecretTest,
  masking: Masking,
  maxRows = MAX_ROWS,
): DifferenceTable => ({
  differences: all.slice(0, maxRows).map((difference) => rowOf(difference, start, isAllSecret, masking)),
  ...(all.length > maxRows && { note: `and ${plural(all.length - maxRows, "more difference")}` }),
})

const MAX_IN_SENTENCE = 5

/** Describes the first differences in one sentence for each side. */
export const explainDifferences = (
  differences: ReadonlyArray<Difference>,
  start: string,
  isAllSecret: SecretTest,
  masking: Masking,
): FailureExplanation => {
  const rows = differences.slice(0, MAX_IN_SENTENCE).map((difference) => rowOf(difference, start, isAllSecret, masking))
  const more = differences.length > rows.length ? `; and ${differences.length - rows.length} more` : ""
  return {
    expected: rows.map(({ expected, path }) => `${expected} at ${path}`).join("; ") + more,
    actual: [...new Set(rows.map(({ actual, path }) => `${actual} at ${path}`))].join("; ") + more,
  }
}

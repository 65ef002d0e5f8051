/** Holds a response against a request's assertions and captures. */

import { type Received, textOfBody } from "../call/response.js"
import { causeOf } from "../diagnostics/errors.js"
import { joinedValue, valuesOf } from "../http/headers.js"
import type { Request } from "../http/request.js"
import {
  type Assertion,
  assertsStatus,
  compilePattern,
  JSON_NUMBER,
  type Miss,
  type Origin,
  type Subject,
  type Verdict,
} from "./expectation.js"
import type { Select } from "./jsonPath.js"
import {
  equal,
  formatJson,
  hasMembers,
  isList,
  isObject,
  type Json,
  numberOf,
  order,
  parseJson,
  plainText,
} from "./value.js"

/** What a subject is in this response. */
type Found =
  | {
      /** The value, then other fair readings of it: one value of a repeated header, or a list of one match. */
      readonly readings: readonly [Json, ...Array<Json>]
      /** Headers and the body are text, whatever the right side looks like. */
      readonly isText?: boolean
      /** The path could match several values, so `contains` looks among them however many there are. */
      readonly isMatches?: boolean
    }
  | { readonly absent: string; readonly unreadable?: boolean }

const once = <A>(compute: () => A): (() => A) => {
  let cell: { readonly value: A } | undefined
  return () => {
    cell ??= { value: compute() }
    return cell.value
  }
}

const inJson = (document: Json | undefined, path: string, count: boolean, select: Select): Found => {
  if (document === undefined) return { absent: "a body that is not JSON", unreadable: true }
  const { values, singular } = select(document, path)
  const [first] = values
  if (count && !singular) return { readings: [numberOf(values.length)] }
  if (first === undefined) return { absent: "nothing at this path" }
  if (!count)
    return { readings: singular ? [first] : values.length === 1 ? [first, values] : [values], isMatches: !singular }
  if (isList(first) || isObject(first)) return { readings: [numberOf(Object.keys(first).length)] }
  return { absent: `${formatJson(first)}, which is no list or object`, unreadable: true }
}

const finder = (received: Received, select: Select): ((subject: Subject) => Found) => {
  const text = once(() => textOfBody(received))
  const document = once(() => parseJson(text()))
  return (subject) => {
    switch (subject.kind) {
      case "status":
        return { readings: [numberOf(received.status)] }
      case "duration":
        return { readings: [numberOf(Math.round(received.durationMs))] }
      case "body":
        return { readings: [text()], isText: true }
      case "header": {
        const values = valuesOf(received.headers, subject.name)
        const joined = joinedValue(received.headers, subject.name)
        if (subject.count) return { readings: [numberOf(values.length)] }
        return joined === undefined ? { absent: "no such header" } : { readings: [joined, ...values], isText: true }
      }
      case "json":
        try {
          return inJson(document(), subject.path, subject.count, select)
        } catch (cause) {
          return { absent: `JSON that cannot be searched: ${causeOf(cause)}`, unreadable: true }
        }
    }
  }
}

const contains = (actual: Json, expected: Json, written: string): boolean => {
  if (isList(actual)) return actual.some((item) => equal(item, expected))
  if (!isObject(actual))
    return typeof actual === "string" && actual.includes(typeof expected === "string" ? expected : written)
  return isObject(expected) ? hasMembers(actual, expected) : Object.hasOwn(actual, plainText(expected))
}

const holds = ({ operator, expected: written, literal }: Assertion, found: Found): boolean => {
  if ("absent" in found) return operator === "missing" && !found.unreadable
  const { readings, isText, isMatches } = found
  const parsed = parseJson(written)
  // A literal value is never unquoted, since its quotes are data.
  const value = parsed === undefined || (literal && typeof parsed === "string") ? written : parsed
  const wanted: Array<Json> = typeof value !== "string" && (literal || isText) ? [value, written] : [value]
  const some = (test: (actual: Json, expected: Json) => boolean): boolean =>
    readings.some((actual) => wanted.some((expected) => test(actual, expected)))
  const same = (actual: Json, expected: Json): boolean =>
    equal(actual, expected) ||
    (isText === true &&
      (isList(expected) || isObject(expected)) &&
      equal(parseJson(plainText(actual)) ?? null, expected))
  const ordered = (test: (sign: number) => boolean): boolean => {
    const [actual] = readings
    const text = isText && typeof value !== "string" ? plainText(actual).trim() : ""
    const sign = order(JSON_NUMBER.test(text) ? numberOf(text) : actual, value)
    return sign !== undefined && test(sign)
  }
  switch (operator) {
    case "exists":
      return true
    case "missing":
      return false
    case "==":
      return some(same)
    case "!=":
      return !some(same)
    case "contains":
      return some(
        (actual, expected) => !(isMatches && typeof actual === "string") && contains(actual, expected, written),
      )
    case "matches":
      return readings.some((actual) => compilePattern(written).test(plainText(actual)))
    case "<":
      return ordered((sign) => sign < 0)
    case "<=":
      return ordered((sign) => sign <= 0)
    case ">":
      return ordered((sign) => sign > 0)
    case ">=":
      return ordered((sign) => sign >= 0)
  }
}

const miss = (kind: Miss["kind"], { file, line, source }: Origin, expected: string, found: Found): Miss => {
  const actual = "absent" in found ? found.absent : formatJson(found.readings[0])
  return { kind, file, line, source, expected, actual }
}

/** `select` is given only if a line has a path, since its library takes a while to load. */
export const evaluate = (
  request: Request,
  received: Received,
  select: Select = () => ({ values: [], singular: true }),
): Verdict => {
  const find = finder(received, select)
  const misses: Array<Miss> = []
  for (const assertion of request.assertions) {
    const found = find(assertion.subject)
    const { operator, expected } = assertion
    const wanted = operator === "==" ? expected : `${operator} ${expected}`.trimEnd()
    if (!holds(assertion, found)) misses.push(miss("assertion", assertion, wanted, found))
  }
  const captures = new Map<string, string>()
  for (const capture of request.captures) {
    const found = find(capture.subject)
    // With --get the response is not shown, and an error status is the usual cause.
    const status = received.status >= 400 ? `, with status ${received.status}` : ""
    if ("absent" in found)
      misses.push(miss("capture", capture, `a value for ${capture.name}`, { absent: found.absent + status }))
    else captures.set(capture.name, plainText(found.readings[0]))
  }
  const passed = misses.length === 0 && (assertsStatus(request) || received.status < 400)
  return { passed, misses, captures: Object.fromEntries(captures) }
}

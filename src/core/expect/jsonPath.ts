/** RFC 9535 queries over values whose numbers keep their digits. */

import { JSONPathEnvironment, type JSONValue } from "json-p3"
import { compareNumber } from "lossless-json"
import { causeOf } from "../diagnostics/errors.js"
import { excerpt, type Findings, fatalAt } from "../diagnostics/finding.js"
import type { Merged } from "../sections/sections.js"
import { isList, isNumber, isObject, type Json, type JsonObject } from "./value.js"

const environment = new JSONPathEnvironment({ maxRecursionDepth: 1000 })

export const checkPaths = (merged: Merged, findings: Findings): void => {
  for (const { value, line } of [...(merged.Assert ?? []), ...(merged.Capture ?? [])]) {
    try {
      if (value.subject.kind === "json") environment.compile(value.subject.path)
    } catch (cause) {
      findings.push(fatalAt(line, `Invalid JSONPath: ${excerpt(causeOf(cause))}`))
    }
  }
}

const LONG_INTEGER = /^-?\d{16,300}$/
/** Strings are matched too, so that digits inside them are passed over. */
const PATH_TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w.+-]+/g

const plain = (value: Json, toNumber: (digits: string) => number): JSONValue => {
  if (isNumber(value)) return toNumber(value.value)
  if (isList(value)) return value.map((item) => plain(item, toNumber))
  if (!isObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item, toNumber)]))
}

/**
 * The library compares doubles, in which neighbouring long ids are equal.
 * This gives each long integer a double of its own, in the same order.
 */
const standIns = (document: Json, path: string): Map<string, number> => {
  const seen = new Set<string>(path.match(PATH_TOKEN)?.filter((token) => LONG_INTEGER.test(token)))
  if (path.includes("?")) plain(document, (digits) => (LONG_INTEGER.test(digits) ? seen.add(digits).size : 0))
  let previous = Number.NEGATIVE_INFINITY
  return new Map(
    [...seen].sort(compareNumber).map((digits) => {
      previous = Number(digits) > previous ? Number(digits) : previous + Math.abs(previous) * Number.EPSILON
      return [digits, previous]
    }),
  )
}

export interface Matches {
  readonly values: ReadonlyArray<Json>
  /** The path can name one value at most. */
  readonly singular: boolean
}

export type Select = (document: Json, path: string) => Matches

export const select: Select = (document, path) => {
  const doubles = standIns(document, path)
  const query = environment.compile(path.replace(PATH_TOKEN, (token) => String(doubles.get(token) ?? token)))
  const nodes = query.query(plain(document, (digits) => doubles.get(digits) ?? Number(digits)))
  const at = (location: ReadonlyArray<string | number>): Json =>
    location.reduce<Json>((value, key) => (value as JsonObject)[key] ?? null, document)
  return { values: nodes.locations().map(at), singular: query.singularQuery() }
}

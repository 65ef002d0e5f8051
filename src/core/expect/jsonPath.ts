/** RFC 9535 queries over values whose numbers keep their digits. */

import { JSONPathEnvironment, type JSONPathQuery, type JSONValue } from "json-p3"
import { compareNumber } from "lossless-json"
import { causeOf } from "../diagnostics/errors.js"
import { excerpt } from "../text/display.js"
import type { JsonPaths } from "./tools.js"
import { isList, isNumber, isObject, type Json, type JsonObject } from "./value.js"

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
  if (!path.includes("?")) return new Map()
  const seen = new Set<string>(path.match(PATH_TOKEN)?.filter((token) => LONG_INTEGER.test(token)))
  plain(document, (digits) => (LONG_INTEGER.test(digits) ? seen.add(digits).size : 0))
  let previous = Number.NEGATIVE_INFINITY
  return new Map(
    [...seen].sort(compareNumber).map((digits) => {
      previous = Number(digits) > previous ? Number(digits) : previous + Math.abs(previous) * Number.EPSILON
      return [digits, previous]
    }),
  )
}

const valueAt = (document: Json, location: ReadonlyArray<string | number>): Json =>
  location.reduce<Json>((value, key) => (value as JsonObject)[key] ?? null, document)

/** Each path is compiled once, for as long as the result is kept. */
export const makeJsonPaths = (): JsonPaths => {
  const environment = new JSONPathEnvironment({ maxRecursionDepth: 1000 })
  const queries = new Map<string, JSONPathQuery>()
  const compile = (path: string): JSONPathQuery => {
    const query = queries.get(path) ?? environment.compile(path)
    queries.set(path, query)
    return query
  }
  return {
    problemWith: (path) => {
      try {
        compile(path)
        return undefined
      } catch (cause) {
        return `Invalid JSONPath: ${excerpt(causeOf(cause))}`
      }
    },
    select: (document, path) => {
      const doubles = standIns(document, path)
      const query = compile(
        doubles.size === 0 ? path : path.replace(PATH_TOKEN, (token) => String(doubles.get(token) ?? token)),
      )
      const nodes = query.query(plain(document, (digits) => doubles.get(digits) ?? Number(digits)))
      return {
        values: nodes.locations().map((location) => valueAt(document, location)),
        singular: query.singularQuery(),
      }
    },
  }
}

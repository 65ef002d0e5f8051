/** RFC 9535 queries over values whose numbers keep their digits. */

import { JSONPathEnvironment, JSONPathQuery, type JSONValue, jsonpath } from "json-p3"
import { compareNumber } from "lossless-json"
import { causeOf } from "../diagnostics/errors.js"
import { excerpt } from "../text/display.js"
import { type Key, placeOf, valueAt } from "./place.js"
import type { JsonPaths, Patterns } from "./tools.js"
import { formatJson, type Json, toPlain } from "./value.js"

const LONG_INTEGER = /^-?\d{16,300}$/
/** Strings are matched too, so that digits inside them are passed over. */
const PATH_TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w.+-]+/g

/**
 * The library compares doubles, in which neighbouring long ids are equal.
 * This gives each long integer a double of its own, in the same order.
 */
const standIns = (document: Json, path: string): Map<string, number> => {
  if (!path.includes("?")) return new Map()
  const seen = new Set<string>(path.match(PATH_TOKEN)?.filter((token) => LONG_INTEGER.test(token)))
  toPlain(document, (digits) => (LONG_INTEGER.test(digits) ? seen.add(digits).size : 0))
  let previous = Number.NEGATIVE_INFINITY
  return new Map(
    [...seen].sort(compareNumber).map((digits) => {
      previous = Number(digits) > previous ? Number(digits) : previous + Math.abs(previous) * Number.EPSILON
      return [digits, previous]
    }),
  )
}

/** json-p3 refuses a number that starts with `0.`, and takes the same number with an exponent. */
const withoutLeadingZero = (token: string): string =>
  /^-?0(\.\d+(e[+-]?\d+)?|e[+-]?\d+)$/i.test(token)
    ? Number(token)
        .toExponential()
        .replace(/^-?0e.*/, "0")
    : token

/** The query up to its last wildcard or filter, and the names and indexes after that. */
const splitAtLastWildcard = ({ environment, segments }: JSONPathQuery): readonly [JSONPathQuery, Array<Key>] => {
  const end = segments.findLastIndex((segment) => !new JSONPathQuery(environment, [segment]).singularQuery()) + 1
  const keys = segments.slice(end).flatMap(({ selectors: [selector] }): Array<Key> => {
    if (selector instanceof jsonpath.selectors.NameSelector) return [selector.name]
    return selector instanceof jsonpath.selectors.IndexSelector ? [selector.index] : []
  })
  return [new JSONPathQuery(environment, segments.slice(0, end)), keys]
}

const PATTERN_FUNCTIONS = ["match", "search"]

/** Has the functions that run a pattern say which, in case it is stopped. */
const namePatterns = ({ functionRegister }: JSONPathEnvironment, { named }: Patterns): void => {
  for (const [name, original] of functionRegister) {
    if (!PATTERN_FUNCTIONS.includes(name)) continue
    const { argTypes, returnType } = original
    const call = (text: unknown, pattern: unknown): unknown =>
      named(String(pattern), () => original.call(text, pattern))
    functionRegister.set(name, { argTypes, returnType, call })
  }
}

/** A path may hold a variable, and so be new at every call. */
const MAX_KEPT = 1000

/** Each path is compiled once, for as long as the result is kept. */
export const makeJsonPaths = (patterns: Patterns): JsonPaths => {
  const environment = new JSONPathEnvironment({ maxRecursionDepth: 1000 })
  namePatterns(environment, patterns)
  const queries = new Map<string, JSONPathQuery>()
  const compile = (path: string): JSONPathQuery => {
    const query = queries.get(path) ?? environment.compile(path.replace(PATH_TOKEN, withoutLeadingZero))
    if (queries.size >= MAX_KEPT) queries.clear()
    queries.set(path, query)
    return query
  }
  /** The query and the document, with the same stand-ins for long integers in both. */
  const prepared = (document: Json, path: string): readonly [JSONPathQuery, JSONValue] => {
    const doubles = standIns(document, path)
    const text = doubles.size === 0 ? path : path.replace(PATH_TOKEN, (token) => String(doubles.get(token) ?? token))
    return [compile(text), toPlain(document, (digits) => doubles.get(digits) ?? Number(digits))]
  }
  const guarded = <A>(document: Json, path: string, search: () => A): A =>
    PATTERN_FUNCTIONS.some((name) => path.includes(`${name}(`))
      ? patterns.guard(formatJson(document).length, search)
      : search()
  return {
    problemWith: (path) => {
      try {
        compile(path)
        return undefined
      } catch (cause) {
        return `Invalid JSONPath: ${excerpt(causeOf(cause))}`
      }
    },
    isSingular: (path) => compile(path).singularQuery(),
    select: (document, path) => {
      const [query, value] = prepared(document, path)
      const nodes = query.singularQuery()
        ? query.query(value).nodes
        : guarded(document, path, () => [...query.lazyQuery(value)])
      const values = nodes.map(({ location }) => valueAt(document, location) ?? null)
      return { values, singular: query.singularQuery() }
    },
    items: (document, path) => {
      const [query, value] = prepared(document, path)
      const [start, rest] = splitAtLastWildcard(query)
      // Unlike `query`, this does not overflow the stack on a long list.
      return guarded(document, path, () =>
        Array.from(start.lazyQuery(value), ({ location }) => {
          const keys = [...location, ...rest]
          return { place: placeOf(keys), value: valueAt(document, keys) }
        }),
      )
    },
  }
}

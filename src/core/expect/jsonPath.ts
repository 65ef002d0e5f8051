/** RFC 9535 queries over values whose numbers keep their digits. */

import { JSONPathEnvironment, JSONPathQuery, type JSONValue, jsonpath } from "json-p3"
import { compareNumber } from "lossless-json"
import { causeOf } from "../diagnostics/errors.js"
import { excerpt } from "../text/display.js"
import { type LazyList, mapLazily } from "./lazyList.js"
import { formatJsonPath, type Key, valueAt } from "./place.js"
import type { JsonPathItem, JsonPaths, Patterns } from "./tools.js"
import { formatJson, isList, type Json, toPlain } from "./value.js"

const LONG_INTEGER = /^-?\d{16,300}$/
/** The pattern matches strings too, so that digits inside a string are skipped. */
const PATH_TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w.+-]+/g

/**
 * The library compares doubles, in which neighbouring long ids are equal.
 * This function maps each long integer to a distinct double, and preserves their order.
 */
const doublesForLongIntegers = (document: Json, path: string): Map<string, number> => {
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

/** Splits a query into the part up to its last wildcard or filter, and the names and indexes that follow. */
const splitAtLastWildcard = ({ environment, segments }: JSONPathQuery): readonly [JSONPathQuery, Array<Key>] => {
  const end = segments.findLastIndex((segment) => !new JSONPathQuery(environment, [segment]).singularQuery()) + 1
  const keys = segments.slice(end).flatMap(({ selectors: [selector] }): Array<Key> => {
    if (selector instanceof jsonpath.selectors.NameSelector) return [selector.name]
    return selector instanceof jsonpath.selectors.IndexSelector ? [selector.index] : []
  })
  return [new JSONPathQuery(environment, segments.slice(0, end)), keys]
}

interface ListItems {
  readonly listKeys: ReadonlyArray<Key>
  readonly list: ReadonlyArray<Json>
  /** The names and indexes that follow the wildcard. */
  readonly rest: ReadonlyArray<Key>
}

/** A path such as `$.users[*].name` reads one list, so it needs no copy of the document and no node for each item. */
const listItemsOf = (query: JSONPathQuery, document: Json): ListItems | undefined => {
  const [{ environment, segments }, rest] = splitAtLastWildcard(query)
  const [before, listKeys] = splitAtLastWildcard(new JSONPathQuery(environment, segments.slice(0, -1)))
  if (before.segments.length > 0 || segments.at(-1)?.toString() !== "[*]") return undefined
  const list = valueAt(document, listKeys) ?? null
  return isList(list) ? { listKeys, list, rest } : undefined
}

const valuesInList = ({ list, rest }: ListItems): ReadonlyArray<Json> => {
  if (rest.length === 0) return list
  const values: Array<Json> = []
  for (const item of list) {
    const value = valueAt(item, rest)
    if (value !== undefined) values.push(value)
  }
  return values
}

const itemsInList = ({ listKeys, list, rest }: ListItems): LazyList<JsonPathItem> => {
  const [before, after] = [formatJsonPath(listKeys), formatJsonPath(rest, "")]
  return mapLazily(list, (item, index) => ({ place: `${before}[${index}]${after}`, value: valueAt(item, rest) }))
}

/** The library gives each item its own list of keys, so their number is limited. */
const MAX_ITEMS = 5_000_000

const locationsIn = (query: JSONPathQuery, value: JSONValue): Array<Array<Key>> => {
  const locations: Array<Array<Key>> = []
  // Unlike `query`, `lazyQuery` does not overflow the stack on a long list.
  for (const { location } of query.lazyQuery(value)) {
    if (locations.push(location) > MAX_ITEMS) throw new Error("the path is over the limit of 5 million items")
  }
  return locations
}

const PATTERN_FUNCTIONS = ["match", "search"]

/** Wraps `match` and `search`, so that a timeout can name the pattern that was running. */
const trackRunningPatterns = ({ functionRegister }: JSONPathEnvironment, { named }: Patterns): void => {
  for (const [name, original] of functionRegister) {
    if (!PATTERN_FUNCTIONS.includes(name)) continue
    const { argTypes, returnType } = original
    const call = (text: unknown, pattern: unknown): unknown =>
      named(String(pattern), () => original.call(text, pattern))
    functionRegister.set(name, { argTypes, returnType, call })
  }
}

/** The cache is bounded because a path that contains a variable may differ at every call. */
const MAX_CACHE_SIZE = 1000

/** The returned object caches each compiled path. */
export const makeJsonPaths = (patterns: Patterns): JsonPaths => {
  const environment = new JSONPathEnvironment({ maxRecursionDepth: 1000 })
  trackRunningPatterns(environment, patterns)
  const queries = new Map<string, JSONPathQuery>()
  const compile = (path: string): JSONPathQuery => {
    const query = queries.get(path) ?? environment.compile(path.replace(PATH_TOKEN, withoutLeadingZero))
    if (queries.size >= MAX_CACHE_SIZE) queries.clear()
    queries.set(path, query)
    return query
  }
  /** Returns the query and the document, with each long integer replaced by the same double in both. */
  const prepareQuery = (document: Json, path: string): readonly [JSONPathQuery, JSONValue] => {
    const doubles = doublesForLongIntegers(document, path)
    const text = doubles.size === 0 ? path : path.replace(PATH_TOKEN, (token) => String(doubles.get(token) ?? token))
    return [compile(text), toPlain(document, (digits) => doubles.get(digits) ?? Number(digits))]
  }
  const singularKeys = new WeakMap<JSONPathQuery, Array<Key> | undefined>()
  /** Gives nothing for a path that can match several values. */
  const keysOf = (path: string): Array<Key> | undefined => {
    const query = compile(path)
    if (!singularKeys.has(query))
      singularKeys.set(query, query.singularQuery() ? splitAtLastWildcard(query)[1] : undefined)
    return singularKeys.get(query)
  }

  const withTimeLimit = <A>(document: Json, path: string, search: () => A): A =>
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
      const keys = keysOf(path)
      // A path of only names and indexes is followed directly, which spares a copy of the whole document.
      if (keys) return { values: [valueAt(document, keys)].filter((value) => value !== undefined), singular: true }
      const inList = listItemsOf(compile(path), document)
      if (inList) return { values: valuesInList(inList), singular: false }
      const [query, value] = prepareQuery(document, path)
      const values = withTimeLimit(document, path, () =>
        Array.from(query.lazyQuery(value), ({ location }) => valueAt(document, location) ?? null),
      )
      return { values, singular: false }
    },
    locate: (document, path) => withTimeLimit(document, path, () => locationsIn(...prepareQuery(document, path))),
    items: (document, path) => {
      const inList = listItemsOf(compile(path), document)
      if (inList) return itemsInList(inList)
      const [query, value] = prepareQuery(document, path)
      const [start, rest] = splitAtLastWildcard(query)
      const locations = withTimeLimit(document, path, () => locationsIn(start, value))
      return mapLazily(locations, (location) => {
        const keys = [...location, ...rest]
        return { place: formatJsonPath(keys), value: valueAt(document, keys) }
      })
    },
  }
}

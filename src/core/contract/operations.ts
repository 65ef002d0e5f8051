/** Lists the operations of an API description, and matches a method and a path to an operation. */

import { closest } from "fastest-levenshtein"
import type { Problem } from "../diagnostics/problem.js"
import { decodePercent } from "../http/percent.js"
import { flatMap } from "../text/lists.js"
import { once } from "../text/once.js"
import { childNode, childNodes, dereference, rootNode, type SpecDocument, type SpecNode } from "./description.js"
import { asData, asList, asString } from "./jsonOrYaml.js"
import { METHODS, serversOf } from "./openApi.js"

/** This marker stands for text that `ain check` cannot know. URL encoding and JSON leave it unchanged. */
export const UNKNOWN_TEXT = "~ain~unknown~"

export interface SpecOperation {
  /** The method is in upper case. */
  readonly method: string
  readonly path: string
  readonly node: SpecNode
  readonly pathItem: SpecNode
  /** The operation's path appended to each base path, split into segments. */
  readonly routes: () => ReadonlyArray<ReadonlyArray<string>>
}

export interface OperationMatch {
  readonly operation: SpecOperation
  /** The values of the path parameters. */
  readonly values: ReadonlyMap<string, string>
}

export const operationName = ({ method, path }: Pick<SpecOperation, "method" | "path">): string => `${method} ${path}`

const MAX_BASES = 64
const PARAMETER = /\{([^{}]*)\}/
const BARE_PARAMETER = /^\{[^{}]*\}$/

/** A server variable takes its default or an `enum` value. With no `enum`, it also remains a path parameter. */
const addressesOf = (server: unknown): Array<string> => {
  const { url, variables } = asData(server)
  return Object.entries(asData(variables)).reduce(
    (addresses, [name, variable]) => {
      const { default: defaultValue, enum: listed } = asData(variable)
      const isAddress = asString(url).startsWith(`{${name}}`)
      const values = [defaultValue, ...(Array.isArray(listed) || isAddress ? asList(listed) : [`{${name}}`])].map(
        asString,
      )
      const all = addresses.flatMap((address) => values.map((value) => address.replaceAll(`{${name}}`, () => value)))
      return [...new Set(all)].slice(0, MAX_BASES)
    },
    [asString(url)],
  )
}

const basePathOf = (address: string): string =>
  address
    .replace(/^([^/]*:)?\/\/[^/]*|^(\{[^/]*|[^/.][^/]*[.:][^/]*|localhost)(?=\/|$)|^\.(?=\/|$)/, "")
    .replace(/[?#].*/s, "")
    .replace(/^(?=[^/])/, "/")
    .replace(/\/+$/, "")

const basesOf = (servers: ReadonlyArray<unknown>): Array<string> => [
  ...new Set(servers.flatMap(addressesOf).map(basePathOf)),
]

const segmentsOf = (path: string): Array<string> => (path || "/").split("/").slice(1).map(decodePercent)

const routesOf = (
  { path, node, pathItem }: SpecOperation,
  sharedBases: ReadonlyArray<string>,
): Array<Array<string>> => {
  // Some descriptions add a fragment or a query in order to list one path twice.
  const bare = path.replace(/[?#].*/s, "")
  const ownBases = basesOf([...asList(asData(node.value).servers), ...asList(asData(pathItem.value).servers)])
  const bases = [...ownBases, ...(sharedBases.length === 0 ? [""] : sharedBases)]
  return flatMap(bases, (base) => (bare === "/" ? [base, `${base}/`] : [base + bare])).map(segmentsOf)
}

export const operationsOf = (document: SpecDocument): Array<SpecOperation> => {
  const sharedBases = basesOf(serversOf(asData(document.root)))
  const operations: Array<SpecOperation> = []
  for (const item of childNodes(dereference(childNode(rootNode(document), "paths")))) {
    const { key: path = "" } = item
    const pathItem = dereference(item)
    for (const key of path.startsWith("/") ? Object.keys(asData(pathItem.value)) : []) {
      if (!METHODS.includes(key)) continue
      const operation: SpecOperation = {
        method: key.toUpperCase(),
        path,
        node: dereference(childNode(pathItem, key)),
        pathItem,
        routes: once(() => routesOf(operation, sharedBases)),
      }
      operations.push(operation)
    }
  }
  return operations
}

/** Matches one segment against a pattern such as `{name}.{type}`, and returns the parameters' values. */
const matchSegment = (pattern: string, segment: string): Array<readonly [string, string]> | undefined => {
  const [start = "", ...rest] = pattern.split(PARAMETER)
  if (segment.includes(UNKNOWN_TEXT)) return []
  if (!segment.startsWith(start)) return undefined
  const values: Array<readonly [string, string]> = []
  let from = start.length
  for (let index = 0; index < rest.length; index += 2) {
    const [name = "", suffix = ""] = rest.slice(index)
    const to = index + 2 < rest.length ? segment.indexOf(suffix, from + 1) : segment.length - suffix.length
    if (to <= from || !segment.startsWith(suffix, to)) return undefined
    values.push([name, segment.slice(from, to)])
    from = to + suffix.length
  }
  return from === segment.length ? values : undefined
}

/**
 * A fixed segment ranks first, then a mix of text and parameters, then a bare parameter. An unknown segment is most
 * likely a parameter.
 */
const rankOf = (route: ReadonlyArray<string>, segments: ReadonlyArray<string>): string =>
  route
    .map((pattern, index) => {
      if (!pattern.includes("{")) return segments[index]?.includes(UNKNOWN_TEXT) ? 0 : 3
      return BARE_PARAMETER.test(pattern) ? 1 : 2
    })
    .join("")

const matchRoute = (route: ReadonlyArray<string>, segments: ReadonlyArray<string>): Map<string, string> | undefined => {
  if (route.length !== segments.length) return undefined
  const isMismatch = (pattern: string, index: number): boolean =>
    pattern !== segments[index] && !pattern.includes("{") && !segments[index]?.includes(UNKNOWN_TEXT)
  if (route.some(isMismatch)) return undefined
  const segmentValues = route.map((pattern, index) => matchSegment(pattern, segments[index] ?? ""))
  return segmentValues.every((values) => values !== undefined) ? new Map(segmentValues.flat()) : undefined
}

/**
 * Among operations with the same path, such as `/a` and `/a?b=1`, the operation whose query the call has ranks first.
 */
const queryRank = ({ path }: SpecOperation, query: string): number => {
  const required = /[?#](.+)/s.exec(path)?.[1]?.split("&")
  const given = query.split(/[?&]/).flatMap((pair) => [pair, pair.replace(/=.*/s, "")])
  if (required === undefined) return 1
  return required.every((pair) => given.includes(pair)) ? 2 : 0
}

export const findOperation = (
  operations: ReadonlyArray<SpecOperation>,
  method: string,
  path: string,
  query = "",
): OperationMatch | undefined => {
  const segments = segmentsOf(path)
  const upperCaseMethod = method.toUpperCase()
  let best: (OperationMatch & { readonly rank: string }) | undefined
  for (const operation of operations) {
    for (const route of operation.method === upperCaseMethod ? operation.routes() : []) {
      const values = matchRoute(route, segments)
      if (values === undefined) continue
      const rank = rankOf(route, segments) + queryRank(operation, query)
      if (rank > (best?.rank ?? "")) best = { operation, values, rank }
    }
  }
  return best
}

export const methodsAt = (operations: ReadonlyArray<SpecOperation>, path: string): Array<string> =>
  METHODS.filter((method) => findOperation(operations, method, path))

export const routePath = (route: ReadonlyArray<string> = []): string => `/${route.join("/")}`

/** Returns the differing segment, if two paths aligned at their ends differ in exactly one. */
const findTypo = (typed: ReadonlyArray<string>, described: ReadonlyArray<string>): { word: string; meant?: string } => {
  const pairs = typed.map((word, index) => ({ word, meant: described.at(index - typed.length) }))
  const [typo, other] = pairs.filter(({ word, meant }) => word !== meant && !meant?.includes("{"))
  return typo && !other ? typo : { word: "" }
}

/** Returns a hint for a call that matches no operation. */
export const suggestOperation = (operations: ReadonlyArray<SpecOperation>, method: string, path: string): Problem => {
  const methods = methodsAt(operations, path)
  if (methods.length > 0) return `That path has only ${methods.join(", ").toUpperCase()}`
  const segments = segmentsOf(path)
  // Each parameter takes the call's own value, so that a long id does not increase the edit distance.
  const fillParameters = (route: ReadonlyArray<string>): string =>
    routePath(
      route.map((pattern, index) =>
        BARE_PARAMETER.test(pattern) ? (segments.at(index - route.length) ?? "") : pattern,
      ),
    )
  // A call may lack the base path, so each route is also compared without it.
  const routes = operations.flatMap((candidate) =>
    candidate.routes().flatMap((route) =>
      [route, segmentsOf(candidate.path)].map((form) => ({
        method: candidate.method,
        path: routePath(route),
        comparable: `${fillParameters(form)} ${candidate.method}`,
      })),
    ),
  )
  const comparable = closest(
    `${routePath(segments).slice(0, 500)} ${method}`,
    routes.map((route) => route.comparable),
  )
  const found = routes.find((route) => route.comparable === comparable)
  if (found === undefined) return "The description has no operations"
  return { message: `Did you mean ${operationName(found)}`, ...findTypo(segments, segmentsOf(found.path)) }
}

/** The operations of a description, and which one a method and a path mean. */

import { closest } from "fastest-levenshtein"
import type { Problem } from "../diagnostics/problem.js"
import { decodePercent } from "../http/percent.js"
import { followed, type Part, partIn, partsIn, rootOf, type Sheet } from "./description.js"
import { asData, asList, asString } from "./document.js"
import { METHODS, serversOf } from "./openApi.js"

/** Stands for text that `ain check` cannot know. It passes through a URL and through JSON as it is. */
export const UNKNOWN_TEXT = "~ain~unknown~"

export interface Operation {
  /** In upper case. */
  readonly method: string
  readonly path: string
  readonly part: Part
  readonly pathItem: Part
  /** Its path after each base path, as segments. */
  readonly routes: ReadonlyArray<ReadonlyArray<string>>
}

export interface Match {
  readonly operation: Operation
  /** The values of its path's parameters. */
  readonly values: ReadonlyMap<string, string>
}

export const operationName = ({ method, path }: Pick<Operation, "method" | "path">): string => `${method} ${path}`

const MAX_BASES = 64
const PARAMETER = /\{([^{}]*)\}/

/** A variable takes its default or a listed value. With no list, it stays a parameter too. */
const addressesOf = (server: unknown): Array<string> => {
  const { url, variables } = asData(server)
  return Object.entries(asData(variables)).reduce(
    (addresses, [name, variable]) => {
      const { default: usual, enum: listed } = asData(variable)
      const isAddress = asString(url).startsWith(`{${name}}`)
      const values = [usual, ...(Array.isArray(listed) || isAddress ? asList(listed) : [`{${name}}`])].map(asString)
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

export const operationsOf = (sheet: Sheet): Array<Operation> => {
  const shared = basesOf(serversOf(sheet.root))
  const items = partsIn(followed(partIn(rootOf(sheet), "paths"))).filter(({ key }) => key?.startsWith("/"))
  return items.flatMap((item) => {
    const [path, pathItem] = [item.key ?? "", followed(item)]
    // Some descriptions add a fragment or a query, to have one path twice.
    const bare = path.replace(/[?#].*/s, "")
    return partsIn(pathItem)
      .filter(({ key = "" }) => METHODS.includes(key))
      .map((written) => {
        const part = followed(written)
        const own = basesOf([...asList(asData(part.value).servers), ...asList(asData(pathItem.value).servers)])
        const bases = [...own, ...(shared.length === 0 ? [""] : shared)]
        const whole = bases.flatMap((base) => (bare === "/" ? [base, `${base}/`] : [base + bare]))
        return { method: (written.key ?? "").toUpperCase(), path, part, pathItem, routes: whole.map(segmentsOf) }
      })
  })
}

/** The values of the parameters in one segment, such as `{name}.{type}`, if it fits. */
const valuesIn = (pattern: string, segment: string): Array<readonly [string, string]> | undefined => {
  const [start = "", ...rest] = pattern.split(PARAMETER)
  if (segment.includes(UNKNOWN_TEXT)) return []
  if (!segment.startsWith(start)) return undefined
  const values: Array<readonly [string, string]> = []
  let from = start.length
  for (let at = 0; at < rest.length; at += 2) {
    const [name = "", then = ""] = rest.slice(at)
    const to = at + 2 < rest.length ? segment.indexOf(then, from + 1) : segment.length - then.length
    if (to <= from || !segment.startsWith(then, to)) return undefined
    values.push([name, segment.slice(from, to)])
    from = to + then.length
  }
  return from === segment.length ? values : undefined
}

/** A fixed segment beats one with a parameter in it, and that beats a bare one. An unknown is most likely a parameter. */
const rankOf = (route: ReadonlyArray<string>, segments: ReadonlyArray<string>): string =>
  route
    .map((pattern, at) => {
      if (!pattern.includes("{")) return segments[at]?.includes(UNKNOWN_TEXT) ? 0 : 3
      return /^\{[^{}]*\}$/.test(pattern) ? 1 : 2
    })
    .join("")

const fit = (route: ReadonlyArray<string>, segments: ReadonlyArray<string>): Map<string, string> | undefined => {
  if (route.length !== segments.length) return undefined
  const isOff = (pattern: string, at: number): boolean =>
    pattern !== segments[at] && !pattern.includes("{") && !segments[at]?.includes(UNKNOWN_TEXT)
  if (route.some(isOff)) return undefined
  const each = route.map((pattern, at) => valuesIn(pattern, segments[at] ?? ""))
  return each.every((values) => values !== undefined) ? new Map(each.flat()) : undefined
}

/** Of two operations with one path, as `/a` and `/a?b=1`, the one whose query the call has. */
const queryRank = ({ path }: Operation, query: string): number => {
  const wanted = /[?#](.+)/s.exec(path)?.[1]?.split("&")
  const given = query.split(/[?&]/).flatMap((pair) => [pair, pair.replace(/=.*/s, "")])
  if (wanted === undefined) return 1
  return wanted.every((one) => given.includes(one)) ? 2 : 0
}

export const findOperation = (
  operations: ReadonlyArray<Operation>,
  method: string,
  path: string,
  query = "",
): Match | undefined => {
  const segments = segmentsOf(path)
  let best: (Match & { readonly rank: string }) | undefined
  for (const operation of operations) {
    for (const route of operation.method === method ? operation.routes : []) {
      const values = fit(route, segments)
      const rank = values ? rankOf(route, segments) + queryRank(operation, query) : ""
      if (values && rank > (best?.rank ?? "")) best = { operation, values, rank }
    }
  }
  return best
}

export const routePath = (route: ReadonlyArray<string> = []): string => `/${route.join("/")}`

/** The one segment in which two paths differ, counted from their ends. */
const slipBetween = (
  typed: ReadonlyArray<string>,
  described: ReadonlyArray<string>,
): { word: string; meant?: string } => {
  const pairs = typed.map((word, at) => ({ word, meant: described.at(at - typed.length) }))
  const [slip, other] = pairs.filter(({ word, meant }) => word !== meant && !meant?.includes("{"))
  return slip && !other ? slip : { word: "" }
}

/** A sentence about a call that is not described. */
export const nearestOperation = (operations: ReadonlyArray<Operation>, method: string, path: string): Problem => {
  const methods = METHODS.map((one) => one.toUpperCase()).filter((one) => findOperation(operations, one, path))
  if (methods.length > 0) return `That path has only ${methods.join(", ")}`
  const segments = segmentsOf(path)
  // A parameter takes the call's own value, so that a long id does not make its path seem far.
  const filled = (route: ReadonlyArray<string>): string =>
    routePath(
      route.map((pattern, at) => (/^\{[^{}]*\}$/.test(pattern) ? (segments.at(at - route.length) ?? "") : pattern)),
    )
  // A call may lack the base path, so each route is weighed without it too.
  const routes = operations.flatMap((one) =>
    one.routes.flatMap((route) =>
      [route, segmentsOf(one.path)].map((form) => ({
        method: one.method,
        path: routePath(route),
        near: `${filled(form)} ${one.method}`,
      })),
    ),
  )
  const near = closest(
    `${routePath(segments).slice(0, 500)} ${method}`,
    routes.map((route) => route.near),
  )
  const found = routes.find((route) => route.near === near)
  if (found === undefined) return "The description has no operations"
  return { message: `Did you mean ${operationName(found)}`, ...slipBetween(segments, segmentsOf(found.path)) }
}

/** Finds where templates have drifted from their description, with nothing sent. */

import type { Request } from "../call/request.js"
import { type Finding, type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { culpritIn, messageOf, type Problem, prefixed } from "../diagnostics/problem.js"
import type { Place } from "../diagnostics/source.js"
import type { SentRequest } from "../http/exchange.js"
import { splitUrl } from "../http/url.js"
import { buildUrl } from "../sections/host.js"
import type { Merged } from "../sections/sections.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, textOf } from "../syntax/pieces.js"
import { toBytes } from "../text/bytes.js"
import { type Contract, faultSentences } from "./contract.js"
import { placeOfPart } from "./description.js"
import { asData } from "./document.js"
import { METHODS } from "./openApi.js"
import { findOperation, nearestOperation, type Operation, operationName, UNKNOWN_TEXT } from "./operations.js"
import { expectsRefusal, requestFaults } from "./request.js"
import { ANY_VALUE } from "./schema.js"

const marked = (line: Line): Line => ({
  ...line,
  pieces: line.pieces.map((piece) => (piece.kind === "unknown" ? { ...piece, text: UNKNOWN_TEXT } : piece)),
})

/** An unknown outside a string stands for a whole value. */
const withUnknownValues = (json: string): string =>
  json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"[\]{},:]+/g, (token) =>
    token[0] !== '"' && token.includes(UNKNOWN_TEXT) ? `"${ANY_VALUE}"` : token,
  )

/** A body that is not `[Body]` becomes a file, of which only the type is checked. */
const askedBy = (merged: Merged, { method, headers, body }: Request, delimiter: string): SentRequest => {
  const unknownNames = (merged.Headers ?? [])
    .filter(({ line }) => hasUnknown(line.pieces))
    .map(({ value }) => value.name)
  const [auth] = merged.Auth ?? []
  const text = merged.Body && withUnknownValues(merged.Body.map((line) => textOf(marked(line).pieces)).join("\n"))
  return {
    method,
    url: buildUrl((merged.Host ?? []).map(marked), (merged.Query ?? []).map(marked), delimiter).value,
    headers: [
      ...headers.map(({ name, value }) => ({ name, value: unknownNames.includes(name) ? UNKNOWN_TEXT : value })),
      ...(auth?.values.Header ? [{ name: auth.values.Header, value: UNKNOWN_TEXT }] : []),
    ],
    body: text === undefined ? body && [{ path: "", size: 0 }] : [toBytes(text)],
  }
}

/** An address from a variable, or from a template that is named before this one, may end in a base path. */
const pathsFor = (url: string, { operations }: Contract): Array<string> => {
  const { host, path } = splitUrl(url)
  if (host !== "" && (!host.endsWith(UNKNOWN_TEXT) || host.includes(":"))) return [path]
  const longest = operations.reduce(
    (most, one) => Math.max(most, ...one.routes.map((route) => route.length - one.path.split("/").length + 1)),
    0,
  )
  return Array.from({ length: longest + 1 }, (_, count) => `/${UNKNOWN_TEXT}`.repeat(count) + path)
}

/** Whether more could make it a described path: a later template, or an unknown that holds slashes. */
const mayGoOn = (path: string, isWhole: boolean, { operations }: Contract): boolean => {
  const longest = operations.reduce((most, { routes }) => Math.max(most, ...routes.map((route) => route.length)), 0)
  const longer = Array.from(
    { length: longest },
    (_, count) => path.replace(/\/$/, "") + `/${UNKNOWN_TEXT}`.repeat(count + 1),
  )
  const isOpen = !isWhole || path.endsWith(`/${UNKNOWN_TEXT}`)
  const isDescribed = (one: string): boolean =>
    METHODS.some((method) => findOperation(operations, method.toUpperCase(), one))
  return isOpen && !isDescribed(path) && longer.some(isDescribed)
}

/** The finding may stand on the method's line, and its culprit on another. */
const fatalOnPath = (place: Place, { Host = [] }: Merged, problem: Problem): Finding => {
  const own = Host.filter(({ source }) => source === place.source)
  const culprit = own.map((line) => culpritIn(line, problem)).findLast(Boolean)
  return { ...fatalAt(place, messageOf(problem)), ...(culprit && { culprit }) }
}

/** The operation that templates call. With no `[Method]`, a later template may still give any. */
export const operationCalled = (contract: Contract, merged: Merged, request: Request): Operation | undefined => {
  const { url, method } = askedBy(merged, request, "&")
  const methods = merged.Method ? [method] : [method, ...METHODS]
  const paths = pathsFor(url, contract)
  return methods
    .flatMap((one) =>
      paths.map((path) => findOperation(contract.operations, one.toUpperCase(), path, splitUrl(url).query)),
    )
    .find(Boolean)?.operation
}

export interface Drifting {
  readonly merged: Merged
  readonly request: Request
  readonly queryDelimiter: string
  /** Where the findings stand. */
  readonly place: Place
  /** It is a step of a flow, to which no later template can add. */
  readonly isWhole: boolean
}

export const driftFrom = (
  contract: Contract,
  { merged, request, queryDelimiter, place, isWhole }: Drifting,
): Findings => {
  const { main, operations, tools } = contract
  const asked = askedBy(merged, request, queryDelimiter)
  const { host, path, query } = splitUrl(asked.url)
  const isAllUnknown = host.endsWith(UNKNOWN_TEXT) && path === ""
  if (isAllUnknown || merged.Method?.some(({ line }) => hasUnknown(line.pieces))) return []
  const method = asked.method.toUpperCase()
  const paths = pathsFor(asked.url, contract)
  const match = paths.map((one) => findOperation(operations, method, one, query)).find(Boolean)
  if (match === undefined) {
    const name = operationName({ method, path: path.replaceAll(UNKNOWN_TEXT, "{...}") || "/" })
    if (paths.some((one) => mayGoOn(one, isWhole, contract))) return []
    const problem = prefixed(`${main.path} does not describe ${name}. `, nearestOperation(operations, method, path))
    return [fatalOnPath(place, merged, problem)]
  }
  const name = operationName(match.operation)
  const checking = { main, tools, absent: "readOnly", hasUnknown: true, onUnusable: (): void => {} } as const
  const faults = expectsRefusal(request.assertions, tools) ? [] : requestFaults(asked, match, checking)
  return [
    ...(asData(match.operation.part.value).deprecated === true ? [warningAt(place, `${name} is deprecated`)] : []),
    ...faultSentences(faults).map(([part, sentence]) => {
      const { file, line } = placeOfPart(part)
      const shown = sentence.replaceAll(`"${ANY_VALUE}"`, "...").replaceAll(UNKNOWN_TEXT, "...")
      return warningAt(place, `The request breaks ${name}, on line ${line} of ${file}: ${shown}`)
    }),
  ]
}

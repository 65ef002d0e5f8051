/** Finds where templates disagree with their API description, without sending a request. */

import type { Call } from "../call/call.js"
import { type Finding, type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { culpritIn, messageOf, type Problem, prefixed } from "../diagnostics/problem.js"
import type { Place } from "../diagnostics/source.js"
import type { SentRequest } from "../http/exchange.js"
import { splitUrl } from "../http/url.js"
import { buildUrl, referenceSetBy } from "../sections/host.js"
import type { Merged } from "../sections/sections.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, textOf } from "../syntax/pieces.js"
import { toBytes } from "../text/bytes.js"
import { type Contract, describeViolations } from "./contract.js"
import { locationOfNode } from "./description.js"
import { asData } from "./jsonOrYaml.js"
import { METHODS } from "./openApi.js"
import {
  findOperation,
  methodsAt,
  operationName,
  type SpecOperation,
  suggestOperation,
  UNKNOWN_TEXT,
} from "./operations.js"
import { expectsNon2xxStatus, validateRequest } from "./request.js"
import { ANY_VALUE } from "./schema.js"

const markUnknowns = (line: Line): Line => ({
  ...line,
  pieces: line.pieces.map((piece) => (piece.kind === "unknown" ? { ...piece, text: UNKNOWN_TEXT } : piece)),
})

/** An unknown value outside a string stands for a whole JSON value. */
const withUnknownValues = (json: string): string =>
  json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"[\]{},:]+/g, (token) =>
    token[0] !== '"' && token.includes(UNKNOWN_TEXT) ? `"${ANY_VALUE}"` : token,
  )

/** A body that does not come from `[Body]` is treated as a file, so only its Content-Type is checked. */
const toSentRequest = (merged: Merged, { method, headers, body }: Call, delimiter: string): SentRequest => {
  const unknownNames = (merged.Headers ?? [])
    .filter(({ line }) => hasUnknown(line.pieces))
    .map(({ value }) => value.name)
  const [auth] = merged.Auth ?? []
  const text = merged.Body && withUnknownValues(merged.Body.map((line) => textOf(markUnknowns(line).pieces)).join("\n"))
  return {
    method,
    url: buildUrl((merged.Host ?? []).map(markUnknowns), (merged.Query ?? []).map(markUnknowns), delimiter).value,
    headers: [
      ...headers.map(({ name, value }) => ({ name, value: unknownNames.includes(name) ? UNKNOWN_TEXT : value })),
      ...(auth?.values.Header ? [{ name: auth.values.Header, value: UNKNOWN_TEXT }] : []),
    ],
    body: text === undefined ? body && [{ path: "", size: 0 }] : [toBytes(text)],
  }
}

/** A URL from a variable or from an earlier template may end in a base path, so each possible length is tried. */
const candidatePaths = (url: string, { operations }: Contract): Array<string> => {
  const { host, path } = splitUrl(url)
  if (host !== "" && (!host.endsWith(UNKNOWN_TEXT) || host.includes(":"))) return [path]
  const longest = operations.reduce(
    (max, operation) =>
      Math.max(max, ...operation.routes().map((route) => route.length - operation.path.split("/").length + 1)),
    0,
  )
  return Array.from({ length: longest + 1 }, (_, count) => `/${UNKNOWN_TEXT}`.repeat(count) + path)
}

/** Whether a later template, or an unknown value with slashes in it, could extend `path` to a described path. */
const mayBePathPrefix = (path: string, isWhole: boolean, { operations }: Contract): boolean => {
  const longest = operations.reduce((max, { routes }) => Math.max(max, ...routes().map((route) => route.length)), 0)
  const longer = Array.from(
    { length: longest },
    (_, count) => path.replace(/\/$/, "") + `/${UNKNOWN_TEXT}`.repeat(count + 1),
  )
  const isOpen = !isWhole || path.endsWith(`/${UNKNOWN_TEXT}`)
  const isDescribed = (candidate: string): boolean => methodsAt(operations, candidate).length > 0
  return isOpen && !isDescribed(path) && longer.some(isDescribed)
}

/** The finding may be on the method's line while the mistyped word is on a `[Host]` line. */
const fatalOnPath = (place: Place, { Host = [] }: Merged, problem: Problem): Finding => {
  const own = Host.filter(({ source }) => source === place.source)
  const culprit = own.map((line) => culpritIn(line, problem)).findLast(Boolean)
  return { ...fatalAt(place, messageOf(problem)), ...(culprit && { culprit }) }
}

/** Finds the operation that the templates call. With no `[Method]`, a later template may still set any method. */
export const findCalledOperation = (contract: Contract, merged: Merged, request: Call): SpecOperation | undefined => {
  const { url, method } = toSentRequest(merged, request, "&")
  const methods = merged.Method ? [method] : [method, ...METHODS]
  const paths = candidatePaths(url, contract)
  const { query } = splitUrl(url)
  return methods
    .flatMap((candidate) => paths.map((path) => findOperation(contract.operations, candidate, path, query)))
    .find(Boolean)?.operation
}

export interface DriftInput {
  readonly merged: Merged
  readonly request: Call
  readonly queryDelimiter: string
  /** The location at which the findings are reported. */
  readonly place: Place
  /** The request is a step of a flow, so no later template can add to it. */
  readonly isWhole: boolean
}

export const findDrift = (
  contract: Contract,
  { merged, request, queryDelimiter, place, isWhole }: DriftInput,
): Findings => {
  const { main, operations, tools, compiled } = contract
  const sent = toSentRequest(merged, request, queryDelimiter)
  const { host, path, query } = splitUrl(sent.url)
  const isAllUnknown = host.endsWith(UNKNOWN_TEXT) && path === ""
  const followsLink = merged.Host?.some((line) => hasUnknown(referenceSetBy(line)?.slice(0, 1) ?? []))
  if (isAllUnknown || followsLink || merged.Method?.some(({ line }) => hasUnknown(line.pieces))) return []
  const method = sent.method.toUpperCase()
  const paths = candidatePaths(sent.url, contract)
  const match = paths.map((candidate) => findOperation(operations, method, candidate, query)).find(Boolean)
  if (match === undefined) {
    const name = operationName({ method, path: path.replaceAll(UNKNOWN_TEXT, "{...}") || "/" })
    if (paths.some((candidate) => mayBePathPrefix(candidate, isWhole, contract))) return []
    const problem = prefixed(`${main.path} does not describe ${name}. `, suggestOperation(operations, method, path))
    return [fatalOnPath(place, merged, problem)]
  }
  const name = operationName(match.operation)
  const options = { main, tools, compiled, absent: "readOnly", hasUnknown: true, onUnchecked: (): void => {} } as const
  const violations = expectsNon2xxStatus(request.assertions, tools) ? [] : validateRequest(sent, match, options)
  return [
    ...(asData(match.operation.node.value).deprecated === true ? [warningAt(place, `${name} is deprecated`)] : []),
    ...describeViolations(violations).map(([node, sentence]) => {
      const { file, line } = locationOfNode(node)
      const shown = sentence.replaceAll(`"${ANY_VALUE}"`, "...").replaceAll(UNKNOWN_TEXT, "...")
      return warningAt(place, `The request breaks ${name}, on line ${line} of ${file}: ${shown}`)
    }),
  ]
}

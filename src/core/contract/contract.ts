/** Validates calls against an API description, and records which operations they covered. */

import { distinct, type Finding } from "../diagnostics/finding.js"
import { messageOf } from "../diagnostics/problem.js"
import type { ContractInput, ContractValidator } from "../expect/contract.js"
import type { Miss } from "../expect/expectation.js"
import type { Masking } from "../expect/subjects/subject.js"
import type { Tools } from "../expect/tools.js"
import type { Hop, SentRequest } from "../http/exchange.js"
import type { ResponseHead } from "../http/head.js"
import { splitUrl } from "../http/url.js"
import { clip } from "../text/display.js"
import { childNode, dereference, locationOfNode, rootNode, type SpecDocument, type SpecNode } from "./description.js"
import { type ContractViolation, violationAt } from "./message.js"
import {
  findOperation,
  type OperationMatch,
  operationName,
  type SpecOperation,
  suggestOperation,
} from "./operations.js"
import { expectsNon2xxStatus, validateRequest } from "./request.js"
import { mediaOfResponse, responseFor, responsesOf, validateResponseBody, validateResponseHeaders } from "./response.js"
import type { ValidationOptions } from "./schema.js"
import type { CompiledSchemas, Unchecked } from "./walk.js"

const MAX_SHOWN = 10

export interface Contract {
  readonly main: SpecDocument
  readonly operations: ReadonlyArray<SpecOperation>
  readonly tools: Tools
  readonly compiled: CompiledSchemas
  /** Maps each called operation to the keys of the responses that were received and valid. */
  readonly covered: Map<SpecOperation, Set<string>>
}

export const warningOn = (node: SpecNode, message: string): Finding => ({
  severity: "warning",
  ...locationOfNode(node),
  message,
})

const missesOf = (violations: ReadonlyArray<ContractViolation>, source: string, masking: Masking = {}): Array<Miss> => {
  const next = violations[MAX_SHOWN]
  const more = next ? [violationAt(next.node, "no more breaches", `${violations.length - MAX_SHOWN} more`)] : []
  return [...violations.slice(0, MAX_SHOWN), ...more].map(({ node, explain }) => ({
    kind: "assertion",
    ...locationOfNode(node),
    source,
    ...explain(masking),
  }))
}

export const describeViolations = (violations: ReadonlyArray<ContractViolation>): Array<readonly [SpecNode, string]> =>
  violations.slice(0, MAX_SHOWN).map(({ node, explain }) => {
    const { expected, actual } = explain({})
    return [node, clip(`expected ${expected}, but got ${actual}`, 500)]
  })

const matchOf = ({ operations }: Contract, { method, url }: SentRequest): OperationMatch | undefined => {
  const { path, query } = splitUrl(url)
  return findOperation(operations, method, path, query)
}

const undescribedOperationMiss = ({ main, operations }: Contract, { method, url }: SentRequest): Miss => {
  const path = splitUrl(url).path || "/"
  return {
    kind: "assertion",
    ...locationOfNode(childNode(rootNode(main), "paths")),
    source: operationName({ method, path }),
    expected: `an operation that is described. ${messageOf(suggestOperation(operations, method.toUpperCase(), path))}`,
    actual: "none with this method and path",
  }
}

/** The inputs for validating one call, and the warnings found so far. */
interface CallValidation {
  readonly contract: Contract
  readonly options: ValidationOptions
  readonly warnings: Array<Finding>
}

/** `input` is undefined for a redirect that was followed, because its body was not read. */
const responseMisses = (
  operation: SpecOperation,
  head: ResponseHead,
  input: ContractInput | undefined,
  validation: CallValidation,
): Array<Miss> => {
  const { contract, options, warnings } = validation
  const source = `${operationName(operation)}, status ${head.status}`
  const declared = responseFor(operation, head.status)
  const seen = contract.covered.get(operation) ?? new Set()
  contract.covered.set(operation, seen)
  if (declared === undefined) {
    const listed = responsesOf(operation).map(({ key }) => key)
    const actual = `${head.status} is not described; the contract lists ${listed.join(", ") || "none"}`
    return missesOf([violationAt(childNode(operation.node, "responses"), "a described status", actual)], source)
  }
  const response = dereference(declared)
  const media = mediaOfResponse(response, operation, contract.main)
  const violations = validateResponseHeaders(head, response, options).concat(
    input ? validateResponseBody(input, operation, media, options) : [],
  )
  if (media.types.length === 0 && head.status < 300 && input?.received.body.length)
    warnings.push(warningOn(declared, `${source} has a body, but none is described, so it is not checked`))
  if (violations.length === 0) seen.add(declared.key ?? "")
  return missesOf(violations, source, input?.masking)
}

/**
 * A redirect that the operation describes is validated as the operation's response. The final response is validated
 * against the operation for its own URL, if there is one.
 */
const exchangeMisses = (
  operation: SpecOperation,
  hops: ReadonlyArray<Hop>,
  input: ContractInput,
  validation: CallValidation,
): Array<Miss> => {
  const redirect = hops.slice(0, -1).find(({ response }) => Math.floor((response?.status ?? 0) / 100) === 3)?.response
  const [first, last] = [hops[0]?.request, hops.at(-1)?.request]
  if (!(redirect && first && last)) return responseMisses(operation, input.received, input, validation)
  const isDescribed = responseFor(operation, redirect.status)?.key?.startsWith("3")
  const isSameHost = splitUrl(first.url).host === splitUrl(last.url).host
  const final =
    (isSameHost ? matchOf(validation.contract, last)?.operation : undefined) ?? (isDescribed ? undefined : operation)
  if (final === undefined) {
    const message = `${operationName(operation)} redirected to an address that is not described, so the final response is not checked`
    validation.warnings.push(warningOn(operation.node, message))
  }
  return [
    ...(isDescribed ? responseMisses(operation, redirect, undefined, validation) : []),
    ...(final ? responseMisses(final, input.received, input, validation) : []),
  ]
}

export const makeContractValidator =
  (contract: Contract): ContractValidator =>
  (input) => {
    const { main, tools, compiled } = contract
    const { hops: allHops, status } = input.received
    const hops = allHops.filter(({ attempt }) => attempt === allHops.at(-1)?.attempt)
    const request = hops[0]?.request ?? { method: "GET", url: "", headers: [], body: undefined }
    const match = matchOf(contract, request)
    if (match === undefined) return { misses: [undescribedOperationMiss(contract, request)], warnings: [] }

    const warnings: Array<Finding> = []
    const unchecked = new Set<Unchecked>()
    const onUnchecked = (part: Unchecked): void => void unchecked.add(part)
    const options = { main, tools, compiled, onUnchecked, absent: "writeOnly" } as const
    const misses = exchangeMisses(match.operation, hops, input, { contract, options, warnings })
    const isAccepted = status >= 200 && status < 300 && !expectsNon2xxStatus(input.assertions, tools)
    const violations = isAccepted ? validateRequest(request, match, { ...options, absent: "readOnly" }) : []
    const lead = `${operationName(match.operation)} got ${status}, but the request breaks the description`
    for (const [node, sentence] of describeViolations(violations))
      warnings.push(warningOn(node, `${lead}: ${sentence}`))
    for (const { node, message } of unchecked) warnings.push(warningOn(node, message))
    return { misses, warnings: distinct(warnings) }
  }

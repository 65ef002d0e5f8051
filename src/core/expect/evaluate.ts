/** Evaluates a request's assertions and captures against a response. */

import * as Either from "effect/Either"
import type { Finding } from "../diagnostics/finding.js"
import { type BodyText, decodeText } from "../http/charset.js"
import type { DecodedBody, Exchange } from "../http/response.js"
import { once } from "../text/once.js"
import type { CapturedAs } from "../values/scope.js"
import type { Condition } from "./check.js"
import { type CheckResult, decide } from "./decide.js"
import type { Assertion, Capture, Expectations, Miss, Origin, Verdict } from "./expectation.js"
import type { FailureExplanation } from "./explain.js"
import { messagesIn } from "./subjects/messages.js"
import type { Masking, ResponseView } from "./subjects/subject.js"
import { ruleOf } from "./subjects/subjects.js"
import type { Tools } from "./tools.js"
import { plainText, readJsonBody } from "./value.js"
import { ambiguityWarning, charsetWarnings, graphQlWarnings, mismatchWarnings } from "./warnings.js"

export const makeResponseView = (response: Exchange, tools: Tools, masking: Masking): ResponseView => {
  const { content } = response
  let decoded: BodyText | undefined
  const textOf = (bytes: Uint8Array): string => {
    decoded ??= decodeText(response, bytes)
    return decoded.text
  }
  return {
    response,
    content,
    text: () => Either.map(content(), textOf),
    charsetProblem: () => decoded?.problem,
    json: once(() => Either.flatMap(content(), (bytes) => readJsonBody(bytes, () => textOf(bytes)))),
    xml: once(() => Either.flatMap(content(), (bytes) => tools("xml").parse(textOf(bytes)))),
    messages: once(() => messagesIn(response.stream)),
    size: () => Either.getOrElse(content(), () => response.body).length,
    tools,
    masking,
  }
}

export const missOf = (kind: Miss["kind"], { file, line, source }: Origin, explanation: FailureExplanation): Miss => ({
  kind,
  file,
  line,
  source,
  ...explanation,
})

interface LineResult {
  readonly checkResults: ReadonlyArray<CheckResult>
  readonly failure: FailureExplanation | undefined
  readonly conditionsHold: boolean
}

/**
 * Conditions are evaluated in order, so an earlier condition can guard a later one against a value of the wrong type.
 */
const evaluateConditions = (first: Condition | undefined, view: ResponseView): LineResult => {
  const checkResults: Array<CheckResult> = []
  for (let condition = first; condition; condition = condition.next) {
    const result = decide(condition, view)
    checkResults.push(result)
    if (result.explanation === undefined) continue
    const { expected, actual } = result.explanation
    const undecided = { expected, actual: `${actual}, so the condition cannot be decided` }
    return { checkResults, failure: result.decision === false ? undefined : undecided, conditionsHold: false }
  }
  return { checkResults, failure: undefined, conditionsHold: true }
}

const evaluateAssertion = (assertion: Assertion, view: ResponseView): LineResult => {
  const conditions = evaluateConditions(assertion.condition, view)
  if (!conditions.conditionsHold) return conditions
  const result = decide(assertion, view)
  return { checkResults: [...conditions.checkResults, result], failure: result.explanation, conditionsHold: true }
}

interface CaptureResult {
  readonly miss?: Miss
  readonly text?: string
  readonly as?: CapturedAs
  readonly isOnlyMatch?: boolean
}

const evaluateCapture = (capture: Capture, view: ResponseView): CaptureResult => {
  const { failure, conditionsHold } = evaluateConditions(capture.condition, view)
  if (!conditionsHold) return failure ? { miss: missOf("capture", capture, failure) } : {}
  const found = ruleOf(capture.subject).find(capture.subject, view)
  if ("candidates" in found) {
    const [value] = found.candidates
    return {
      text: plainText(value),
      as: typeof value === "string" ? "string" : "json",
      isOnlyMatch: found.matches?.length === 1,
    }
  }
  if (capture.isOptional && !found.unreadable) return { text: "" }
  // With --get the response is not shown, and an error status is the usual cause.
  const { status } = view.response
  const actual = found.absent + (status >= 400 ? `, with status ${status}` : "")
  return { miss: missOf("capture", capture, { expected: `a value for ${capture.name}`, actual }) }
}

const evaluateCaptures = (
  captures: ReadonlyArray<Capture>,
  view: ResponseView,
): Pick<Verdict, "misses" | "captures" | "capturedAs" | "onlyMatches"> => {
  const misses: Array<Miss> = []
  // A capture may be named `__proto__`, which an ordinary assignment would not store.
  const texts = new Map<string, string>()
  const types = new Map<string, CapturedAs>()
  const onlyMatches = new Set<string>()
  for (const capture of captures) {
    const { miss, text, as, isOnlyMatch } = evaluateCapture(capture, view)
    if (miss) misses.push(miss)
    if (text === undefined) continue
    texts.set(capture.name, text)
    if (isOnlyMatch) onlyMatches.add(capture.name)
    else onlyMatches.delete(capture.name)
    if (as) types.set(capture.name, as)
    else types.delete(capture.name)
  }
  const captured = Object.fromEntries(texts)
  return { misses, captures: captured, capturedAs: Object.fromEntries(types), onlyMatches: [...onlyMatches] }
}

export const evaluateExpectations = (expectations: Expectations, response: Exchange, tools: Tools): Verdict => {
  const view = makeResponseView(response, tools, expectations)
  const misses: Array<Miss> = []
  const warnings = [...graphQlWarnings(expectations, view)]
  let isStatusAsserted = false
  for (const assertion of expectations.assertions) {
    const { checkResults, failure, conditionsHold } = evaluateAssertion(assertion, view)
    const ambiguous = checkResults.find(({ isAmbiguous }) => isAmbiguous)
    if (failure) misses.push(missOf("assertion", assertion, failure))
    if (ambiguous) warnings.push(ambiguityWarning(assertion, ambiguous))
    if (!failure) warnings.push(...mismatchWarnings(assertion, checkResults), ...charsetWarnings(assertion, view))
    isStatusAsserted ||= conditionsHold && assertion.subject.kind === "status"
  }
  const { misses: captureMisses, captures, capturedAs, onlyMatches } = evaluateCaptures(expectations.captures, view)
  const allMisses = misses.concat(captureMisses)
  const passed = allMisses.length === 0 && (response.status < 400 || isStatusAsserted)
  return { passed, misses: allMisses, captures, capturedAs, onlyMatches, warnings, isStatusAsserted }
}

/** A response with no headers, for checks that have no real response to look at. */
export const bareResponse = (status: number, body: Uint8Array = new Uint8Array()): Exchange => {
  const content = (): DecodedBody => Either.right(body)
  return { status, headers: [], body, durationMs: 0, earlier: [], hops: [], content }
}

/** Returns whether the status assertions would hold for a response with `status`. */
export const holdForStatus = (assertions: ReadonlyArray<Assertion>, status: number, tools: Tools): boolean =>
  evaluateExpectations({ assertions, captures: [] }, bareResponse(status), tools).misses.length === 0

export interface ConditionResult {
  readonly holds: boolean
  /** Present if the condition cannot be decided. */
  readonly miss: Miss | undefined
  readonly warnings: ReadonlyArray<Finding>
}

/** Evaluates a flow's condition. A condition on a `value` needs no response. */
export const evaluateCondition = (check: Assertion, response: Exchange | undefined, tools: Tools): ConditionResult => {
  const view = makeResponseView(response ?? bareResponse(0), tools, {})
  const { checkResults, failure, conditionsHold } = evaluateConditions(check, view)
  const ambiguous = checkResults.filter(({ isAmbiguous }) => isAmbiguous)
  return {
    holds: conditionsHold,
    miss: failure && missOf("assertion", check, failure),
    warnings: [
      ...ambiguous.map((result) => ambiguityWarning({ ...check, condition: check }, result)),
      ...mismatchWarnings(check, checkResults),
      ...charsetWarnings(check, view),
    ],
  }
}

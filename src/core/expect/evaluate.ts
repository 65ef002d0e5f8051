/** Holds a response against a request's assertions and captures. */
import * as Either from "effect/Either"
import type { Finding } from "../diagnostics/finding.js"
import { type Content, type Received, textOfBody } from "../http/received.js"
import { cutComment } from "../syntax/tokens.js"
import { once } from "../text/once.js"
import { decide, type Outcome } from "./decide.js"
import type { Assertion, Expectations, Miss, Origin, Verdict } from "./expectation.js"
import type { Explanation } from "./explain.js"
import { twoReadings } from "./quantifiers.js"
import type { Examined } from "./subjects/subject.js"
import { ruleOf } from "./subjects/subjects.js"
import { xmlText } from "./subjects/xml.js"
import type { Tools } from "./tools.js"
import { type Json, parseJson, plainText } from "./value.js"

export const documentIn = (text: string): Either.Either<Json, string> => {
  const document = parseJson(text)
  return document === undefined ? Either.left("a body that is not JSON") : Either.right(document)
}

const examine = (response: Received, content: () => Content, tools: Tools): Examined => {
  const text = once(() => Either.map(content(), (bytes) => textOfBody(response, bytes)))
  return {
    response,
    content,
    text,
    json: once(() => Either.flatMap(text(), documentIn)),
    xml: once(() => Either.flatMap(content(), (bytes) => tools("xml").parse(xmlText(response, bytes)))),
    size: () => Either.getOrElse(content(), () => response.body).length,
    tools,
  }
}

const missOf = (kind: Miss["kind"], { file, line, source }: Origin, { expected, actual }: Explanation): Miss => ({
  kind,
  file,
  line,
  source,
  expected,
  actual,
})

const IN_A_CONDITION =
  "A path on this line has several matches, and its check would have the other verdict for every item. To say which you mean, write each or any before that check"

const ambiguity = ({ file, line, source, condition }: Assertion, { decision }: Outcome): Finding => ({
  severity: "warning",
  file,
  line,
  column: 1,
  message: condition ? IN_A_CONDITION : twoReadings(cutComment(source).code.trim(), decision === true),
})

interface Weighed {
  readonly outcomes: ReadonlyArray<Outcome>
  readonly failure: Explanation | undefined
  /** Its own check was made, since it has no condition or that held. */
  readonly isMade: boolean
}

const weighAssertion = (assertion: Assertion, examined: Examined): Weighed => {
  const conditions = assertion.condition ? [decide(assertion.condition, examined)] : []
  const [condition] = conditions
  if (condition?.explanation === undefined) {
    const outcome = decide(assertion, examined)
    return { outcomes: [...conditions, outcome], failure: outcome.explanation, isMade: true }
  }
  if (condition.decision === false) return { outcomes: conditions, failure: undefined, isMade: false }
  const { expected, actual } = condition.explanation
  const failure = { expected, actual: `${actual}, so the condition cannot be decided` }
  return { outcomes: conditions, failure, isMade: false }
}

export const evaluate = (
  expectations: Expectations,
  response: Received,
  content: () => Content,
  tools: Tools,
): Verdict => {
  const examined = examine(response, content, tools)
  const misses: Array<Miss> = []
  const warnings: Array<Finding> = []
  let isStatusAsserted = false
  for (const assertion of expectations.assertions) {
    const { outcomes, failure, isMade } = weighAssertion(assertion, examined)
    const ambiguous = outcomes.find(({ isAmbiguous }) => isAmbiguous)
    if (failure) misses.push(missOf("assertion", assertion, failure))
    if (ambiguous) warnings.push(ambiguity(assertion, ambiguous))
    isStatusAsserted ||= isMade && assertion.subject.kind === "status"
  }
  const captures: Array<readonly [string, string]> = []
  // With --get the response is not shown, and an error status is the usual cause.
  const status = response.status >= 400 ? `, with status ${response.status}` : ""
  for (const capture of expectations.captures) {
    const found = ruleOf(capture.subject).find(capture.subject, examined)
    const expected = `a value for ${capture.name}`
    if ("readings" in found) captures.push([capture.name, plainText(found.readings[0])])
    else misses.push(missOf("capture", capture, { expected, actual: found.absent + status }))
  }
  const passed = misses.length === 0 && (response.status < 400 || isStatusAsserted)
  return { passed, misses, warnings, captures: Object.fromEntries(captures), isStatusAsserted }
}

/** Whether checks of the status would hold for this one. */
export const holdForStatus = (assertions: ReadonlyArray<Assertion>, status: number, tools: Tools): boolean => {
  const response = { status, headers: [], body: new Uint8Array(), durationMs: 0, earlier: [], hops: [] }
  return evaluate({ assertions, captures: [] }, response, () => Either.right(response.body), tools).misses.length === 0
}

/** Holds a response against a request's assertions and captures. */
import * as Either from "effect/Either"
import { type Content, type Received, textOfBody } from "../http/received.js"
import { once } from "../text/once.js"
import {
  type Assertion,
  assertsStatus,
  type Expectations,
  type Miss,
  type Origin,
  type Verdict,
} from "./expectation.js"
import { wantedBy } from "./operators/compare.js"
import { operatorRule } from "./operators/operators.js"
import type { Examined, Found } from "./subjects/subject.js"
import { ruleOf, type Subject } from "./subjects/subjects.js"
import type { Tools } from "./tools.js"
import { formatJson, type Json, parseJson, plainText } from "./value.js"

const holds = (assertion: Assertion, found: Found): boolean => {
  const rule = operatorRule(assertion.operator)
  return "absent" in found ? rule.holdsWhenAbsent === true && !found.unreadable : rule.holds(found, wantedBy(assertion))
}

const missOf = (kind: Miss["kind"], { file, line, source }: Origin, expected: string, found: Found): Miss => {
  const actual = "absent" in found ? found.absent : formatJson(found.readings[0])
  return { kind, file, line, source, expected, actual }
}

const expectedText = ({ operator, expected }: Assertion): string =>
  operator === "==" ? expected : `${operator} ${expected}`.trimEnd()

export const documentIn = (text: string): Either.Either<Json, string> => {
  const document = parseJson(text)
  return document === undefined ? Either.left("a body that is not JSON") : Either.right(document)
}

export const evaluate = (
  expectations: Expectations,
  response: Received,
  content: () => Content,
  tools: Tools,
): Verdict => {
  const text = once(() => Either.map(content(), (bytes) => textOfBody(response, bytes)))
  const examined: Examined = { response, text, json: once(() => Either.flatMap(text(), documentIn)), tools }
  const find = (subject: Subject): Found => ruleOf(subject).find(subject, examined)
  const misses: Array<Miss> = []
  for (const assertion of expectations.assertions) {
    const found = find(assertion.subject)
    if (!holds(assertion, found)) misses.push(missOf("assertion", assertion, expectedText(assertion), found))
  }
  const captures: Array<readonly [string, string]> = []
  // With --get the response is not shown, and an error status is the usual cause.
  const status = response.status >= 400 ? `, with status ${response.status}` : ""
  for (const capture of expectations.captures) {
    const found = find(capture.subject)
    if ("readings" in found) captures.push([capture.name, plainText(found.readings[0])])
    else misses.push(missOf("capture", capture, `a value for ${capture.name}`, { absent: found.absent + status }))
  }
  const passed = misses.length === 0 && (response.status < 400 || assertsStatus(expectations))
  return { passed, misses, captures: Object.fromEntries(captures) }
}

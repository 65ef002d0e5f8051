/** Holds a response against a request's assertions and captures. */
import * as Either from "effect/Either"
import { type Checked, clean } from "../diagnostics/checked.js"
import type { Finding, Findings } from "../diagnostics/finding.js"
import { type Content, type Received, textOfBody } from "../http/received.js"
import { cutComment } from "../syntax/tokens.js"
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
import { type Breach, shown, twoReadings, weigh } from "./quantifiers.js"
import type { Examined, Found } from "./subjects/subject.js"
import { ruleOf } from "./subjects/subjects.js"
import type { Tools } from "./tools.js"
import { type Json, parseJson, plainText } from "./value.js"

export const documentIn = (text: string): Either.Either<Json, string> => {
  const document = parseJson(text)
  return document === undefined ? Either.left("a body that is not JSON") : Either.right(document)
}

const testOf = (assertion: Assertion): ((found: Found) => boolean) => {
  const rule = operatorRule(assertion.operator)
  const wanted = wantedBy(assertion)
  return (found) => ("absent" in found ? rule.holdsWhenAbsent === true && !found.unreadable : rule.holds(found, wanted))
}

/** `contains`, and a list on the right, say plainly that the matches are meant as one list. */
const meansList = ({ operator, expected }: Assertion): boolean =>
  operator === "contains" || (operator !== "matches" && expected.startsWith("["))

const ambiguity = (assertion: Assertion, found: Found, holds: (found: Found) => boolean): Findings => {
  const items = meansList(assertion) ? [] : (found.otherReading?.() ?? [])
  const holdsAsWritten = holds(found)
  if (items.length === 0 || holdsAsWritten === (weigh("each", items, holds) === undefined)) return []
  const { file, line, source } = assertion
  return [
    {
      severity: "warning",
      file,
      line,
      column: 1,
      message: twoReadings(cutComment(source).code.trim(), holdsAsWritten),
    },
  ]
}

const breachOf = (assertion: Assertion, examined: Examined): Checked<Breach | undefined> => {
  const { subject, quantifier } = assertion
  const rule = ruleOf(subject)
  const holds = testOf(assertion)
  if (quantifier && rule.items) {
    const items = rule.items(subject, examined)
    return clean(Either.isLeft(items) ? { actual: items.left } : weigh(quantifier, items.right, holds))
  }
  const found = rule.find(subject, examined)
  const value = holds(found) ? undefined : { actual: shown(found) }
  return found.otherReading ? { value, findings: ambiguity(assertion, found, holds) } : clean(value)
}

const missOf = (kind: Miss["kind"], { file, line, source }: Origin, expected: string, actual: string): Miss => ({
  kind,
  file,
  line,
  source,
  expected,
  actual,
})

const expectedText = ({ operator, expected }: Assertion): string =>
  operator === "==" ? expected : `${operator} ${expected}`.trimEnd()

export const evaluate = (
  expectations: Expectations,
  response: Received,
  content: () => Content,
  tools: Tools,
): Verdict => {
  const text = once(() => Either.map(content(), (bytes) => textOfBody(response, bytes)))
  const examined: Examined = { response, text, json: once(() => Either.flatMap(text(), documentIn)), tools }
  const misses: Array<Miss> = []
  const warnings: Array<Finding> = []
  for (const assertion of expectations.assertions) {
    const { value: breach, findings } = breachOf(assertion, examined)
    if (breach) misses.push(missOf("assertion", assertion, expectedText(assertion), breach.actual))
    warnings.push(...findings)
  }
  const captures: Array<readonly [string, string]> = []
  // With --get the response is not shown, and an error status is the usual cause.
  const status = response.status >= 400 ? `, with status ${response.status}` : ""
  for (const capture of expectations.captures) {
    const found = ruleOf(capture.subject).find(capture.subject, examined)
    if ("readings" in found) captures.push([capture.name, plainText(found.readings[0])])
    else misses.push(missOf("capture", capture, `a value for ${capture.name}`, found.absent + status))
  }
  const passed = misses.length === 0 && (response.status < 400 || assertsStatus(expectations))
  return { passed, misses, warnings, captures: Object.fromEntries(captures) }
}

/** The checks of a step with the values that they met, for the HTML report. */

import { type Call, capturesSecret } from "../call/call.js"
import type { CallResult } from "../call/response.js"
import { makeResponseView } from "../expect/evaluate.js"
import { type Assertion, type Capture, hasSecretSubject, type Origin } from "../expect/expectation.js"
import { expectedText, formatFound } from "../expect/explain.js"
import { operatorRule } from "../expect/operators/operators.js"
import type { ResponseView } from "../expect/subjects/subject.js"
import { ruleOf } from "../expect/subjects/subjects.js"
import { plainText } from "../expect/value.js"
import { toBytes } from "../text/bytes.js"
import { clip } from "../text/display.js"
import { lookUp } from "../text/lists.js"
import { deferredBodyPreview, type Mask, PREVIEW_BYTES, textPreview } from "../values/mask.js"
import { MASK } from "../values/maskSpans.js"
import type { StepResult } from "./failure.js"
import type { StepCheck } from "./report.js"

const subjectText = (assertion: Assertion, view: ResponseView): string | undefined => {
  try {
    const found = ruleOf(assertion.subject).find(assertion.subject, view)
    return "candidates" in found && found.isText ? plainText(found.candidates[0]) : formatFound(found)
  } catch {
    // A line whose condition does not hold may have a subject that cannot be read.
    return undefined
  }
}

/** The right side is added if a variable or an executable supplied it. */
const assertionValue = (assertion: Assertion, { notSecret }: Call, view: ResponseView): string | undefined => {
  const value = subjectText(assertion, view)
  if (value === undefined) return undefined
  if (hasSecretSubject(assertion, notSecret, value)) return MASK
  const isExpanded =
    /\$[{(]/.test(assertion.source) && assertion.expected !== "" && !operatorRule(assertion.operator).takesName
  return isExpanded && assertion.operator !== "==" ? `${value} (${expectedText(assertion)})` : value
}

const captureValue = ({ name }: Capture, call: Call, { verdict }: CallResult): string | undefined => {
  const value = lookUp(verdict.captures, name)
  return value !== undefined && capturesSecret(call, name, value) ? MASK : value
}

const listChecks = (call: Call, result: CallResult): Array<StepCheck> => {
  const { exchange, verdict, tools } = result
  const view = tools && makeResponseView(exchange, tools, call)
  const checkOn = ({ file, line, source }: Origin, value: () => string | undefined): StepCheck => {
    const passed = !verdict.misses.some((miss) => miss.file === file && miss.line === line && miss.source === source)
    return { source, passed, value: passed ? value() : undefined }
  }
  return [
    ...call.assertions.map((line) => checkOn(line, () => view && assertionValue(line, call, view))),
    ...call.captures.map((line) => checkOn(line, () => captureValue(line, call, result))),
    ...(call.contract ? [{ source: "The call fits the contract", passed: !verdict.breaksContract }] : []),
  ]
}

const MAX_VALUE_LENGTH = 200

/** The returned function retains only the start of each value. */
export const deferredChecks = ({ request, evaluated, scripts }: StepResult): ((mask: Mask) => Array<StepCheck>) => {
  const checks: Array<StepCheck> = [
    ...(request && evaluated ? listChecks(request, evaluated) : []),
    ...(scripts?.checks ?? []).map(({ source, failure }) => ({ source, passed: failure === undefined })),
  ]
  // Some failures, such as a stream that ends too early, belong to none of the checks above.
  const [other] = checks.every(({ passed }) => passed) ? (evaluated?.verdict.misses ?? []) : []
  if (other) checks.push({ source: other.source, passed: false })
  const deferred = checks.map(({ source, passed, value }) => ({
    source,
    passed,
    preview: value === undefined ? undefined : deferredBodyPreview(toBytes(value.slice(0, PREVIEW_BYTES))),
  }))
  return (mask) =>
    deferred.map(({ source, passed, preview }) => ({
      source: textPreview(source, mask),
      passed,
      ...(preview && { value: clip(preview(mask), MAX_VALUE_LENGTH) }),
    }))
}

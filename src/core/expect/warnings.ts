/** Warnings about checks whose result may not mean what their writer expects. */

import * as Either from "effect/Either"
import type { Finding, Findings } from "../diagnostics/finding.js"
import { warningOnLine } from "../diagnostics/finding.js"
import { cutComment } from "../syntax/tokens.js"
import { flatMap } from "../text/lists.js"
import { type Check, conditionsOf } from "./check.js"
import type { CheckResult } from "./decide.js"
import type { Assertion, Expectations, Origin } from "./expectation.js"
import type { ResponseView } from "./subjects/subject.js"
import { isList, isObject } from "./value.js"

const ambiguityMessage = ({ source, condition, isOpposite }: Assertion, holdsAsWritten: boolean): string => {
  if (condition || isOpposite)
    return "A path on this line has several matches, and its check would have the other verdict for every item. To say which you mean, write each or any before that check"
  const check = cutComment(source).code.trim()
  return holdsAsWritten
    ? `This check is ambiguous. It holds for the matches taken together, but not for every item. To say which you mean, write "each ${check}" or "any ${check}"`
    : `This check is ambiguous. It fails for the matches taken together, but holds for every item. To say that, write "each ${check}"`
}

/** The warning for a check with no quantifier whose result `each` would reverse. */
export const ambiguityWarning = (assertion: Assertion, { decision }: CheckResult): Finding =>
  warningOnLine(assertion, ambiguityMessage(assertion, decision === true))

export const mismatchWarnings = (origin: Origin, results: ReadonlyArray<CheckResult>): Findings =>
  flatMap(results, ({ mismatch }) => (mismatch ? [warningOnLine(origin, mismatch)] : []))

const TEXT_SUBJECTS = ["body", "regex", "json", "xml"]
const FINDING_OPERATORS = ["==", "contains", "startsWith", "endsWith"]

const readsText = ({ subject }: Check): boolean => TEXT_SUBJECTS.includes(subject.kind)

/** A check such as `body startsWith %PDF` has found its text, whatever the other bytes are. */
const hasFoundText = ({ subject, operator, negated, isOpposite }: Check): boolean =>
  subject.kind === "body" && !subject.views && FINDING_OPERATORS.includes(operator) && !negated && !isOpposite

/** Warns of text that may have been decoded wrongly. Call it only for an assertion that did not fail. */
export const charsetWarnings = (assertion: Assertion, view: ResponseView): Findings => {
  const problem = view.charsetProblem()
  if (problem === undefined) return []
  const isAffected =
    (readsText(assertion) && !hasFoundText(assertion)) || conditionsOf(assertion.condition).some(readsText)
  return isAffected ? [warningOnLine(assertion, `${problem}, so this check may have missed something`)] : []
}

const GRAPHQL_ERRORS =
  "The GraphQL reply has errors, and no check mentions them. Assert json $.errors missing, or the errors that you expect"

const hasErrors = ({ text, json }: ResponseView): boolean => {
  // Most replies need not be parsed.
  const reply = Either.getOrElse(text(), () => "").includes('"errors"') ? Either.getOrNull(json()) : null
  const errors = isObject(reply) ? (reply.errors ?? []) : []
  return !isList(errors) || errors.length > 0
}

/** A GraphQL server reports a failure under `errors`, usually with status 200. */
export const graphQlWarnings = ({ graphQl, assertions, captures }: Expectations, view: ResponseView): Findings => {
  if (graphQl === undefined) return []
  const isMentioned = [...assertions, ...captures].some(({ source }) => /\berrors\b/.test(cutComment(source).code))
  return !isMentioned && hasErrors(view) ? [warningOnLine(graphQl, GRAPHQL_ERRORS)] : []
}

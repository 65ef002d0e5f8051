/** Evaluates one check against a response. */

import * as Either from "effect/Either"
import { causeOf } from "../diagnostics/errors.js"
import type { Check } from "./check.js"
import { allOf, type Decision, negate } from "./decision.js"
import { hasSecretSubject } from "./expectation.js"
import {
  expectedText,
  explainDifferences,
  type FailureExplanation,
  formatFound,
  formatFoundAt,
  tabulateDifferences,
  withRemark,
} from "./explain.js"
import { filterLazily, type LazyList, mapLazily, someItem, type Tally, tally } from "./lazyList.js"
import { matchesIn, type ParsedRightSide, parseRightSide } from "./operators/compare.js"
import { operatorRule } from "./operators/operators.js"
import { isLarge } from "./operators/shape.js"
import { applyQuantifier, formatFailureCount, type Quantifier } from "./quantifiers.js"
import type { PresentValue, ResponseView, SubjectItem, SubjectValue } from "./subjects/subject.js"
import { ruleOf } from "./subjects/subjects.js"
import { typeMismatch } from "./typeMismatch.js"

export interface CheckResult {
  readonly decision: Decision
  /** The explanation is present unless the check holds. */
  readonly explanation?: FailureExplanation | undefined
  /** The check has no quantifier, and `each` would reverse its result. */
  readonly isAmbiguous?: boolean
  /** A warning that the check found no match because its sides differ in type. */
  readonly mismatch?: string | undefined
}

interface CheckContext {
  readonly check: Check
  readonly right: ParsedRightSide
  readonly view: ResponseView
}

const decidePresent = (found: PresentValue, { check, right, view }: CheckContext): Decision => {
  const rule = operatorRule(check.operator)
  const holds = (value: PresentValue): Decision => rule.holds(value, right, view.tools)
  if (rule.isPerMatch && found.matches) {
    const decisions = [...tally(mapLazily(matchesIn(found), holds)).keys()]
    return allOf(check.negated ? decisions.map(negate) : decisions)
  }
  if (!check.negated) return holds(found)
  // Without this, `$.users[*] not contains password` would hold because no user equals that word.
  return someItem(matchesIn(found), (match) => holds(match) === true) ? false : negate(holds(found))
}

const decideFound = (found: SubjectValue, context: CheckContext): Decision => {
  if (!("absent" in found)) return decidePresent(found, context)
  if (found.unreadable) return undefined
  // A missing subject fails every operator except `exists` and `missing`, with or without `not`.
  const { resultWhenAbsent } = operatorRule(context.check.operator)
  if (resultWhenAbsent === undefined) return false
  return context.check.negated ? !resultWhenAbsent : resultWhenAbsent
}

/** Runs `work` under one time limit if the check's operator may run a regular expression. */
const withTimeLimit = <A>({ check, view }: CheckContext, work: () => A): A =>
  operatorRule(check.operator).runsPatterns ? view.tools("patterns").guard(view.size(), work) : work()

const decideEachItem = (items: LazyList<SubjectItem>, context: CheckContext): Tally<Decision> =>
  withTimeLimit(context, () => tally(mapLazily(items, ({ found }) => decideFound(found, context))))

/** `place` is given when the value is one item among several. */
const explain = (found: SubjectValue, place: string | undefined, context: CheckContext): FailureExplanation => {
  const { check, right, view } = context
  const { subject } = check
  const { differences } = operatorRule(check.operator)
  const whole = (): FailureExplanation => ({
    expected: expectedText(check),
    actual: place === undefined ? formatFound(found) : formatFoundAt(found, place, view.masking),
  })
  if (!differences || check.negated || "absent" in found) return whole()
  const all = withTimeLimit(context, () => differences(found, right, view.tools))
  if (all.length === 0) return whole()
  const isSecret = (json: string): boolean => hasSecretSubject(check, view.masking.notSecret, json)
  const start = place ?? found.place ?? subject.kind
  const isSmall = check.operator === "==" && !isLarge(right.value) && !isLarge(found.candidates[0])
  return {
    ...(isSmall ? whole() : explainDifferences(all, start, isSecret, view.masking)),
    ...tabulateDifferences(all, start, isSecret, view.masking),
  }
}

/** A negated check fails when its operator does not apply to the value's type, which would surprise without a note. */
const wrongTypeNote = (found: SubjectValue, decision: Decision, { check }: CheckContext): string =>
  decision === undefined && check.negated && !("absent" in found) ? ", which is the wrong type for this check" : ""

const undecided = (check: Check, actual: string): CheckResult => ({
  decision: undefined,
  explanation: { expected: expectedText(check), actual },
})

const mismatchIn = (
  found: SubjectValue | undefined,
  decision: Decision,
  { check, right }: CheckContext,
): string | undefined => {
  const foundNoMatch = decision === (check.operator === "!=" || check.negated === true)
  return foundNoMatch && found && "candidates" in found ? typeMismatch(check, found, right) : undefined
}

const decideQuantified = (quantifier: Quantifier, items: LazyList<SubjectItem>, context: CheckContext): CheckResult => {
  const decisions = decideEachItem(items, context)
  const decision = applyQuantifier(quantifier, [...decisions.keys()])
  const mismatch = mismatchIn(items.at(0)?.found, decision, context)
  if (decision) return { decision, mismatch }
  const first = items.at(decisions.get(decision)?.first ?? 0)
  if (first === undefined)
    return { decision, explanation: { expected: expectedText(context.check), actual: "no item" } }
  const explanation = explain(first.found, first.place, context)
  const note = wrongTypeNote(first.found, decision, context)
  const count = formatFailureCount(items.length - (decisions.get(true)?.count ?? 0), items.length)
  return { decision, mismatch, explanation: withRemark(explanation, note + count) }
}

/** With `contains`, `snapshot` or a list on the right side, the user clearly means the matches as one list. */
const treatsMatchesAsList = ({ operator, expected }: Check): boolean =>
  operator === "contains" ||
  operator === "snapshot" ||
  ((operator === "==" || operator === "!=" || operator === "like") && expected[0] === "[")

/** The explanation names the failing match, if one of several matches caused the failure. */
const explainWhole = (found: SubjectValue, decision: Decision, context: CheckContext): FailureExplanation => {
  const { check } = context
  const blamesOneMatch = check.negated || operatorRule(check.operator).isPerMatch
  const items = blamesOneMatch ? filterLazily(found.asItems?.() ?? [], (item) => "candidates" in item.found) : []
  const itemExplanation = items.length > 0 ? decideQuantified("each", items, context).explanation : undefined
  if (itemExplanation) return itemExplanation
  return withRemark(explain(found, undefined, context), wrongTypeNote(found, decision, context))
}

const decideWhole = (found: SubjectValue, context: CheckContext): CheckResult => {
  const decision = withTimeLimit(context, () => decideFound(found, context))
  const items = treatsMatchesAsList(context.check) ? [] : (found.asItems?.() ?? [])
  return {
    decision,
    explanation: decision ? undefined : explainWhole(found, decision, context),
    mismatch: mismatchIn(found, decision, context),
    isAmbiguous:
      items.length > 0 &&
      (decision === true) !== (applyQuantifier("each", [...decideEachItem(items, context).keys()]) === true),
  }
}

const decideIgnoringLeadingNot = (check: Check, view: ResponseView): CheckResult => {
  const { subject, quantifier } = check
  const rule = ruleOf(subject)
  const context = { check, right: parseRightSide(check), view }
  try {
    if (!quantifier || !rule.items) return decideWhole(rule.find(subject, view), context)
    const items = rule.items(subject, view)
    if (Either.isLeft(items)) return undecided(check, items.left)
    // `each` fails with no items, and `not` must not turn a silent stream into a pass.
    if (items.right.length === 0 && quantifier === "each" && subject.kind === "messages")
      return undecided(check, "no item")
    return decideQuantified(quantifier, items.right, context)
  } catch (cause) {
    // A regular expression timed out, or a value is nested too deeply for the stack.
    return undecided(check, `no result: ${causeOf(cause)}`)
  }
}

export const decide = (check: Check, view: ResponseView): CheckResult => {
  const result = decideIgnoringLeadingNot(check, view)
  if (!check.isOpposite) return result
  const expected = `anything but ${expectedText(check)}`
  if (result.decision === undefined)
    return { ...result, explanation: { expected, actual: `${result.explanation?.actual}, which cannot be judged` } }
  if (!result.decision) return { ...result, decision: true, explanation: undefined }
  const { subject, quantifier } = check
  const actual = quantifier
    ? `it holds for ${quantifier === "any" ? "an" : "each"} item`
    : formatFound(ruleOf(subject).find(subject, view))
  return { ...result, decision: false, explanation: { expected, actual } }
}

/** Assertions and captures, and their outcomes, as data. */

import type { Finding } from "../diagnostics/finding.js"
import type { Problem } from "../diagnostics/problem.js"
import { flatMap } from "../text/lists.js"
import type { CapturedAs } from "../values/scope.js"
import { type Check, type Condition, conditionsOf } from "./check.js"
import { operatorRule } from "./operators/operators.js"
import type { SubjectRule } from "./subjects/subject.js"
import { ruleOf, type Subject } from "./subjects/subjects.js"
import type { ToolName, Tools } from "./tools.js"

/** Where a line stands, and how it was written. */
export interface Origin {
  readonly file: string
  readonly line: number
  readonly source: string
}

/** One line of `[Assert]`. */
export interface Assertion extends Origin, Check {
  /** The line's own check is made only if this holds. */
  readonly condition?: Condition | undefined
}

/** One line of `[Capture]`. */
export interface Capture extends Origin {
  readonly name: string
  readonly subject: Subject
  /** It has `?=`: what is missing leaves the variable empty, and fails nothing. */
  readonly isOptional?: boolean | undefined
  /** The variable is left as it was unless this holds. */
  readonly condition?: Condition | undefined
}

/** An assertion that did not hold, or a capture that found nothing. */
export interface Miss extends Origin {
  readonly kind: "assertion" | "capture"
  readonly expected: string
  readonly actual: string
}

/** What a request's assertions and captures made of a response. */
export interface Verdict {
  /** There are no misses, and the status is either asserted or below 400. */
  readonly passed: boolean
  readonly misses: ReadonlyArray<Miss>
  /** Lines whose verdict depends on how they are read. */
  readonly warnings: ReadonlyArray<Finding>
  readonly captures: Readonly<Record<string, string>>
  /** What each capture that found something was. */
  readonly capturedAs?: Readonly<Record<string, CapturedAs>>
  /** A check of the status was made. One in a condition, or in a `then` that was skipped, does not count. */
  readonly isStatusAsserted?: boolean
}

export interface Expectations {
  readonly assertions: ReadonlyArray<Assertion>
  readonly captures: ReadonlyArray<Capture>
}

export const checksOf = (assertion: Assertion): Array<Check> => [...conditionsOf(assertion.condition), assertion]

const allChecks = ({ assertions, captures }: Expectations): Array<Check> =>
  flatMap(assertions, checksOf).concat(flatMap(captures, ({ condition }) => conditionsOf(condition)))

const rulesOf = (expectations: Expectations): Array<SubjectRule<Subject>> =>
  [...allChecks(expectations), ...expectations.captures].map(({ subject }) => ruleOf(subject))

export const readsBody = (expectations: Expectations): boolean => rulesOf(expectations).some((rule) => rule.readsBody)

export const toolsFor = (expectations: Expectations): Array<ToolName> => {
  const names = rulesOf(expectations)
    .map((rule) => rule.tool)
    .filter((tool) => tool !== undefined)
  const checks = allChecks(expectations)
  const runsPatterns =
    checks.some(({ operator }) => operatorRule(operator).runsPatterns) ||
    [...checks, ...expectations.captures].some(({ subject }) => subject.views?.some(({ name }) => name === "regex"))
  return runsPatterns ? [...names, "patterns"] : names
}

export const looksAtSecret = ({ subject }: Check | Capture): boolean => ruleOf(subject).isSecret?.(subject) === true

const problemOfOne = (one: Check | Capture, tools: Tools): Problem | undefined => {
  const { subject } = one
  const rule = ruleOf(subject)
  const problem = rule.check?.(subject, tools)
  if (problem !== undefined || !("quantifier" in one)) return problem
  return rule.items ? rule.itemsProblem?.(subject, tools) : `${subject.kind} is one value, so it takes no each or any`
}

/** A fault of a line that shows only once its tools are there. */
export const problemWith = (line: Assertion | Capture, tools: Tools): Problem | undefined =>
  [...conditionsOf(line.condition), line].map((one) => problemOfOne(one, tools)).find(Boolean)

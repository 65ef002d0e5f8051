/** Assertions and captures, and their outcomes, as data. */

import type { Finding } from "../diagnostics/finding.js"
import type { Problem } from "../diagnostics/problem.js"
import { flatMap } from "../text/lists.js"
import type { CapturedAs } from "../values/scope.js"
import type { NotSecret } from "../values/secretName.js"
import { type Check, type Condition, conditionsOf } from "./check.js"
import type { DifferenceRow } from "./explain.js"
import { operatorRule } from "./operators/operators.js"
import { mayNeedDiff } from "./operators/shape.js"
import type { Masking } from "./subjects/subject.js"
import { ruleOf, type Subject } from "./subjects/subjects.js"
import type { ToolName, Tools } from "./tools.js"

/** The location and the source text of a line. */
export interface Origin {
  readonly file: string
  readonly line: number
  readonly source: string
}

/** One line of `[Assert]`. */
export interface Assertion extends Origin, Check {
  /** The assertion is evaluated only if this condition holds. */
  readonly condition?: Condition | undefined
}

/** One line of `[Capture]`. */
export interface Capture extends Origin {
  readonly name: string
  readonly subject: Subject
  /** The capture uses `?=`, so a missing value leaves the variable empty and is not a failure. */
  readonly isOptional?: boolean | undefined
  /** The variable is left unchanged unless this condition holds. */
  readonly condition?: Condition | undefined
}

/** An assertion that did not hold, or a capture that found nothing. */
export interface Miss extends Origin {
  readonly kind: "assertion" | "capture"
  readonly expected: string
  readonly actual: string
  /** The first places where the value differs, if the check compares lists, objects or lines. */
  readonly differences?: ReadonlyArray<DifferenceRow> | undefined
  /** What the rows leave out, such as how many more there are. */
  readonly note?: string | undefined
}

/** The result of evaluating a request's assertions and captures against a response. */
export interface Verdict {
  /** There are no misses, and the status is either asserted or below 400. */
  readonly passed: boolean
  readonly misses: ReadonlyArray<Miss>
  /** Warnings about ambiguous lines, and about the contract. */
  readonly warnings: ReadonlyArray<Finding>
  readonly captures: Readonly<Record<string, string>>
  /** Whether each captured value was a string or other JSON. */
  readonly capturedAs?: Readonly<Record<string, CapturedAs>>
  /** The captures whose path could match several values, and matched one. They hold that value, not a list. */
  readonly onlyMatches?: ReadonlyArray<string> | undefined
  /**
   * An assertion on the status was evaluated. A condition, or an assertion after a failed condition, does not count.
   */
  readonly isStatusAsserted?: boolean
  readonly breaksContract?: boolean
}

export interface Expectations extends Masking {
  readonly assertions: ReadonlyArray<Assertion>
  readonly captures: ReadonlyArray<Capture>
  /** Where the query is written, if the request is GraphQL. */
  readonly graphQl?: Pick<Origin, "file" | "line"> | undefined
}

export const checksOf = (assertion: Assertion): Array<Check> => [...conditionsOf(assertion.condition), assertion]

const subjectsOf = ({ assertions, captures }: Expectations): Array<Subject> =>
  flatMap([...assertions, ...captures], (line) => [...conditionsOf(line.condition), line]).map(({ subject }) => subject)

export const usesSubject = (expectations: Expectations, kind: Subject["kind"]): boolean =>
  subjectsOf(expectations).some((subject) => subject.kind === kind)

export const readsBody = (expectations: Expectations): boolean =>
  expectations.graphQl !== undefined || subjectsOf(expectations).some((subject) => ruleOf(subject).readsBody)

export const toolsFor = ({ assertions, captures }: Expectations): Array<ToolName> => {
  const names: Array<ToolName> = []
  const add = (line: Check | Capture): void => {
    const { tool } = ruleOf(line.subject)
    if (tool) names.push(tool)
    if (line.subject.views?.some(({ name }) => name === "regex")) names.push("patterns")
    if (!("operator" in line)) return
    const { differences, runsPatterns } = operatorRule(line.operator)
    if (differences && mayNeedDiff(line)) names.push("diff")
    if (runsPatterns) names.push("patterns")
  }
  for (const line of [...assertions, ...captures]) {
    add(line)
    if (line.condition) conditionsOf(line.condition).forEach(add)
  }
  return names
}

export const hasSecretSubject = ({ subject }: Check | Capture, notSecret?: NotSecret, value?: string): boolean =>
  ruleOf(subject).isSecret?.(subject, notSecret, value) === true

const problemWithSubject = (check: Check | Capture, tools: Tools): Problem | undefined => {
  const { subject } = check
  const rule = ruleOf(subject)
  const problem = rule.check?.(subject, tools)
  if (problem !== undefined || !("quantifier" in check)) return problem
  return rule.items ? rule.itemsProblem?.(subject, tools) : `${subject.kind} is one value, so it takes no each or any`
}

/** Finds the errors in a line that only a library can detect, such as an invalid JSONPath. */
export const problemWith = (line: Assertion | Capture, tools: Tools): Problem | undefined =>
  [...conditionsOf(line.condition), line].map((check) => problemWithSubject(check, tools)).find(Boolean)

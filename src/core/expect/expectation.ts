/** Assertions and captures, and their outcomes, as data. */

import type { Finding } from "../diagnostics/finding.js"
import type { RightSide } from "./operators/compare.js"
import type { Operator } from "./operators/operators.js"
import type { Quantifier } from "./quantifiers.js"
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
export interface Assertion extends Origin, RightSide {
  readonly subject: Subject
  readonly operator: Operator
  readonly quantifier?: Quantifier | undefined
}

/** One line of `[Capture]`. */
export interface Capture extends Origin {
  readonly name: string
  readonly subject: Subject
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
}

export interface Expectations {
  readonly assertions: ReadonlyArray<Assertion>
  readonly captures: ReadonlyArray<Capture>
}

const rulesOf = ({ assertions, captures }: Expectations): Array<SubjectRule<Subject>> =>
  [...assertions, ...captures].map(({ subject }) => ruleOf(subject))

export const readsBody = (expectations: Expectations): boolean => rulesOf(expectations).some((rule) => rule.readsBody)

export const toolsFor = (expectations: Expectations): Array<ToolName> =>
  rulesOf(expectations)
    .map((rule) => rule.tool)
    .filter((tool) => tool !== undefined)

export const assertsStatus = ({ assertions }: Expectations): boolean =>
  assertions.some(({ subject }) => subject.kind === "status")

export const looksAtSecret = ({ subject }: Assertion | Capture): boolean => ruleOf(subject).isSecret?.(subject) === true

/** A fault of a line that shows only once its tools are there. */
export const problemWith = (line: Assertion | Capture, tools: Tools): string | undefined => {
  const { subject } = line
  const rule = ruleOf(subject)
  const problem = rule.check?.(subject, tools)
  if (problem !== undefined || !("quantifier" in line)) return problem
  return rule.items ? rule.itemsProblem?.(subject, tools) : `${subject.kind} is one value, so it takes no each or any`
}

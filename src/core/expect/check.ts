/** A check is a subject, an operator and a right side. An assertion has one check, and one more for each `if`. */
import type { RightSide } from "./operators/compare.js"
import type { Operator } from "./operators/operators.js"
import type { Quantifier } from "./quantifiers.js"
import type { Subject } from "./subjects/subjects.js"

export interface Check extends RightSide {
  readonly subject: Subject
  readonly operator: Operator
  readonly quantifier?: Quantifier | undefined
  /** The operator has `not`, as in `not contains`. */
  readonly negated?: boolean | undefined
  /** The check starts with `not`, so it holds whenever the rest fails, even for a missing subject. */
  readonly isOpposite?: boolean | undefined
}

/** The check between `if` and `then`. */
export interface Condition extends Check {
  /** The condition of the next `if`, which is evaluated only if this condition holds. */
  readonly next?: Condition | undefined
}

export const isEquality = ({ operator }: Check): boolean => operator === "==" || operator === "!="

export const conditionsOf = (first: Condition | undefined): Array<Check> =>
  first ? [first, ...conditionsOf(first.next)] : []

export const chainConditions = ([first, ...rest]: ReadonlyArray<Check>): Condition | undefined =>
  first && (rest.length === 0 ? first : { ...first, next: chainConditions(rest) })

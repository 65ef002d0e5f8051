/** One subject, operator and right side. An assertion is one check, and one more for each `if`. */
import type { RightSide } from "./operators/compare.js"
import type { Operator } from "./operators/operators.js"
import type { Quantifier } from "./quantifiers.js"
import type { Subject } from "./subjects/subjects.js"

export interface Check extends RightSide {
  readonly subject: Subject
  readonly operator: Operator
  readonly quantifier?: Quantifier | undefined
  /** Its operator has `not`. */
  readonly negated?: boolean | undefined
  /** It starts with `not`, and so holds wherever the rest does not: on what is missing too. */
  readonly isOpposite?: boolean | undefined
}

/** What stands between `if` and `then`. */
export interface Condition extends Check {
  /** That of a further `if`, which is weighed only if this one holds. */
  readonly next?: Condition | undefined
}

export const conditionsOf = (first: Condition | undefined): Array<Check> =>
  first ? [first, ...conditionsOf(first.next)] : []

export const chained = ([first, ...rest]: ReadonlyArray<Check>): Condition | undefined =>
  first && (rest.length === 0 ? first : { ...first, next: chained(rest) })

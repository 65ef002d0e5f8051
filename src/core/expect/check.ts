/** One subject, operator and right side. An assertion is one check, or two with `if`. */
import type { RightSide } from "./operators/compare.js"
import type { Operator } from "./operators/operators.js"
import type { Quantifier } from "./quantifiers.js"
import type { Subject } from "./subjects/subjects.js"

export interface Check extends RightSide {
  readonly subject: Subject
  readonly operator: Operator
  readonly quantifier?: Quantifier | undefined
  /** It has `not`. */
  readonly negated?: boolean | undefined
}

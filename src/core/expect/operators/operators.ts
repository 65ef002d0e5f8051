/** The table of operators. */
import type * as Either from "effect/Either"
import type { Pieces } from "../../syntax/pieces.js"
import type { Present } from "../subjects/subject.js"
import { contains, isEqual, isOrdered, isUnequal, matches, type Wanted } from "./compare.js"
import { parseBound, parseNothing, parsePattern, parseValue } from "./rightSide.js"

export interface OperatorRule {
  /** Reads the right side, as the text that an assertion holds. */
  readonly parse: (right: Pieces, operator: string, isNumeric: boolean) => Either.Either<string, string>
  /** Whether it holds for a subject that is there. */
  readonly holds: (found: Present, expected: Wanted) => boolean
  readonly holdsWhenAbsent?: boolean
}

const OPERATORS = {
  "==": { parse: parseValue, holds: isEqual },
  "!=": { parse: parseValue, holds: isUnequal },
  "<": { parse: parseBound, holds: isOrdered((sign) => sign < 0) },
  "<=": { parse: parseBound, holds: isOrdered((sign) => sign <= 0) },
  ">": { parse: parseBound, holds: isOrdered((sign) => sign > 0) },
  ">=": { parse: parseBound, holds: isOrdered((sign) => sign >= 0) },
  contains: { parse: parseValue, holds: contains },
  matches: { parse: parsePattern, holds: matches },
  exists: { parse: parseNothing, holds: () => true },
  missing: { parse: parseNothing, holds: () => false, holdsWhenAbsent: true },
} satisfies Record<string, OperatorRule>

export type Operator = keyof typeof OPERATORS

export const OPERATOR_NAMES = Object.keys(OPERATORS) as Array<Operator>

export const operatorRule = (name: Operator): OperatorRule => OPERATORS[name]

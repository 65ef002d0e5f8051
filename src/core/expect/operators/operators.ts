/** The table of operators. */
import type * as Either from "effect/Either"
import type { Problem } from "../../diagnostics/problem.js"
import type { Pieces } from "../../syntax/pieces.js"
import type { Decision } from "../decision.js"
import type { Difference } from "../differences.js"
import type { Present } from "../subjects/subject.js"
import type { Tools } from "../tools.js"
import { contains, hasAffix, isAmong, isEqual, isOrdered, isUnequal, matches, type Wanted } from "./compare.js"
import {
  type LeftSide,
  parseBound,
  parseEqual,
  parseFile,
  parseList,
  parseNothing,
  parsePattern,
  parseShape,
  parseValue,
} from "./rightSide.js"
import { fitsSchema, isLike, schemaFaults, unequal, unlike } from "./shape.js"
import { isOfType, parseType } from "./types.js"

export interface OperatorRule {
  /** Reads the right side, as the text that an assertion holds. */
  readonly parse: (right: Pieces, operator: string, left: LeftSide) => Either.Either<string, Problem>
  /** Whether it holds for a subject that is there. */
  readonly holds: (found: Present, expected: Wanted, tools: Tools) => Decision
  /** Set if it asks whether the subject is there. Every other operator fails on what is not. */
  readonly whenAbsent?: boolean
  /** It makes no sense for a list of matches, so it must hold for each of them. */
  readonly isPerMatch?: boolean
  /** Its right side is a name, and so never a secret. */
  readonly takesName?: boolean
  readonly runsPatterns?: boolean
  /** Where a value that failed departs from the right side. With none, both are shown whole. */
  readonly differences?: (found: Present, expected: Wanted) => Array<Difference>
}

const OPERATORS = {
  "==": { parse: parseEqual, holds: isEqual, differences: unequal },
  "!=": { parse: parseEqual, holds: isUnequal },
  "<": { parse: parseBound, holds: isOrdered((sign) => sign < 0) },
  "<=": { parse: parseBound, holds: isOrdered((sign) => sign <= 0) },
  ">": { parse: parseBound, holds: isOrdered((sign) => sign > 0) },
  ">=": { parse: parseBound, holds: isOrdered((sign) => sign >= 0) },
  contains: { parse: parseValue, holds: contains },
  matches: { parse: parsePattern, holds: matches, runsPatterns: true },
  exists: { parse: parseNothing, holds: () => true, whenAbsent: false },
  missing: { parse: parseNothing, holds: () => false, whenAbsent: true },
  in: { parse: parseList, holds: isAmong, isPerMatch: true },
  startsWith: { parse: parseValue, holds: hasAffix((text, start) => text.startsWith(start)), isPerMatch: true },
  endsWith: { parse: parseValue, holds: hasAffix((text, end) => text.endsWith(end)), isPerMatch: true },
  is: { parse: parseType, holds: isOfType, isPerMatch: true, takesName: true },
  like: { parse: parseShape, holds: isLike, differences: unlike },
  schema: {
    parse: parseFile,
    holds: fitsSchema,
    differences: schemaFaults,
    isPerMatch: true,
    takesName: true,
    runsPatterns: true,
  },
} satisfies Record<string, OperatorRule>

export type Operator = keyof typeof OPERATORS

export const OPERATOR_NAMES = Object.keys(OPERATORS) as Array<Operator>

export const operatorRule = (name: Operator): OperatorRule => OPERATORS[name]

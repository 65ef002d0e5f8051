/** Parses one check: `not`, `each` or `any`, a subject, `not`, an operator and its right side. */
import * as Either from "effect/Either"
import { blaming, invalidChoice } from "../diagnostics/problem.js"
import { isDataPiece, isJsonValue, type Pieces, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import type { Check } from "./check.js"
import { OPERATOR_NAMES, type Operator, operatorRule } from "./operators/operators.js"
import { QUANTIFIERS, type Quantifier } from "./quantifiers.js"
import type { ParseResult } from "./subjects/subject.js"
import { ruleOf, type Subject, takeSubject } from "./subjects/subjects.js"
import { takeKeyword, takeWord } from "./words.js"

const takeQuantifier = (pieces: Pieces): readonly [Quantifier | undefined, Pieces] => {
  const [word, rest] = takeWord(pieces)
  const quantifier = QUANTIFIERS.find((known) => known === word.toLowerCase())
  return [quantifier, quantifier ? rest : pieces]
}

const takeOperator = (pieces: Pieces): ParseResult<Operator> => {
  const [word, rest] = takeWord(pieces)
  if (word === "") return Either.left(`An operator is missing. Use one of ${OPERATOR_NAMES.join(", ")}`)
  const operator = OPERATOR_NAMES.find((known) => known.toLowerCase() === word.toLowerCase())
  return operator
    ? Either.right([operator, rest])
    : Either.left({ ...invalidChoice(OPERATOR_NAMES, word, `Unknown operator ${excerpt(word)}`), rest: textOf(rest) })
}

type NegatableOperator = Pick<Check, "operator" | "negated">

/** `not` may precede an operator that is a word, and may follow `is`, as in English. */
const takeNegatableOperator = (pieces: Pieces): ParseResult<NegatableOperator> => {
  const [hasLeadingNot, afterNot] = takeKeyword(pieces, "not")
  return Either.flatMap(takeOperator(afterNot), ([operator, afterOperator]): ParseResult<NegatableOperator> => {
    if (hasLeadingNot && !/^\w/.test(operator))
      return Either.left(`not cannot stand before ${operator}, only before a word`)
    const [negated, rest] =
      operator === "is" && !hasLeadingNot ? takeKeyword(afterOperator, "not") : [hasLeadingNot, afterOperator]
    return Either.right([{ operator, ...(negated && { negated }) }, rest])
  })
}

/** Returns the check, and the source pieces of its right side. */
export const takeCheck = (pieces: Pieces): ParseResult<Check> => {
  const [isOpposite, afterNot] = takeKeyword(pieces, "not")
  const [quantifier, afterQuantifier] = takeQuantifier(afterNot)
  const finish = (subject: Subject, negatable: NegatableOperator, right: Pieces): ParseResult<Check> => {
    const rule = ruleOf(subject)
    const left = { isNumeric: rule.isNumber?.(subject) ?? false, allowsStatusClass: rule.allowsStatusClass ?? false }
    const literal = right.length === 1 && right.every((piece) => isDataPiece(piece) && !isJsonValue(piece))
    const parsed = Either.mapLeft(operatorRule(negatable.operator).parse(right, negatable.operator, left), (problem) =>
      blaming(textOf(right), problem),
    )
    return Either.map(parsed, (expected) => [
      {
        subject,
        ...negatable,
        expected,
        literal,
        ...(quantifier && { quantifier }),
        ...(isOpposite && { isOpposite }),
      },
      right,
    ])
  }
  return Either.flatMap(takeSubject(afterQuantifier), ([subject, rest]) =>
    Either.flatMap(takeNegatableOperator(rest), ([negatable, right]) => finish(subject, negatable, right)),
  )
}

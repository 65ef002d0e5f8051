/** Reads one check: `not`, `each` or `any`, a subject, `not`, an operator and its right side. */
import * as Either from "effect/Either"
import { blaming, notAmong } from "../diagnostics/problem.js"
import { isData, isJsonValue, type Pieces, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import type { Check } from "./check.js"
import { OPERATOR_NAMES, type Operator, operatorRule } from "./operators/operators.js"
import { QUANTIFIERS, type Quantifier } from "./quantifiers.js"
import type { Taken } from "./subjects/subject.js"
import { ruleOf, type Subject, takeSubject } from "./subjects/subjects.js"
import { takeKeyword, takeWord } from "./words.js"

const takeQuantifier = (pieces: Pieces): readonly [Quantifier | undefined, Pieces] => {
  const [word, rest] = takeWord(pieces)
  const quantifier = QUANTIFIERS.find((known) => known === word.toLowerCase())
  return [quantifier, quantifier ? rest : pieces]
}

const takeOperator = (pieces: Pieces): Taken<Operator> => {
  const [word, rest] = takeWord(pieces)
  if (word === "") return Either.left(`An operator is missing. Use one of ${OPERATOR_NAMES.join(", ")}`)
  const operator = OPERATOR_NAMES.find((known) => known.toLowerCase() === word.toLowerCase())
  return operator
    ? Either.right([operator, rest])
    : Either.left({ ...notAmong(OPERATOR_NAMES, word, `Unknown operator ${excerpt(word)}`), rest: textOf(rest) })
}

type Verb = Pick<Check, "operator" | "negated">

/** `not` stands before a word, and may follow `is`, as in English. */
const takeVerb = (pieces: Pieces): Taken<Verb> => {
  const [isBefore, afterNot] = takeKeyword(pieces, "not")
  return Either.flatMap(takeOperator(afterNot), ([operator, afterOperator]): Taken<Verb> => {
    if (isBefore && !/^\w/.test(operator)) return Either.left(`not cannot stand before ${operator}, only before a word`)
    const [negated, rest] =
      operator === "is" && !isBefore ? takeKeyword(afterOperator, "not") : [isBefore, afterOperator]
    return Either.right([{ operator, ...(negated && { negated }) }, rest])
  })
}

/** A check, and its right side as it stood. */
export const takeCheck = (pieces: Pieces): Taken<Check> => {
  const [isOpposite, afterNot] = takeKeyword(pieces, "not")
  const [quantifier, afterQuantifier] = takeQuantifier(afterNot)
  const finish = (subject: Subject, verb: Verb, right: Pieces): Taken<Check> => {
    const rule = ruleOf(subject)
    const left = { isNumeric: rule.isNumber?.(subject) ?? false, hasClasses: rule.hasClasses ?? false }
    const literal = right.length === 1 && right.every((piece) => isData(piece) && !isJsonValue(piece))
    const parsed = Either.mapLeft(operatorRule(verb.operator).parse(right, verb.operator, left), (problem) =>
      blaming(textOf(right), problem),
    )
    return Either.map(parsed, (expected) => [
      { subject, ...verb, expected, literal, ...(quantifier && { quantifier }), ...(isOpposite && { isOpposite }) },
      right,
    ])
  }
  return Either.flatMap(takeSubject(afterQuantifier), ([subject, rest]) =>
    Either.flatMap(takeVerb(rest), ([verb, right]) => finish(subject, verb, right)),
  )
}

/** The lines of `[Assert]` and `[Capture]`. */
import * as Either from "effect/Either"
import { after, type Checked, clean, orRefused } from "../diagnostics/checked.js"
import { fatalAt, warningAt } from "../diagnostics/finding.js"
import type { Line } from "../syntax/line.js"
import { isData, type Pieces, splitAt, syntaxOf, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import { hint } from "../text/suggest.js"
import type { Assertion, Capture, Origin } from "./expectation.js"
import { OPERATOR_NAMES, type Operator, operatorRule } from "./operators/operators.js"
import { QUANTIFIERS, type Quantifier } from "./quantifiers.js"
import type { Taken } from "./subjects/subject.js"
import { ruleOf, takeSubject } from "./subjects/subjects.js"
import { takeWord } from "./words.js"

const originOf = ({ source, number }: Line): Origin => ({
  file: source.name,
  line: number,
  source: (source.lines[number - 1] ?? "").trim(),
})

const reported = <A>(parsed: Either.Either<A, string>, line: Line): Checked<A | undefined> =>
  // What `ain check` cannot know may be the part that seems to be missing.
  Either.isLeft(parsed) && line.pieces[0]?.kind === "unknown"
    ? clean(undefined)
    : orRefused(parsed, (problem) => fatalAt(line, problem))

const takeOperator = (pieces: Pieces): Taken<Operator> => {
  const [word, rest] = takeWord(pieces)
  if (word === "") return Either.left(`An operator is missing. Use one of ${OPERATOR_NAMES.join(", ")}`)
  const operator = OPERATOR_NAMES.find((known) => known === word.toLowerCase())
  return operator
    ? Either.right([operator, rest])
    : Either.left(`Unknown operator ${excerpt(word)}. ${hint(word, OPERATOR_NAMES)}`)
}

const takeQuantifier = (pieces: Pieces): readonly [Quantifier | undefined, Pieces] => {
  const [word, rest] = takeWord(pieces)
  const quantifier = QUANTIFIERS.find((known) => known === word.toLowerCase())
  return [quantifier, quantifier ? rest : pieces]
}

const STRAY_QUOTES = /^('.*'|"[^"]*)$/s
const QUOTES_WARNING = "The value is not JSON, so its quotes are compared too. A string takes two double quotes"

export const parseAssertion = (line: Line): Checked<Assertion | undefined> => {
  const [quantifier, pieces] = takeQuantifier(line.pieces)
  const start = Either.flatMap(takeSubject(pieces), ([subject, rest]) =>
    Either.map(takeOperator(rest), ([operator, right]) => ({ subject, operator, right })),
  )
  if (Either.isLeft(start)) return reported(Either.left(start.left), line)
  const { subject, operator, right } = start.right
  const literal = right.length === 1 && right.every(isData)
  const parsed = Either.map(
    operatorRule(operator).parse(right, operator, ruleOf(subject).isNumber?.(subject) ?? false),
    (expected): Assertion => ({
      ...originOf(line),
      subject,
      operator,
      expected,
      literal,
      ...(quantifier && { quantifier }),
    }),
  )
  const hasStrayQuotes = operator !== "matches" && STRAY_QUOTES.test(syntaxOf(right))
  return after(hasStrayQuotes ? [warningAt(line, QUOTES_WARNING)] : [], reported(parsed, line))
}

const captureOf = (line: Line): Either.Either<Capture, string> => {
  const [left, right] = splitAt(line.pieces, "=")
  const name = textOf(left)
  if (right === undefined || !/^[a-z_][\w.-]*$/i.test(name)) {
    return Either.left("A capture must be NAME = what to capture, such as ID = json $.id")
  }
  return Either.flatMap(takeSubject(right), ([subject, rest]) =>
    rest.length === 0
      ? Either.right({ ...originOf(line), name, subject })
      : Either.left(`Unexpected ${excerpt(textOf(rest))} after the capture`),
  )
}

export const parseCapture = (line: Line): Checked<Capture | undefined> => reported(captureOf(line), line)

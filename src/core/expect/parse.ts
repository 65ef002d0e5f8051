/** Parses the lines of `[Assert]` and `[Capture]`. */
import * as Either from "effect/Either"
import { type Checked, clean, refused } from "../diagnostics/checked.js"
import { fatalAt } from "../diagnostics/finding.js"
import type { Problem } from "../diagnostics/problem.js"
import type { Line } from "../syntax/line.js"
import { type Pieces, slice, splitAt, syntaxOf, textOf, trim } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import { type Condition, chainConditions } from "./check.js"
import type { Assertion, Capture, Origin } from "./expectation.js"
import { mistakesIn, nameMistakes, type ParsedCheck } from "./mistakes.js"
import { takeCheck } from "./parseCheck.js"
import type { ParseResult } from "./subjects/subject.js"
import { takeSubject } from "./subjects/subjects.js"
import { takeKeyword } from "./words.js"

export const originOfLine = ({ source, number }: Line): Origin => ({
  file: source.name,
  line: number,
  source: (source.lines[number - 1] ?? "").trim(),
})

const toChecked = <A>(parsed: Either.Either<Checked<A>, Problem>, line: Line): Checked<A | undefined> => {
  if (Either.isRight(parsed)) return parsed.right
  // The line starts with a value that `ain check` cannot know, which may supply the part that seems to be missing.
  return line.pieces[0]?.kind === "unknown" ? clean(undefined) : refused(fatalAt(line, parsed.left))
}

/** Returns the line's syntax with each string blanked out, keeping every offset. */
const outsideStrings = (pieces: Pieces): string =>
  syntaxOf(pieces).replace(/"(?:\\.|[^"\\])*"/g, (string) => "\0".repeat(string.length))

/** Read as plain text, the condition would never hold, and the line would be skipped silently. */
const ONE_CHECK = "A condition is one check, with no and or or. If this is text, put it in double quotes"

const joinsChecks = ([, right]: ParsedCheck): boolean => /\s(and|or|&&|\|\|)\s/i.test(outsideStrings(right))

/** A condition ends at the first `then` that has a whole check before it, so `if body contains then then` works. */
const takeCondition = (pieces: Pieces): ParseResult<ParsedCheck> => {
  let problem: Problem = "if needs a check, then the word then, and another check"
  for (const { index } of outsideStrings(pieces).matchAll(/(?<=\s)then(?!\S)/gi)) {
    const parsed = takeCheck(trim(slice(pieces, 0, index)))
    if (Either.isLeft(parsed)) problem = parsed.left
    else if (joinsChecks(parsed.right)) return Either.left(ONE_CHECK)
    else return Either.right([parsed.right, trim(slice(pieces, index + "then".length))])
  }
  return Either.left(problem)
}

const MAX_CONDITIONS = 32

/** Parses each `if … then` at the start of a line. */
const takeConditions = (
  pieces: Pieces,
  before: ReadonlyArray<ParsedCheck> = [],
): ParseResult<ReadonlyArray<ParsedCheck>> => {
  const [hasCondition, afterIf] = takeKeyword(pieces, "if")
  if (!hasCondition) return Either.right([before, pieces])
  if (before.length === MAX_CONDITIONS) return Either.left(`A line takes at most ${MAX_CONDITIONS} conditions`)
  return Either.flatMap(takeCondition(afterIf), ([condition, rest]) =>
    rest.length === 0 ? Either.left("A check must follow then") : takeConditions(rest, [...before, condition]),
  )
}

const conditionFrom = (conditions: ReadonlyArray<ParsedCheck>): { readonly condition?: Condition } =>
  conditions.length === 0 ? {} : { condition: chainConditions(conditions.map(([check]) => check)) }

export const parseAssertion = (line: Line): Checked<Assertion | undefined> => {
  const parsed = Either.flatMap(takeConditions(line.pieces), ([conditions, rest]) =>
    Either.map(takeCheck(rest), (mainCheck) => ({
      value: { ...originOfLine(line), ...mainCheck[0], ...conditionFrom(conditions) },
      findings: mistakesIn(line, conditions, mainCheck),
    })),
  )
  return toChecked(parsed, line)
}

/** Parses a line that is only a condition, as a flow has after `if`, `while` and `unless`. */
export const parseCondition = (line: Line): Checked<Assertion | undefined> => {
  const parsed = takeCheck(line.pieces)
  if (Either.isLeft(parsed)) return refused(fatalAt(line, parsed.left))
  if (joinsChecks(parsed.right)) return refused(fatalAt(line, ONE_CHECK))
  return { value: { ...originOfLine(line), ...parsed.right[0] }, findings: mistakesIn(line, [parsed.right]) }
}

const parseCaptureBody = (pieces: Pieces): Either.Either<Omit<Capture, keyof Origin>, Problem> => {
  const [left, right] = splitAt(pieces, "=")
  const [, name, optional] = /^(\w[\w.-]*)\s*(\?)?$/.exec(textOf(left)) ?? []
  if (right === undefined || name === undefined) {
    return Either.left("A capture must be NAME = what to capture, such as ID = json $.id")
  }
  return Either.flatMap(takeSubject(right), ([subject, rest]) =>
    rest.length === 0
      ? Either.right({ name, subject, ...(optional && { isOptional: true }) })
      : Either.left(`Unexpected ${excerpt(textOf(rest))} after the capture`),
  )
}

/** A stored template may capture under the name `if`. */
const NAMED_IF = /^if\s*\??=/i

export const parseCapture = (line: Line): Checked<Capture | undefined> => {
  const start: ParseResult<ReadonlyArray<ParsedCheck>> = NAMED_IF.test(syntaxOf(line.pieces))
    ? Either.right([[], line.pieces])
    : takeConditions(line.pieces)
  const parsed = Either.flatMap(start, ([conditions, rest]) =>
    Either.map(parseCaptureBody(rest), (capture) => ({
      value: { ...originOfLine(line), ...capture, ...conditionFrom(conditions) },
      findings: [...mistakesIn(line, conditions), ...nameMistakes(line, capture.subject)],
    })),
  )
  return toChecked(parsed, line)
}

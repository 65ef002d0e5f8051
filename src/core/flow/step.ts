/** One line of a `.flow` file: what one would type after `ain`. */
import * as Either from "effect/Either"
import { after, type Checked, orRefused } from "../diagnostics/checked.js"
import { type Finding, fatalAt, hasFatal } from "../diagnostics/finding.js"
import type { Source } from "../diagnostics/source.js"
import { expandLine } from "../expand/variables.js"
import { hasUnknown, isData, type Piece, type Pieces, slice, syntaxOf, textOf } from "../syntax/pieces.js"
import { splitWords } from "../syntax/words.js"
import { parseLines, type WrittenLine } from "../syntax/written.js"
import { excerpt } from "../text/display.js"
import type { ValueScope, Variable } from "../values/scope.js"

export interface Step {
  /** As written, relative to the flow. `undefined` is one that `ain check` cannot know. */
  readonly templates: ReadonlyArray<string | undefined>
  readonly vars: ReadonlyMap<string, Variable>
}

/** A value that holds a literal or an escaped symbol is literal as a whole, so the step's templates take it as it is. */
const variableOf = (value: Pieces): Either.Either<Variable, string> => {
  const literal = value.some((piece) => isData(piece) || piece.written !== undefined)
  return literal && value.some((piece) => piece.opens)
    ? Either.left("A value cannot hold both an executable and a literal value. Move the executable into a template")
    : Either.right({
        value: textOf(value),
        literal,
        secret: value.some((piece) => piece.secret),
        unknown: hasUnknown(value),
      })
}

export const stepText = ({ pieces }: WrittenLine): string => textOf(pieces).trim()

export const stepsOf = (source: Source): Array<WrittenLine> =>
  parseLines(source).filter((line) => stepText(line) !== "")

type Parsed<A> = Either.Either<A, string>

const templateOf = (word: Pieces): Parsed<string | undefined> =>
  word.some((piece) => piece.opens)
    ? Either.left("An executable cannot name a template in a flow")
    : Either.right(hasUnknown(word) ? undefined : textOf(word))

/** A word that `ain check` cannot know gives nothing. */
const assignmentOf = (word: Pieces): Parsed<Array<readonly [string, Variable]>> => {
  const at = syntaxOf(word).indexOf("=")
  if (at > 0) return Either.map(variableOf(slice(word, at + 1)), (variable) => [[textOf(slice(word, 0, at)), variable]])
  if (hasUnknown(word)) return Either.right([])
  return Either.left("Each word after --vars must be NAME=VALUE. Quote a value that has spaces")
}

const isVarsFlag = (word: Pieces): boolean => syntaxOf(word) === "--vars"

const stepOf = (words: ReadonlyArray<Pieces>): Parsed<Step> => {
  const flag = words.find((word) => syntaxOf(word).startsWith("-") && !isVarsFlag(word))
  if (flag) return Either.left(`A step takes templates and --vars, but not ${excerpt(textOf(flag))}`)
  const at = words.findIndex(isVarsFlag)
  const names = at < 0 ? words : words.slice(0, at)
  if (names.length === 0) return Either.left("A step needs at least one template")
  const assignments = words.slice(names.length).filter((word) => !isVarsFlag(word))
  return Either.zipWith(
    Either.all(names.map(templateOf)),
    Either.all(assignments.map(assignmentOf)),
    (templates, vars) => ({
      templates,
      vars: new Map(vars.flat()),
    }),
  )
}

const LINE_BREAK: Piece = { kind: "value", text: "\n" }

/** Expanded just before the step runs, so that it can use the captures of earlier ones. */
export const expandStep = (
  line: WrittenLine,
  { variables, lenient }: Omit<ValueScope, "literal">,
): Checked<Step | undefined> => {
  const { value: rows, findings } = expandLine(line, { variables, lenient, literal: false })
  if (hasFatal(findings)) return { value: undefined, findings }
  const pieces = rows.flatMap((row, index) => (index > 0 ? [LINE_BREAK, ...row.pieces] : row.pieces))
  const step = Either.flatMap(splitWords(pieces), stepOf)
  return after(
    findings,
    orRefused(step, (problem) => fatalAt(line, problem)),
  )
}

export const noSteps = (source: Source): Finding => fatalAt({ source, number: 1 }, "The flow has no steps")

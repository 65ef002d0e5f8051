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
import { flatMap } from "../text/lists.js"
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

/** A step as it is read, word by word. */
interface Draft {
  readonly templates: Array<string | undefined>
  readonly vars: Map<string, Variable>
}

/** Each gives what is wrong with the word, if anything. */
type WordReader = (word: Pieces, syntax: string, draft: Draft) => string | undefined

const readName: WordReader = (word, _, { templates }) => {
  if (word.some((piece) => piece.opens)) return "An executable cannot name a template in a flow"
  templates.push(hasUnknown(word) ? undefined : textOf(word))
  return undefined
}

const readVariable: WordReader = (word, syntax, { vars }) => {
  const at = syntax.indexOf("=")
  if (at < 1)
    return hasUnknown(word) ? undefined : "Each word after --vars must be NAME=VALUE. Quote a value that has spaces"
  const variable = variableOf(slice(word, at + 1))
  if (Either.isLeft(variable)) return variable.left
  vars.set(textOf(word).slice(0, at), variable.right)
  return undefined
}

const stepOf = (words: ReadonlyArray<Pieces>): Either.Either<Step, string> => {
  const draft: Draft = { templates: [], vars: new Map() }
  let read = readName
  for (const word of words) {
    const syntax = syntaxOf(word)
    if (syntax === "--vars") {
      read = readVariable
      continue
    }
    const problem = syntax.startsWith("-")
      ? `A step takes templates and --vars, but not ${excerpt(textOf(word))}`
      : read(word, syntax, draft)
    if (problem !== undefined) return Either.left(problem)
  }
  return draft.templates.length === 0 ? Either.left("A step needs at least one template") : Either.right(draft)
}

const LINE_BREAK: Piece = { kind: "value", text: "\n" }

/** Expanded just before the step runs, so that it can use the captures of earlier ones. */
export const expandStep = (
  line: WrittenLine,
  { variables, lenient }: Omit<ValueScope, "literal">,
): Checked<Step | undefined> => {
  const { value: rows, findings } = expandLine(line, { variables, lenient, literal: false })
  if (hasFatal(findings)) return { value: undefined, findings }
  const pieces = flatMap(rows, (row, index) => (index > 0 ? [LINE_BREAK, ...row.pieces] : row.pieces))
  const step = Either.flatMap(splitWords(pieces), stepOf)
  return after(
    findings,
    orRefused(step, (problem) => fatalAt(line, problem)),
  )
}

export const noSteps = (source: Source): Finding => fatalAt({ source, number: 1 }, "The flow has no steps")

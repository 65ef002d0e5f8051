/** One line of a `.flow` file: what one would type after `ain`. */
import * as Either from "effect/Either"
import { excerpt, type Findings, fatalAt, isFatal } from "../diagnostics/finding.js"
import { expandLine, type Scope, type Variable } from "../expand/variables.js"
import {
  hasUnknown,
  isData,
  type Line,
  type Pieces,
  type Place,
  type Source,
  slice,
  syntaxOf,
  textOf,
} from "../syntax/pieces.js"
import { cutComment } from "../syntax/tokens.js"
import { splitWords } from "../syntax/words.js"

export interface Step {
  /** As written, relative to the flow. `undefined` is one that `ain check` cannot know. */
  readonly templates: ReadonlyArray<string | undefined>
  readonly vars: ReadonlyMap<string, Variable>
}

export const stepText = ({ source, number }: Place): string => cutComment(source.lines[number - 1] ?? "").code.trim()

export const stepsOf = (source: Source): Array<Place> =>
  source.lines.map((_, index) => ({ source, number: index + 1 })).filter((place) => stepText(place) !== "")

/** A value that holds a literal or an escaped symbol is literal as a whole, so the step's templates take it as it is. */
const variableOf = (value: Pieces): Either.Either<Variable, string> => {
  const literal = value.some((piece) => isData(piece) || piece.written !== undefined)
  return literal && value.some((piece) => piece.opens)
    ? Either.left("A value cannot hold both an executable and a literal value. Move the executable into a template")
    : Either.right({ value: textOf(value), literal, unknown: hasUnknown(value) })
}

const stepOf = (words: ReadonlyArray<Pieces>): Either.Either<Step, string> => {
  const templates: Array<string | undefined> = []
  const vars = new Map<string, Variable>()
  let inVars = false
  for (const word of words) {
    const syntax = syntaxOf(word)
    const at = syntax.indexOf("=")
    if (syntax === "--vars") inVars = true
    else if (syntax.startsWith("-"))
      return Either.left(`A step takes templates and --vars, but not ${excerpt(textOf(word))}`)
    else if (!inVars) {
      if (word.some((piece) => piece.opens)) return Either.left("An executable cannot name a template in a flow")
      templates.push(hasUnknown(word) ? undefined : textOf(word))
    } else if (at > 0) {
      const variable = variableOf(slice(word, at + 1))
      if (Either.isLeft(variable)) return Either.left(variable.left)
      vars.set(textOf(slice(word, 0, at)), variable.right)
    } else if (!hasUnknown(word))
      return Either.left("Each word after --vars must be NAME=VALUE. Quote a value that has spaces")
  }
  return templates.length === 0 ? Either.left("A step needs at least one template") : Either.right({ templates, vars })
}

/** Read just before the step runs, so that it can use the captures of earlier ones. */
export const parseStep = (place: Place, scope: Omit<Scope, "literal">, findings: Findings): Step | undefined => {
  const rows: Array<Line> = []
  const found: Findings = []
  expandLine(place, { ...scope, literal: false }, rows, found)
  findings.push(...found)
  if (found.some(isFatal)) return undefined
  const pieces = rows.flatMap(
    (row, index): Pieces => (index > 0 ? [{ kind: "value", text: "\n" }, ...row.pieces] : row.pieces),
  )
  const step = Either.flatMap(splitWords(pieces), stepOf)
  if (Either.isLeft(step)) findings.push(fatalAt(place, step.left))
  return Either.getOrUndefined(step)
}

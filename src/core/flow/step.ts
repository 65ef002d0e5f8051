/** Parses a flow's step, which has the same arguments as the `ain` command. */

import * as Either from "effect/Either"
import { after, type Checked, clean, orRefused, refused } from "../diagnostics/checked.js"
import { fatalAt, hasFatal } from "../diagnostics/finding.js"
import type { Problem } from "../diagnostics/problem.js"
import { type ExecutableLines, fillExecutables, type Outputs, parseExecutables } from "../expand/executables.js"
import { expandLine, oversizeFinding } from "../expand/variables.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, isDataPiece, type Piece, type Pieces, slice, syntaxOf, textOf } from "../syntax/pieces.js"
import { splitWords } from "../syntax/words.js"
import { excerpt } from "../text/display.js"
import { flatMap } from "../text/lists.js"
import type { ValueScope, Variable, VariableMap } from "../values/scope.js"
import type { Action } from "./parse.js"

export interface FlowStep {
  /** The paths as written, relative to the flow. A path that `ain check` cannot know is `undefined`. */
  readonly templates: ReadonlyArray<string | undefined>
  readonly vars: ReadonlyMap<string, Variable>
}

/**
 * A value that holds a literal or an escaped symbol is literal as a whole, so the step's templates use it unchanged.
 * The templates treat an executable's output as if they had run the executable themselves.
 */
const variableOf = (value: Pieces): Variable => ({
  value: textOf(value),
  literal: value.some((piece) => (isDataPiece(piece) && !piece.isPrinted) || piece.written !== undefined),
  isPrinted: value.some((piece) => piece.isPrinted),
  secret: value.some((piece) => piece.secret),
  isGenerated: value.some((piece) => piece.isGenerated),
  unknown: hasUnknown(value),
})

const addTemplate = (templates: Array<string | undefined>, word: Pieces): Problem | undefined =>
  word.some((piece) => piece.isPrinted)
    ? "An executable cannot name a template in a flow"
    : void templates.push(hasUnknown(word) ? undefined : textOf(word))

const addVariable = (vars: Map<string, Variable>, word: Pieces, syntax: string): Problem | undefined => {
  const at = syntax.indexOf("=")
  const message = "Each word after --vars must be NAME=VALUE. Quote a value that has spaces"
  if (at < 1) return hasUnknown(word) ? undefined : { message, word: textOf(word), rest: "" }
  return void vars.set(textOf(word).slice(0, at), variableOf(slice(word, at + 1)))
}

const assignmentsOf = (words: ReadonlyArray<Pieces>): Either.Either<FlowStep, Problem> => {
  const vars = new Map<string, Variable>()
  return words.some((word) => addVariable(vars, word, syntaxOf(word)) !== undefined)
    ? Either.left("set takes NAME=VALUE. Quote a value that has spaces")
    : Either.right({ templates: [], vars })
}

const stepOf = (words: ReadonlyArray<Pieces>): Either.Either<FlowStep, Problem> => {
  const templates: Array<string | undefined> = []
  const vars = new Map<string, Variable>()
  let isAfterVars = false
  for (const word of words) {
    const syntax = syntaxOf(word)
    if (syntax === "--vars") {
      isAfterVars = true
      continue
    }
    if (syntax.startsWith("-")) {
      const text = textOf(word)
      return Either.left({ message: `A step takes templates and --vars, but not ${excerpt(text)}`, word: text })
    }
    const problem = isAfterVars ? addVariable(vars, word, syntax) : addTemplate(templates, word)
    if (problem !== undefined) return Either.left(problem)
  }
  return templates.length === 0 ? Either.left("A step needs at least one template") : Either.right({ templates, vars })
}

/** Returns the variables that a `set` line assigns. `NAME?=VALUE` skips a variable that already has a value. */
export const assignedBy = ({ vars }: FlowStep, variables: VariableMap): Array<readonly [string, Variable]> =>
  [...vars].flatMap(([word, variable]) => {
    const name = word.replace(/(?<=.)\?$/, "")
    return name !== word && variables.get(name)?.value ? [] : [[name, variable] as const]
  })

const LINE_BREAK: Piece = { kind: "value", text: "\n" }

/** A step whose executables have not run. Their values are unknown in `step`. */
export interface ExpandedStep {
  readonly step: FlowStep
  readonly line: Line
  readonly executables: ExecutableLines
  /** The line is a `set`, which has only variables. */
  readonly isSet: boolean
}

/** Parses the step with its executables' output substituted. That output is never split into words. */
export const fillStep = (
  { line, executables, isSet }: Omit<ExpandedStep, "step">,
  outputs: Outputs,
): Checked<FlowStep | undefined> => {
  const [filled = line] = executables.size === 0 ? [] : fillExecutables([line], executables, outputs, true).value
  return orRefused(Either.flatMap(splitWords(filled.pieces), isSet ? assignmentsOf : stepOf), (problem) =>
    fatalAt(line, problem),
  )
}

const NO_EXECUTABLES = clean<ExecutableLines>(new Map())
const NO_OUTPUTS: Outputs = new Map()

/** A step is expanded just before it runs, so that it can use the captures of earlier steps. */
export const expandStep = (
  { line: written, kind }: Action,
  { variables, lenient, generators }: Omit<ValueScope, "literal">,
): Checked<ExpandedStep | undefined> => {
  const oversize = kind === "set" ? oversizeFinding(written, variables) : undefined
  if (oversize) return refused(oversize)
  const { value: rows, findings } = expandLine(written, { variables, lenient, generators, literal: false })
  if (hasFatal(findings)) return { value: undefined, findings }
  const pieces = flatMap(rows, (row, index) => (index > 0 ? [LINE_BREAK, ...row.pieces] : row.pieces))
  const line = { source: written.source, number: written.number, pieces }
  const parsed = after(findings, pieces.some((piece) => piece.opens) ? parseExecutables([line], false) : NO_EXECUTABLES)
  if (hasFatal(parsed.findings)) return { value: undefined, findings: parsed.findings }
  const [executables, isSet] = [parsed.value, kind === "set"]
  const step = after(parsed.findings, fillStep({ line, executables, isSet }, NO_OUTPUTS))
  return { value: step.value && { line, executables, isSet, step: step.value }, findings: step.findings }
}

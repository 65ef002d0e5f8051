/** The second pass over a file: find each `$(…)`, and later substitute its output. */
import * as Either from "effect/Either"
import { after, type Checked, clean, collect, findingsOf, refused } from "../diagnostics/checked.js"
import { warningAt } from "../diagnostics/finding.js"
import { readUntilClose } from "../syntax/closing.js"
import { quoteWord } from "../syntax/escape.js"
import type { SectionName } from "../syntax/headings.js"
import { fatalIn, headingIn, type Line } from "../syntax/line.js"
import { isDataPiece, type Piece, type Pieces, textOf, UNKNOWN } from "../syntax/pieces.js"
import { splitWords } from "../syntax/words.js"
import { excerpt } from "../text/display.js"
import { argumentProblem } from "../text/quoting.js"
import { LineBuilder } from "./lineBuilder.js"

export interface Invocation {
  readonly kind: "invocation"
  readonly line: Line
  readonly argv: ReadonlyArray<string>
  /** The executable supplies a secret, as in `${TOKEN:-$(program)}`, so its output is secret. */
  readonly secret: boolean
}

type Segment = Piece | Invocation

/** The lines that hold executables, each split around them. */
export type ExecutableLines = ReadonlyMap<Line, ReadonlyArray<Segment>>

/** A quoted word has more than one piece, so a quoted operator does not match. */
const isShellOperator = ([first, ...more]: Pieces): boolean =>
  more.length === 0 && first?.kind === "template" && /^(\||&&)$/.test(first.text)

const invocationOf = (line: Line, inside: Pieces, secret: boolean): Checked<Invocation | undefined> => {
  const words = splitWords(inside)
  if (Either.isLeft(words)) return refused(fatalIn(line, words.left))
  const argv = words.right.map(textOf)
  if (!argv[0]) return refused(fatalIn(line, "Empty executable"))
  const operator = words.right.find(isShellOperator)
  const warnings = operator
    ? [
        warningAt(line, {
          message: `There is no shell, so ${textOf(operator)} is only an argument. Use sh -c '...', or quote it`,
          word: textOf(operator),
        }),
      ]
    : []
  const argumentError = argumentProblem(argv.join(" "))
  if (argumentError) return after(warnings, refused(fatalIn(line, `The executable ${argumentError}`)))
  return { value: { kind: "invocation", line, argv, secret }, findings: warnings }
}

interface ParsedExecutable {
  readonly segments: ReadonlyArray<Checked<Segment | undefined>>
  /** The index of the piece that closes the executable. */
  readonly end: number
}

/**
 * As in ain 1.6 the program gets the backtick too, so a # that it echoes is still escaped.
 * Literal output is never unescaped, so there the program gets the bare symbol.
 */
const asArgument = (piece: Piece, literal: boolean): Piece =>
  literal || piece.written === undefined ? piece : { ...piece, text: piece.written }

/** Reads the executable that opens at `line.pieces[start]`. */
const readExecutable = (line: Line, start: number, literal: boolean): ParsedExecutable => {
  const { pieces } = line
  const inside: Array<Piece> = []
  let quote = ""
  for (let end = start + 1; end < pieces.length; end++) {
    const piece = pieces[end] as Piece
    if (isDataPiece(piece) || piece.written !== undefined) {
      inside.push(asArgument(piece, literal))
      continue
    }
    const { kind, secret } = piece
    const closing = readUntilClose(piece.text, quote)
    quote = closing.quote
    inside.push({ kind, text: closing.inside })
    if (closing.after === undefined) continue
    const rest = closing.after === "" ? undefined : { kind, secret, text: closing.after }
    return { segments: [invocationOf(line, inside, pieces[start]?.secret === true), clean(rest)], end }
  }
  const problem = quote === "" ? "Missing closing parenthesis" : "Unterminated quote sequence"
  const message = `${problem} for executable: ${excerpt(textOf(pieces.slice(start)))}`
  return { segments: [refused(fatalIn(line, message))], end: pieces.length }
}

const segmentsOf = (line: Line, literal: boolean): Checked<Array<Segment>> => {
  const segments: Array<Checked<Segment | undefined>> = []
  for (let index = 0; index < line.pieces.length; index++) {
    const piece = line.pieces[index]
    if (!piece?.opens) segments.push(clean(piece))
    else {
      const executable = readExecutable(line, index, literal)
      segments.push(...executable.segments)
      index = executable.end
    }
  }
  return collect(segments)
}

const isOpening = (piece: Piece): boolean => piece.opens === true

/** Lines under `[Config]` are left out, since that section is read before any executable runs. */
export const linesWithExecutables = (lines: ReadonlyArray<Line>): Array<Line> => {
  let section: SectionName | undefined
  return lines.filter((line) => {
    section = headingIn(section, line) ?? section
    return section !== "Config" && line.plain === undefined && line.pieces.some(isOpening)
  })
}

export const parseExecutables = (lines: ReadonlyArray<Line>, literal: boolean): Checked<ExecutableLines> => {
  const planned = lines.map((line) => ({ line, ...segmentsOf(line, literal || line.isLiteral === true) }))
  return { value: new Map(planned.map(({ line, value }) => [line, value])), findings: findingsOf(planned) }
}

export const invocationsOf = (plan: ExecutableLines): Array<Invocation> =>
  [...plan.values()].flat().filter((segment) => segment.kind === "invocation")

const withoutFinalNewlines = (output: string): string => {
  let end = output.length
  while (output[end - 1] === "\n") end -= output[end - 2] === "\r" ? 2 : 1
  return output.slice(0, end)
}

/** The output of each executable. An executable with no entry has not run, and its output is unknown. */
export type Outputs = ReadonlyMap<Invocation, string>

const addOutput = (
  rows: LineBuilder,
  { argv, secret }: Invocation,
  output: string | undefined,
  literal: boolean,
): void => {
  if (output === undefined) rows.add({ ...UNKNOWN, isPrinted: true, shownAs: `$(${argv.map(quoteWord).join(" ")})` })
  else if (literal) rows.add({ kind: "literal", text: withoutFinalNewlines(output), secret, isPrinted: true })
  else {
    const origin = `the output of ${excerpt(argv[0] ?? "")}`
    rows.addValue({ text: withoutFinalNewlines(output), kind: "output", secret, origin })
    // A heading must stay alone on its line.
    if (output.endsWith("\n") && rows.isHeading) rows.breakLine()
  }
}

/** Replaces each executable by its output. */
export const fillExecutables = (
  lines: ReadonlyArray<Line>,
  plan: ExecutableLines,
  outputs: Outputs,
  literal: boolean,
): Checked<Array<Line>> => {
  const fill = (line: Line): Checked<ReadonlyArray<Line>> => {
    const segments = plan.get(line)
    if (segments === undefined) return clean([line])
    const rows = new LineBuilder(line, true)
    for (const segment of segments) {
      if (rows.isInComment) break
      if (segment.kind === "invocation")
        addOutput(rows, segment, outputs.get(segment), literal || line.isLiteral === true)
      else rows.add(segment)
    }
    rows.endWith({ comment: line.comment, deliberate: true })
    return rows.finish()
  }
  const { value, findings } = collect(lines.map(fill))
  return { value: value.flat(), findings }
}

/** The second pass over a file: find each `$(…)`, and later put in what it printed. */
import * as Either from "effect/Either"
import { excerpt, type Findings, fatalIn, warningAt } from "../diagnostics/finding.js"
import { headingOf, type SectionName } from "../syntax/headings.js"
import { isData, type Line, type Piece, type Pieces, textOf, UNKNOWN } from "../syntax/pieces.js"
import { escapesQuote, splitWords, unfitAsArgument } from "../syntax/words.js"
import { Rows } from "./rows.js"

export interface Invocation {
  readonly kind: "invocation"
  readonly line: Line
  readonly argv: ReadonlyArray<string>
}

type Segment = Piece | Invocation

/** The lines that hold executables, each split around them. */
export type Plan = Map<Line, ReadonlyArray<Segment>>

interface Closing {
  /** The text that belongs to the executable, with its escapes resolved. */
  readonly inside: string
  /** What follows the closing parenthesis, if this text has it. */
  readonly after?: string
  readonly quote: string
}

const readUntilClose = (text: string, openQuote: string): Closing => {
  let quote = openQuote
  let inside = ""
  let done = 0
  for (const { 0: token, index } of text.matchAll(/\\['"]|['"]|(?:\\`|`)?\)/g)) {
    if (token.endsWith(")")) {
      if (quote !== "") continue
      inside += text.slice(done, index) + (token === ")" ? "" : token[1])
      done = index + token.length
      if (token !== "`)") return { inside, after: text.slice(done), quote }
    } else if (token[0] !== "\\" || !escapesQuote(token[1], quote)) {
      if (quote === "") quote = token
      else if (quote === token) quote = ""
    }
  }
  return { inside: inside + text.slice(done), quote }
}

const invocationOf = (line: Line, inside: Pieces, findings: Findings): Either.Either<Invocation, string> =>
  Either.flatMap(splitWords(inside), (words) => {
    const argv = words.map(textOf)
    if (!argv[0]) return Either.left("Empty executable")
    // A quoted word has more than one piece.
    const operator = words.find(
      ([first, ...more]) => more.length === 0 && first?.kind === "template" && /^(\||&&)$/.test(first.text),
    )
    if (operator)
      findings.push(
        warningAt(line, `There is no shell, so ${textOf(operator)} is only an argument. Use sh -c '...', or quote it`),
      )
    const unfit = unfitAsArgument(argv.join(" "))
    return unfit ? Either.left(`The executable ${unfit}`) : Either.right({ kind: "invocation", line, argv })
  })

const segmentsOf = (line: Line, literal: boolean, findings: Findings): Array<Segment> => {
  const segments: Array<Segment> = []
  let inside: Array<Piece> | undefined
  let start = 0
  let quote = ""
  line.pieces.forEach((piece, index) => {
    if (inside === undefined) {
      if (piece.opens) [inside, start] = [[], index]
      else segments.push(piece)
    } else if (isData(piece)) inside.push(piece)
    // As in ain 1.6 the program gets the backtick too, so a # that it echoes is still escaped.
    // Literal output is never unescaped, so there the program gets the bare symbol.
    else if (piece.written !== undefined) inside.push(literal ? piece : { ...piece, text: piece.written })
    else {
      const closing = readUntilClose(piece.text, quote)
      quote = closing.quote
      inside.push({ kind: piece.kind, text: closing.inside })
      if (closing.after === undefined) return
      const invocation = invocationOf(line, inside, findings)
      if (Either.isLeft(invocation)) findings.push(fatalIn(line, invocation.left))
      else segments.push(invocation.right)
      if (closing.after !== "") segments.push({ kind: piece.kind, text: closing.after })
      inside = undefined
    }
  })
  if (inside !== undefined) {
    const problem = quote === "" ? "Missing closing parenthesis" : "Unterminated quote sequence"
    findings.push(fatalIn(line, `${problem} for executable: ${excerpt(textOf(line.pieces.slice(start)))}`))
  }
  return segments
}

const hasExecutable = (line: Line): boolean => line.pieces.some((piece) => piece.opens)

/** Finds the executables outside `[Config]`, which is read before any of them runs. */
export const planExecutables = (
  files: ReadonlyArray<ReadonlyArray<Line>>,
  literal: boolean,
  findings: Findings,
): Plan => {
  const plan: Plan = new Map()
  for (const lines of files.filter((file) => file.some(hasExecutable))) {
    let section: SectionName | undefined
    for (const line of lines) {
      section = headingOf(line.pieces) ?? section
      if (section !== "Config" && hasExecutable(line)) {
        plan.set(line, segmentsOf(line, literal, findings))
      }
    }
  }
  return plan
}

export const invocationsOf = (plan: Plan): Array<Invocation> =>
  [...plan.values()].flat().filter((segment) => segment.kind === "invocation")

const withoutFinalNewlines = (output: string): string => {
  let end = output.length
  while (output[end - 1] === "\n") end -= output[end - 2] === "\r" ? 2 : 1
  return output.slice(0, end)
}

/** Replaces each executable by its output. One that has no entry in `outputs` becomes unknown. */
export const fillExecutables = (
  lines: ReadonlyArray<Line>,
  plan: Plan,
  outputs: ReadonlyMap<Invocation, string>,
  literal: boolean,
  findings: Findings,
): ReadonlyArray<Line> => {
  if (plan.size === 0) return lines
  const filled: Array<Line> = []
  for (const line of lines) {
    const segments = plan.get(line)
    if (segments === undefined) {
      filled.push(line)
      continue
    }
    const rows = new Rows(line, findings, true)
    for (const segment of segments) {
      if (rows.isCut) break
      if (segment.kind !== "invocation") {
        rows.add(segment)
        continue
      }
      const output = outputs.get(segment)
      if (output === undefined) rows.add(UNKNOWN)
      else if (literal) rows.add({ kind: "literal", text: withoutFinalNewlines(output) })
      else rows.addValue(withoutFinalNewlines(output), "output", `the output of ${excerpt(segment.argv[0] ?? "")}`)
    }
    rows.endWith({ comment: line.comment, deliberate: true })
    rows.finish(filled)
  }
  return filled
}

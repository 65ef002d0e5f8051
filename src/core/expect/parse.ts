/** The lines of `[Assert]` and `[Capture]`. */
import * as Either from "effect/Either"
import { causeOf } from "../diagnostics/errors.js"
import { excerpt, type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { escapeJson } from "../expand/variables.js"
import { isToken } from "../http/headers.js"
import {
  hasUnknown,
  isData,
  type Line,
  type Piece,
  type Pieces,
  slice,
  splitAt,
  syntaxOf,
  textOf,
  trim,
} from "../syntax/pieces.js"
import { escapeRegExp, isJson } from "../text/bytes.js"
import { hint } from "../text/suggest.js"
import {
  type Assertion,
  type Capture,
  compilePattern,
  JSON_NUMBER,
  OPERATORS,
  type Operator,
  type Origin,
  type Subject,
} from "./expectation.js"

const SUBJECTS = ["status", "header", "json", "body", "duration"]

type Parsed<A> = Either.Either<A, string>

const takeUpTo = (pieces: Pieces, end: number): readonly [Pieces, Pieces] => [
  slice(pieces, 0, end),
  trim(slice(pieces, end)),
]

/** A word, or a run of operator signs, which need no space around them. */
const takeWord = (pieces: Pieces): readonly [string, Pieces] => {
  const [word, rest] = takeUpTo(pieces, /^(?:[=!<>]+|[^\s=!<>]*)/.exec(syntaxOf(pieces))?.[0].length ?? 0)
  return [textOf(word), rest]
}

/** Writes out pieces in which quotes open strings. A literal inside one is escaped, and elsewhere left to `outside`. */
const fillStrings = (pieces: Pieces, quotes: string, outside: (piece: Piece) => string): string => {
  let quote = ""
  return pieces
    .map((piece) => {
      if (!isData(piece)) {
        for (const [token] of piece.text.matchAll(/\\.|["']/g)) {
          if (token === quote) quote = ""
          else if (quote === "" && quotes.includes(token)) quote = token
        }
        return piece.text
      }
      if (quote === "") return outside(piece)
      const escaped = piece.filter === "json" ? piece.text : escapeJson(piece.text)
      return quote === "'" ? escaped.replace(/\\.|'/g, (s) => (s === "'" ? "\\'" : s === '\\"' ? '"' : s)) : escaped
    })
    .join("")
}

/** A path ends at the first space or operator outside its brackets. */
const pathLength = (syntax: string): number => {
  let depth = 0
  for (const { 0: token, index } of syntax.matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[[\]\s=!<>]/g)) {
    if (token === "[") depth++
    else if (token === "]") depth--
    else if (depth <= 0 && token.length === 1) return index
  }
  return syntax.length
}

const takePath = (pieces: Pieces): Parsed<readonly [string, Pieces]> => {
  const [written, rest] = takeUpTo(pieces, pathLength(syntaxOf(pieces)))
  if (hasUnknown(written)) return Either.right(["$", rest])
  let unsafe = false
  const path = fillStrings(written, `"'`, ({ text }) => {
    unsafe ||= !/^[\w-]*$/.test(text) && !JSON_NUMBER.test(text)
    return text
  })
  if (unsafe) return Either.left("In a path, a literal value that is not a plain word or number must stand in quotes")
  return path.startsWith("$") ? Either.right([path, rest]) : Either.left("json needs a path that starts with $")
}

const takeSubject = (pieces: Pieces): Parsed<readonly [Subject, Pieces]> => {
  const [word, rest] = takeWord(pieces)
  const kind = word.toLowerCase()
  if (kind === "status" || kind === "duration" || kind === "body") return Either.right([{ kind }, rest])
  if (kind !== "header" && kind !== "json")
    return Either.left(`Unknown subject ${excerpt(word)}. ${hint(word, SUBJECTS)}`)
  return Either.flatMap(kind === "json" ? takePath(rest) : Either.right(takeWord(rest)), ([argument, after]) => {
    if (kind === "header" && !isToken(argument)) return Either.left("header needs the name of a header")
    const [next, afterCount] = takeWord(after)
    const count = next.toLowerCase() === "count"
    const subject: Subject = kind === "json" ? { kind, path: argument, count } : { kind, name: argument, count }
    return Either.right([subject, count ? afterCount : after] as const)
  })
}

/** A pattern may stand in double quotes. A literal value in it matches only itself. */
const patternOf = (pieces: Pieces): Parsed<string> => {
  const inQuotes = /^".*"$/s.test(syntaxOf(pieces)) && isJson(syntaxOf(pieces).replaceAll("\0", "x"))
  const literally = (text: string): string => (inQuotes ? escapeJson(escapeRegExp(text)) : escapeRegExp(text))
  const written = pieces.map((piece) => (isData(piece) ? literally(piece.text) : piece.text)).join("")
  const pattern: string = inQuotes ? JSON.parse(written) : written
  return Either.try({ try: () => compilePattern(pattern) && pattern, catch: (cause) => excerpt(causeOf(cause)) })
}

const expectedOf = (subject: Subject, operator: Operator, right: Pieces): Parsed<string> => {
  if (operator === "exists" || operator === "missing") {
    return right.length === 0 ? Either.right("") : Either.left(`Nothing may follow ${operator}`)
  }
  if (right.length === 0) return Either.left(`A value must follow ${operator}`)
  if (operator === "matches") return patternOf(right)
  const asJson = fillStrings(right, '"', ({ text }) => (isJson(text) ? text : "\0"))
  const expected = isJson(asJson) ? asJson : textOf(right)
  const numeric = subject.kind === "status" || subject.kind === "duration" || ("count" in subject && subject.count)
  const needsNumber = /[<>]/.test(operator) ? numeric || !/^".*"$/s.test(expected) : numeric
  return needsNumber && !JSON_NUMBER.test(expected)
    ? Either.left(`${operator} needs a number here`)
    : Either.right(expected)
}

const originOf = ({ source, number }: Line): Origin => ({
  file: source.name,
  line: number,
  source: (source.lines[number - 1] ?? "").trim(),
})

const reported = <A>(parsed: Parsed<A>, line: Line, findings: Findings): A | undefined => {
  // What `ain check` cannot know may be the part that seems to be missing.
  if (Either.isLeft(parsed) && line.pieces[0]?.kind !== "unknown") findings.push(fatalAt(line, parsed.left))
  return Either.getOrUndefined(parsed)
}

export const parseAssertion = (line: Line, findings: Findings): Assertion | undefined => {
  const parsed = Either.flatMap(takeSubject(line.pieces), ([subject, rest]): Parsed<Assertion> => {
    const [word, right] = takeWord(rest)
    const operator = OPERATORS.find((known) => known === word.toLowerCase())
    if (word === "") return Either.left(`An operator is missing. Use one of ${OPERATORS.join(", ")}`)
    if (operator === undefined) return Either.left(`Unknown operator ${excerpt(word)}. ${hint(word, OPERATORS)}`)
    if (operator !== "matches" && /^('.*'|"[^"]*)$/s.test(syntaxOf(right))) {
      findings.push(
        warningAt(line, "The value is not JSON, so its quotes are compared too. A string takes two double quotes"),
      )
    }
    const literal = right.length === 1 && right.every(isData)
    const build = (expected: string): Assertion => ({ ...originOf(line), subject, operator, expected, literal })
    return Either.map(expectedOf(subject, operator, right), build)
  })
  return reported(parsed, line, findings)
}

export const parseCapture = (line: Line, findings: Findings): Capture | undefined => {
  const [left, right] = splitAt(line.pieces, "=")
  const name = textOf(left)
  const parsed: Parsed<Capture> =
    right === undefined || !/^[a-z_][\w.-]*$/i.test(name)
      ? Either.left("A capture must be NAME = what to capture, such as ID = json $.id")
      : Either.flatMap(takeSubject(right), ([subject, rest]) =>
          rest.length === 0
            ? Either.right({ ...originOf(line), name, subject })
            : Either.left(`Unexpected ${excerpt(textOf(rest))} after the capture`),
        )
  return reported(parsed, line, findings)
}

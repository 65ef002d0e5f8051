/** Finds checks that parse, but not as their writer meant. Most are a mistyped value that is read as plain text. */

import * as Either from "effect/Either"
import { type Finding, type Findings, fatalAt, testFatalAt, warningAt } from "../diagnostics/finding.js"
import type { Line } from "../syntax/line.js"
import { type Pieces, slice, syntaxOf } from "../syntax/pieces.js"
import { flatMap } from "../text/lists.js"
import { isJson } from "../text/quoting.js"
import type { Check } from "./check.js"
import { isEquality } from "./check.js"
import { compilePattern } from "./operators/rightSide.js"
import { takeCheck } from "./parseCheck.js"
import { SUBJECT_NAMES, type Subject } from "./subjects/subjects.js"

/** A check, and the source pieces of its right side. */
export type ParsedCheck = readonly [Check, Pieces]

interface RightSideText {
  readonly check: Check
  readonly pieces: Pieces
  /** The right side with its literal values blanked out. */
  readonly syntax: string
  /** The right side with every value blanked out, since a variable's text is no typo. */
  readonly written: string
  /** A value that matches nothing would make the line pass, as it does after `!=` or in a condition. */
  readonly passesOnMismatch: boolean
  /** The check follows `then`, so it may never be evaluated. */
  readonly isConditional: boolean
}

interface Rule {
  readonly applies: (right: RightSideText) => boolean
  readonly report: (line: Line, message: string) => Finding
  readonly message: string
}

const QUOTE_IT = "If this is text, put it in double quotes"
const PLAIN_TEXT =
  "The value is not JSON, so all of it is one plain text. Write one check a line, and a string in straight double quotes"
const STRAY_QUOTES =
  "The quotes in this value are compared as text. To quote a string, write it as JSON, in double quotes"

/** Matches a value with trailing text, curly quotes, or a second check. A colon may follow a string, as in `"id": 5`. */
const TRAILING_TEXT =
  /^("(?:\\.|[^"\\])*"\s*[^\s:]|[“”‘’]|(-?[\d.]+|true|false|null)\s*([;,]$|\/\/|&&|\|\||(and|or)\s))|\s(and|or|&&|\|\|)\s+(status|json|header|body)\s/i

const SUBJECT_START = new RegExp(`(?<=[\\s;,&|])(?:${SUBJECT_NAMES.join("|")})\\b`, "g")

/** Each try parses the rest of the line, so a very long line gets only a few. */
const MAX_TRIES = 8

const hasSecondCheck = ({ pieces, written }: RightSideText): boolean =>
  [...written.matchAll(SUBJECT_START)]
    .slice(0, MAX_TRIES)
    .some(({ index }) => Either.isRight(takeCheck(slice(pieces, index))))

const isPattern = ({ check }: RightSideText): boolean => check.operator === "matches"

/** A header or a body is text, so `True` and `[a]` are ordinary values there. */
const comparesJson = (right: RightSideText): boolean =>
  right.passesOnMismatch && isEquality(right.check) && ["json", "messages"].includes(right.check.subject.kind)

const isNegated = ({ check, passesOnMismatch }: RightSideText): boolean =>
  passesOnMismatch && (check.operator !== "!=" || check.isOpposite === true)

/** A pattern that finds an empty match in any text, such as `\d*` or `a|`. A lookaround can still refuse a text. */
const matchesEverything = (pattern: string): boolean =>
  !/\(\?<?[=!]/.test(pattern) && ["", "\uffff"].every((text) => compilePattern(pattern).exec(text)?.[0] === "")

/** The rules for a right side that is plain text or an unquoted pattern. The first that applies is reported. */
const RULES: ReadonlyArray<Rule> = [
  {
    applies: (right) => isNegated(right) && isPattern(right) && /^\/.+\/[gimsu]*$/.test(right.syntax),
    report: fatalAt,
    message: "A pattern takes no slashes around it. If they belong to it, put it in double quotes",
  },
  {
    applies: (right) => isNegated(right) && !isPattern(right) && TRAILING_TEXT.test(right.syntax),
    report: fatalAt,
    message: PLAIN_TEXT,
  },
  {
    applies: ({ isConditional, written }) => isConditional && /\s(else|elif|elseif|otherwise)(\s|$)/i.test(written),
    report: testFatalAt,
    message: `A condition has no else. Write a second line that starts with if not. ${QUOTE_IT}`,
  },
  {
    applies: (right) => right.passesOnMismatch && !isPattern(right) && TRAILING_TEXT.test(right.written),
    report: testFatalAt,
    message: PLAIN_TEXT,
  },
  {
    applies: (right) => (right.passesOnMismatch || right.isConditional || isPattern(right)) && hasSecondCheck(right),
    report: testFatalAt,
    message: `The second check is read as part of the first one's value. Write one check a line. ${QUOTE_IT}`,
  },
  {
    applies: (right) =>
      (right.passesOnMismatch && /\s(and|n?or|&&|\|\|)\s/i.test(right.written)) ||
      (isPattern(right) && /\s\|\|\s/.test(right.written)),
    report: testFatalAt,
    message: `A check takes one value. Write one check a line, or a list as in not in ["a", "b"]. ${QUOTE_IT}`,
  },
  {
    applies: ({ passesOnMismatch, written }) => passesOnMismatch && /^(['`“‘].*|"[^"]*|[^"=]*")$/s.test(written),
    report: testFatalAt,
    message: STRAY_QUOTES,
  },
  {
    applies: (right) => !isPattern(right) && /^('.*'|"[^"]*)$/s.test(right.syntax),
    report: warningAt,
    message: STRAY_QUOTES,
  },
  {
    applies: (right) => comparesJson(right) && /^(true|false|null|None|nil|undefined)$/i.test(right.written),
    report: testFatalAt,
    message: `JSON has only true, false and null, in lower case. ${QUOTE_IT}`,
  },
  {
    applies: (right) =>
      right.passesOnMismatch && isEquality(right.check) && /^(\$\w|\{\{|(json )?\$[.[])/.test(right.written),
    report: testFatalAt,
    message: `The value is read as plain text. Write a variable as \${NAME}, and capture a path to compare with it. ${QUOTE_IT}`,
  },
  {
    applies: (right) =>
      (comparesJson(right) && /^[[{(]|[;,]$/.test(right.written)) ||
      (right.passesOnMismatch && /^[=!<>]+\s|\s\/\/(\s|$)/.test(right.written)),
    report: testFatalAt,
    message: PLAIN_TEXT,
  },
  {
    applies: (right) => comparesJson(right) && /[,|]/.test(right.written),
    report: warningAt,
    message: `The value is one plain text. For several values, write a list as in not in ["a", "b"]. ${QUOTE_IT}`,
  },
  {
    applies: ({ passesOnMismatch, written }) => passesOnMismatch && /[;,]$/.test(written),
    report: warningAt,
    message: `The final punctuation is read as part of the value. ${QUOTE_IT}`,
  },
  {
    applies: (right) => isPattern(right) && !right.syntax.includes("\0") && matchesEverything(right.check.expected),
    report: warningAt,
    message: "The pattern matches every text. Put ^ and $ around it, or remove its empty alternative",
  },
]

/** A quote is a legal character in a name, so `header 'Age' missing` would hold for every response. */
export const nameMistakes = (line: Line, subject: Subject): Findings =>
  "name" in subject && /^['`“‘[]|['`”’"]$|[;,:]$/.test(subject.name)
    ? [testFatalAt(line, `The punctuation is read as part of the name. Write the ${subject.kind}'s name without it`)]
    : []

const isImpossibleStatus = (right: RightSideText): boolean =>
  right.check.subject.kind === "status" &&
  right.check.subject.views === undefined &&
  isEquality(right.check) &&
  /^(\d\d?|\d{4,})$/.test(right.written)

const rightSideMistakes = (line: Line, right: RightSideText): Findings => {
  if (right.check.operator === "snapshot" && (right.passesOnMismatch || right.check.quantifier))
    return [fatalAt(line, "A snapshot holds one whole value, so it takes no not, each or any, and is no condition")]
  if (right.passesOnMismatch && isImpossibleStatus(right))
    return [testFatalAt(line, "No response has this status. Write three digits, or a class such as 4xx")]
  const isPlain = isPattern(right) ? !/^".*"$/s.test(right.syntax) : !isJson(right.check.expected)
  const rule = isPlain && right.syntax !== "" ? RULES.find(({ applies }) => applies(right)) : undefined
  return rule ? [rule.report(line, rule.message)] : []
}

/** `mainCheck` is absent for a capture. */
export const mistakesIn = (line: Line, conditions: ReadonlyArray<ParsedCheck>, mainCheck?: ParsedCheck): Findings =>
  flatMap(mainCheck ? [mainCheck, ...conditions] : conditions, (parsed) => {
    const [check, pieces] = parsed
    const right = {
      check,
      pieces,
      syntax: syntaxOf(pieces),
      written: syntaxOf(pieces, ({ kind }) => kind !== "template"),
      passesOnMismatch: parsed !== mainCheck || check.operator === "!=" || Boolean(check.negated || check.isOpposite),
      isConditional: conditions.length > 0,
    }
    return [...nameMistakes(line, check.subject), ...rightSideMistakes(line, right)]
  })

/** Splits a `.flow` file into statements. A statement is a line with its continuation lines and its leading keyword. */

import type { Source } from "../diagnostics/source.js"
import { textOf } from "../syntax/pieces.js"
import { cutComment } from "../syntax/tokens.js"
import { parseLine, type WrittenLine } from "../syntax/written.js"
import { typoCandidates } from "../text/suggest.js"

export const KEYWORDS = [
  "name",
  "tags",
  "rows",
  "helper",
  "keep-going",
  "set",
  "use",
  "finally",
  "assert",
  "capture",
  "warn",
  "retry",
  "repeat",
  "for",
  "if",
] as const

export type Keyword = (typeof KEYWORDS)[number]

const isKeyword = (word: string): word is Keyword => (KEYWORDS as ReadonlyArray<string>).includes(word)

export interface Statement {
  readonly firstWord: string
  /** A step has no keyword. */
  readonly keyword: Keyword | undefined
  /** The line with its keyword replaced by spaces, so that columns still match the file. */
  readonly line: WrittenLine
  /** The whole statement, without its comment. */
  readonly text: string
}

/**
 * A continuation backslash must stand alone, since an existing flow may end a value with a backslash, as in `DIR=C:\`.
 */
export const CONTINUES = /(?<=^|\s)\\\s*$/

const codeOf = (text: string): string => cutComment(text).code

export const writtenText = ({ pieces }: WrittenLine): string => textOf(pieces).trim()

/**
 * Joins continuation lines. The source is rewritten too, so that a finding shows the whole statement on its first
 * line.
 */
export const joinedLines = ({ name, lines }: Source): Array<WrittenLine> => {
  const shown = [...lines]
  const source = { name, lines: shown }
  const joined: Array<WrittenLine> = []
  for (let index = 0; index < lines.length; index++) {
    const first = index
    let text = lines[index] ?? ""
    while (CONTINUES.test(codeOf(text))) text = codeOf(text).replace(CONTINUES, "") + (lines[++index] ?? "").trimStart()
    shown[first] = text
    joined.push(parseLine(source, first + 1, text))
  }
  return joined.filter((line) => writtenText(line) !== "")
}

const firstWordOf = (text: string): string => /^\S*/.exec(text)?.[0] ?? ""

/** The keyword that a word is, or may be a typo of. */
export const nearestKeyword = (word: string): string | undefined =>
  /^[\w-]+$/.test(word) ? typoCandidates(word.toLowerCase(), KEYWORDS)[0] : undefined

/** The words that are read as a keyword, or as a typo of one, unless a file has that name. */
export const keywordLikeWords = (line: WrittenLine): Array<string> => {
  const text = writtenText(line)
  const first = firstWordOf(text)
  const words = ["finally", "for", "if"].includes(first) ? text.split(/\s+/) : [first]
  return words.filter(nearestKeyword)
}

/** A part of a line. Spaces replace the text before it, so that columns still match the file. */
export const partOf = ({ source, number }: WrittenLine, from: number, to?: number): WrittenLine =>
  parseLine(source, number, " ".repeat(from) + (source.lines[number - 1] ?? "").slice(from, to))

const OWN_LINE =
  /^\s*(assert|capture|finally|\S+\.ain|use \S+\.flow|retry \d+ every|repeat( \d+)? while|(for .* do|if .* then) (use \S+\.flow|\S+\.ain))(\s|$)/

/** These keywords accept any text, so a step or a check that a stray backslash joined to them would be silently lost. */
const TAKES_ANY_TEXT: ReadonlyArray<Keyword | undefined> = ["name", "tags", "assert", "warn", "retry", "repeat"]

export const swallowsNext = ({ keyword, line }: Statement, { lines }: Source): boolean =>
  TAKES_ANY_TEXT.includes(keyword) &&
  CONTINUES.test(codeOf(lines[line.number - 1] ?? "")) &&
  OWN_LINE.test(lines[line.number] ?? "")

/** `fileNames` holds the keywords that are also names of files beside the flow. Such a word is read as a template. */
export const statementOf = (line: WrittenLine, fileNames: ReadonlySet<string>): Statement => {
  const text = writtenText(line)
  const firstWord = firstWordOf(text)
  if (!isKeyword(firstWord) || fileNames.has(firstWord)) return { firstWord, keyword: undefined, line, text }
  const whole = line.source.lines[line.number - 1] ?? ""
  const end = whole.indexOf(firstWord, textOf(line.pieces).search(/\S/)) + firstWord.length
  return { firstWord, keyword: firstWord, line: partOf(line, end), text }
}

export const keywordOf = (line: WrittenLine): Keyword | undefined => statementOf(line, new Set()).keyword

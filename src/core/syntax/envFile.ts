/** Parses `.env` files. dotenv reads each assignment, and this module adds line numbers, warnings and ain's escapes. */

import { parse } from "dotenv"
import { type Checked, collect, refused } from "../diagnostics/checked.js"
import type { Finding } from "../diagnostics/finding.js"
import { warningOnLine } from "../diagnostics/finding.js"
import type { Source } from "../diagnostics/source.js"
import { hasRawBytes } from "../text/bytes.js"

export interface EnvAssignment {
  readonly name: string
  readonly value: string
  readonly line: number
  /** The warning is reported only if the variable is used. */
  readonly warning?: Finding | undefined
}

const BEFORE_VALUE = /^\s*(?:export\s+)?([\w.-]+)\s*(?:=|:(?=\s))\s*/
const BLANK_OR_COMMENT = /^\s*(#|$)/
const JSON_ESCAPE = /\\(?:[/bft]|u[\da-fA-F]{4})/g

/** dotenv would misread what follows `\\`, and does not decode `\"`. Their `\u` forms pass through it untouched. */
const withUnicodeEscapes = (text: string): string =>
  text.replace(/\\(["\\])/g, (_, char) => (char === '"' ? "\\u0022" : "\\u005c"))

/** The index of the line that ends a value whose quote opens at `column` of `lines[first]`. */
const closingLine = (lines: ReadonlyArray<string>, first: number, column: number): number | undefined => {
  const quote = lines[first]?.[column] ?? ""
  for (let index = first; index < lines.length; index++) {
    const line = (lines[index] ?? "").slice(index === first ? column + 1 : 0)
    const text = quote === '"' ? withUnicodeEscapes(line) : line
    const end = text.indexOf(quote)
    if (end >= 0) return BLANK_OR_COMMENT.test(text.slice(end + 1)) ? index : undefined
  }
  return undefined
}

/** `first` is the first character of the value as written. */
const readValue = (assignment: string, first: string): string | undefined => {
  const [value] = Object.values(parse(first === '"' ? withUnicodeEscapes(assignment) : assignment))
  if (first === '"') return value?.replace(JSON_ESCAPE, (code) => JSON.parse(`"${code}"`))
  // dotenv strips backticks as quotes, but in ain they are escapes and must stay.
  return first === "`" && assignment.includes(`\`${value}\``) ? `\`${value}\`` : value
}

interface ParsedAssignment extends Checked<EnvAssignment | undefined> {
  readonly lastIndex: number
}

const COMMENT_HINT = "Quote the value, and write `# or set Literal=true under [Config]"

/** The warnings show no context lines, since any line may hold a secret. */
const readAssignment = ({ name: file, lines }: Source, index: number): ParsedAssignment => {
  const line = lines[index] ?? ""
  const warning = (message: string): Finding => warningOnLine({ file, line: index + 1 }, message)
  const skipped = (why: string): ParsedAssignment => ({ ...refused(warning(`Skipped ${why}`)), lastIndex: index })
  const [before, name] = BEFORE_VALUE.exec(line) ?? []
  if (before === undefined || name === undefined) return skipped("a line that is not NAME=VALUE")

  const first = line.charAt(before.length)
  const isQuoted = first === '"' || first === "'"
  const closing = isQuoted ? closingLine(lines, index, before.length) : undefined
  const [code = "", comment] = line.slice(before.length).split("#", 2)
  // Quotes inside quotes, as in `"{"a":1}"`, are read as long as the last one closes the value.
  if (isQuoted && closing === undefined && !code.slice(1).trimEnd().replace(/\\./g, "x").endsWith(first)) {
    return skipped(`${name}, whose quote is not closed at the end of its value`)
  }
  const lastIndex = closing ?? index
  const value = readValue(lines.slice(index, lastIndex + 1).join("\n"), first)
  if (value === undefined) return skipped(`${name}, which cannot be read`)

  const isCut = closing === undefined && comment !== undefined && /\S$/.test(before + code) && !value.includes("#")
  return {
    value: {
      name,
      value,
      line: index + 1,
      warning: isCut ? warning(`A # cuts ${name} short. ${COMMENT_HINT}`) : undefined,
    },
    findings: hasRawBytes(value) ? [warning(`${name} holds bytes that are not UTF-8`)] : [],
    lastIndex,
  }
}

export const parseEnvFile = (source: Source): Checked<Array<EnvAssignment>> => {
  const results: Array<ParsedAssignment> = []
  for (let index = 0; index < source.lines.length; index++) {
    if (BLANK_OR_COMMENT.test(source.lines[index] ?? "")) continue
    const read = readAssignment(source, index)
    results.push(read)
    index = read.lastIndex
  }
  return collect(results)
}

/** The reverse of expansion: text written so that a template gives it back unchanged. */

import { bracketed, crowdedHeadingOf, intendedSection, isNewer } from "./headings.js"
import type { Pieces } from "./pieces.js"

/** Expands to nothing, and keeps what stands on either side of it from being read together or trimmed. */
const GUARD = "${:-}"

/** Escapes the symbols in a stretch of one line. */
export const escapeSymbols = (text: string): string =>
  // After a backslash, the backtick itself would be read as escaped.
  text.replace(/(\\?)(#|\$[{(])/g, (_, slash: string, symbol: string) => `${slash && slash + GUARD}\`${symbol}`)

/** Keeps a line whose symbols are escaped from being read as a heading, an escaped one or a misspelt one. */
export const escapeHeading = (line: string): string => {
  const pieces: Pieces = [{ kind: "template", text: line }]
  const found = bracketed(pieces)
  if (found === undefined && crowdedHeadingOf(pieces)) return GUARD + line
  if (found === undefined || intendedSection(found.word) === undefined) return line
  return found.section && !isNewer(found.section) && found.prefix === undefined ? line.replace("[", "`[") : GUARD + line
}

/** One word as the quoting rules read it back. Symbols are left to `escapeSymbols`. */
export const quoteWord = (word: string): string => {
  if (/^[^\s'"]+$/.test(word)) return word
  // A backslash before the closing quote would escape it, so the last ones stand outside.
  const end = word.length - (/(?<!\\)\\*$/.exec(word)?.[0].length ?? 0)
  const quote = word.includes("'") && !word.includes('"') ? '"' : "'"
  return `${quote}${word.slice(0, end).replaceAll(quote, `\\${quote}`)}${quote}${word.slice(end)}`
}

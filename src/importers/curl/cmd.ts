/** Splits a command as Windows does: first cmd's carets, then the program's own quoting. */

import { positionIn, UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { compact, type Text } from "../text.js"
import { afterCommand, type ShellCommand } from "./bash.js"

/**
 * cmd is recognised by its carets, a doubled quote inside JSON, or `%NAME%`. Text after a single quote may be bash's,
 * and does not count.
 */
export const isCmd = (command: string): boolean =>
  /^[^']*?(\s\^"|\s\^[ \t]*\r?\n|"\^|\^%\^|[{[]""\w|%(?![A-F]\d)[A-Z_]{3,}%)/.test(command) && !/\\\r?\n/.test(command)

/** `%C3%A5` and `%A9e%20` are encoded text, not variables. */
const VARIABLE = /%(?![A-F]\d|[\dA-F]{2}[a-z])([A-Za-z_]\w{2,})%/y

interface Unescaped {
  /** Each part is one character or one variable. */
  readonly parts: Text
  readonly end: number
}

const variableAt = (text: string, at: number): string | undefined => {
  VARIABLE.lastIndex = at
  return text[at] === "%" ? VARIABLE.exec(text)?.[1] : undefined
}

/** A caret at the end of a line joins the next line to it, and escapes that line's first character. */
const escapedByCaretAt = (text: string, at: number): number => at + (text[at + 1] === "\n" ? 2 : 1)

const removeCarets = (text: string): Unescaped => {
  const parts: Array<Text[number]> = []
  // Older versions of Chrome write carets inside plain quotes too, and mean them as escapes.
  const escapesEverywhere = /\^\\\^"|\^%\^/.test(text)
  let quoted = false
  let at = 0
  for (; at < text.length && text[at] !== "\n" && (quoted || !/[&|<>]/.test(text.charAt(at))); at++) {
    const variable = variableAt(text, at)
    if (variable !== undefined) {
      parts.push({ variable })
      at += variable.length + 1
    } else if (text[at] === "^" && (!quoted || escapesEverywhere)) {
      at = escapedByCaretAt(text, at)
      parts.push(text.charAt(at))
    } else {
      if (text[at] === '"') quoted = !quoted
      parts.push(text.charAt(at))
    }
  }
  return { parts, end: at }
}

/** One piece of a word, and the number of parts that it was read from. */
type Piece = readonly [text: Text[number], length: number]

/** Backslashes are special only before a quote. There each pair becomes one backslash, and an odd one escapes the quote. */
const backslashesAt = (parts: Text, at: number): Piece => {
  let count = 1
  while (parts[at + count] === "\\") count++
  if (parts[at + count] !== '"') return ["\\".repeat(count), count]
  const halved = "\\".repeat(count >> 1)
  return count % 2 ? [`${halved}"`, count + 1] : [halved, count]
}

/** Returns undefined at a quote that opens or closes. Inside quotes, a doubled quote is text. */
const pieceAt = (parts: Text, at: number, quoted: boolean): Piece | undefined => {
  const part = parts[at] ?? ""
  if (part === "\\") return backslashesAt(parts, at)
  if (part !== '"') return [part, 1]
  return quoted && parts[at + 1] === '"' ? ['"', 2] : undefined
}

/** Returns undefined if a quote is left open. */
const splitWords = (parts: Text): Array<Text> | undefined => {
  const words: Array<Array<Text[number]>> = [[]]
  let quoted = false
  for (let at = 0; at < parts.length; ) {
    const piece = pieceAt(parts, at, quoted)
    const [text, length] = piece ?? ["", 1]
    if (piece === undefined) quoted = !quoted
    const part = parts[at]
    if (!quoted && typeof part === "string" && /^\s?$/.test(part)) words.push([])
    else words.at(-1)?.push(text)
    at += length
  }
  return quoted ? undefined : words.filter((word) => word.length > 0).map(compact)
}

export const splitCmd = (source: string, start: number): ShellCommand => {
  const text = source
    .slice(start)
    .replace(/\r\n/g, "\n")
    .replace(/ \^[ \t]+\n/g, " ^\n")
  const { parts, end } = removeCarets(text)
  const words = splitWords(parts)
  if (words === undefined)
    throw new UnreadableSourceError(
      `a quote is still open at ${positionIn(source.slice(0, start) + text, start + end)}`,
    )
  return { words, losses: afterCommand(text.slice(end)) }
}

/** Helpers that prepare text for display. */
import { fromBytes, hasRawBytes, RAW_BYTE_BASE } from "./bytes.js"

const escapeCharacter = (char: string): string => {
  const code = char.charCodeAt(0) - (hasRawBytes(char) ? RAW_BYTE_BASE : 0)
  return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`
}

/** Escapes the characters that would control a terminal or break an XML report. Tabs and newlines stay. */
export const printable = (text: string): string =>
  // The second pattern is slow to compile, and most text does not need it.
  /[^ -~]/.test(text) ? text.replace(/[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu, escapeCharacter) : text

export const clip = (text: string, length: number): string =>
  text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}...`

/** Whether bytes that start like this would garble a terminal. A character cut off at the end is fine. */
export const looksBinary = (bytes: Uint8Array): boolean => {
  const start = bytes.subarray(0, 4096)
  if (start.includes(0)) return true
  // Text in a legacy code page has a few bytes that are not UTF-8, but no control characters.
  const nonText = fromBytes(start).match(/[^\P{Cc}\s\u{1b}]|\p{Cs}/gu) ?? []
  return nonText.some((char) => !hasRawBytes(char))
    ? nonText.length > start.length / 20
    : nonText.length > 3 + start.length / 3
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`

/** Shortens a name or an expression that a message quotes. */
export const excerpt = (text: string): string => clip(text, 80)

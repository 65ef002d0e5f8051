/** From the lines of `[Body]` to its text. Some media types need other line ends than the file has. */
import { type Line, syntaxOf, textOf, trimStart } from "../syntax/pieces.js"

export const URL_ENCODED = "application/x-www-form-urlencoded"

const isLineDelimited = (mediaType: string): boolean => /[/+-](nd-?json|jsonl|json-?lines)$/.test(mediaType)

export const isJsonType = (mediaType: string): boolean => /[/+]json$/.test(mediaType)

const breaksTouchAmpersands = (lines: ReadonlyArray<Line>): boolean =>
  lines.every(
    (line, index) =>
      index === 0 ||
      syntaxOf(lines[index - 1]?.pieces ?? []).endsWith("&") ||
      syntaxOf(trimStart(line.pieces)).startsWith("&"),
  )

/** Line breaks inside a literal value are data, and stay as they are. */
export const bodyText = (lines: ReadonlyArray<Line>, mediaType: string): string => {
  if (lines.length > 1 && (mediaType === URL_ENCODED || (mediaType === "" && breaksTouchAmpersands(lines)))) {
    return lines.map((line) => textOf(trimStart(line.pieces))).join("")
  }
  const text = lines.map((line) => textOf(line.pieces)).join(mediaType.startsWith("multipart/") ? "\r\n" : "\n")
  return isLineDelimited(mediaType) && !text.endsWith("\n") ? `${text}\n` : text
}

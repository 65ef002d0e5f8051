/** `[Body]`: the body as text. Some media types need other line ends than the file has. */

import { clean } from "../diagnostics/checked.js"
import { isLineDelimited, URL_ENCODED } from "../http/mediaType.js"
import { type Line, lineText } from "../syntax/line.js"
import { syntaxOf, textOf, trimStart } from "../syntax/pieces.js"
import type { Section } from "./section.js"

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
  const text = lines.map(lineText).join(mediaType.startsWith("multipart/") ? "\r\n" : "\n")
  return isLineDelimited(mediaType) && !text.endsWith("\n") ? `${text}\n` : text
}

export const body: Section<Line> = { merge: "overwrite", isBody: true, keepsLayout: true, parse: clean }

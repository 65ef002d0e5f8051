/** `[Headers]`: one `Name: value` a line. */

import { type Checked, clean, refused } from "../diagnostics/checked.js"
import { type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { isToken, unfitHeader, withoutIdleRemovals } from "../http/headers.js"
import type { Header } from "../http/request.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, isData, slice, syntaxOf, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import { type Entries, type Entry, eachLine, type Section, valuesIn } from "./section.js"

/** curl's own forms: `Name;` sends an empty header, and `@file` reads headers from a file. */
const isCurlForm = (line: string): boolean => line.startsWith("@") || (line.endsWith(";") && isToken(line.slice(0, -1)))

const parseHeader = (line: Line): Checked<Header | undefined> => {
  const text = textOf(line.pieces)
  const unfit = unfitHeader({ name: text, value: "" })
  if (unfit) return refused(fatalAt(line, `The header ${unfit}`))
  const colon = syntaxOf(line.pieces).indexOf(":", 1)
  const name = colon < 0 ? line.pieces : slice(line.pieces, 0, colon)
  if (colon < 0 && hasUnknown(name)) return clean(undefined)
  // Else data could choose the header, or make curl read a file.
  if (name.some((piece) => isData(piece) && (colon < 0 ? piece.text !== "" : /[:@]/.test(piece.text)))) {
    return refused(
      fatalAt(line, "A literal value cannot supply a header's colon or an @. Write the name and colon plainly"),
    )
  }
  if (colon < 0 || text.startsWith("@")) return clean({ name: text, value: "", verbatim: true })
  const value = { name: text.slice(0, colon), value: text.slice(colon + 1).trim() }
  if (isToken(value.name)) return clean(value)
  return { value, findings: [warningAt(line, `HTTP forbids the header name "${excerpt(value.name)}"`)] }
}

export const headers: Section<Entry<Header>> = { merge: "append", parse: eachLine(parseHeader) }

export const headersOf = (entries: Entries<Header> = []): Array<Header> => withoutIdleRemovals(valuesIn(entries))

/** curl takes a line with no colon, and then sends nothing for it. */
export const colonWarnings = (entries: Entries<Header> = []): Findings =>
  entries
    .filter(({ value }) => value.verbatim && !isCurlForm(value.name))
    .map(({ line }) => warningAt(line, "The header has no colon. Write Name: value"))

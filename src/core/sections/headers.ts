/** `[Headers]`: each line is `Name: value`. */

import { type Checked, clean, collect, refused } from "../diagnostics/checked.js"
import { type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import type { Source } from "../diagnostics/source.js"
import { hasHeader, headerProblem, isToken, withoutRedundantRemovals } from "../http/headers.js"
import type { Header } from "../http/request.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, isDataPiece, slice, syntaxOf, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import { type Section, type SectionEntries, type SectionEntry, valuesIn } from "./section.js"

/** curl's own forms: `Name;` sends an empty header, and `@file` reads headers from a file. */
const isCurlForm = (line: string): boolean => line.startsWith("@") || (line.endsWith(";") && isToken(line.slice(0, -1)))

const parseHeader = (line: Line): Checked<Header | undefined> => {
  const text = textOf(line.pieces)
  const problem = headerProblem({ name: text, value: "" })
  if (problem) return refused(fatalAt(line, `The header ${problem}`))
  const colon = syntaxOf(line.pieces).indexOf(":", 1)
  const name = colon < 0 ? line.pieces : slice(line.pieces, 0, colon)
  if (colon < 0 && hasUnknown(name)) return clean(undefined)
  // Otherwise a literal value could choose the header, or make curl read a file.
  if (name.some((piece) => isDataPiece(piece) && (colon < 0 ? piece.text !== "" : /[:@]/.test(piece.text)))) {
    return refused(
      fatalAt(line, "A literal value cannot supply a header's colon or an @. Write the name and colon plainly"),
    )
  }
  if (colon < 0 || text.startsWith("@")) return clean({ name: text, value: "", verbatim: true })
  const value = { name: text.slice(0, colon), value: text.slice(colon + 1).trim() }
  if (isToken(value.name)) return clean(value)
  return {
    value,
    findings: [warningAt(line, { message: `HTTP forbids the header name "${excerpt(value.name)}"`, word: value.name })],
  }
}

/** `set` replaces the earlier values of a name, and `unset` drops them. */
export interface HeaderEntry extends SectionEntry<Header> {
  readonly edit?: "set" | "unset"
}

const EDIT = /^(?:(set)\s+(?=[^\s:]+:)|(unset)\s+(?=[^\s:]+:?$))/i

const parseEntry = (line: Line): Checked<HeaderEntry | undefined> => {
  const [prefix = "", set, unset] = EDIT.exec(syntaxOf(line.pieces)) ?? []
  const pieces = slice(line.pieces, prefix.length)
  if (unset) return clean({ line, edit: "unset", value: { name: textOf(pieces).replace(/:$/, ""), value: "" } })
  const { value, findings } = parseHeader(set ? { ...line, pieces } : line)
  return { value: value && (set ? { line, value, edit: "set" } : { line, value }), findings }
}

export const headers: Section<HeaderEntry> = { merge: "append", parse: (lines) => collect(lines.map(parseEntry)) }

/** Returns the headers that no later `set` or `unset` line has replaced or removed. */
export const liveHeaders = (entries: ReadonlyArray<HeaderEntry> = []): SectionEntries<Header> => {
  let live: Array<HeaderEntry> = []
  for (const entry of entries) {
    if (entry.edit) live = live.filter(({ value }) => !hasHeader([value], entry.value.name))
    if (entry.edit !== "unset") live.push(entry)
  }
  return live
}

/** The lower-case names that a `set` or `unset` edits after `line`. `files` are in the order in which they merge. */
export const namesEditedAfter = (
  entries: ReadonlyArray<HeaderEntry> | undefined,
  line: Line | undefined,
  files: ReadonlyArray<{ readonly source: Source }>,
): Array<string> => {
  if (entries === undefined || line === undefined) return []
  const fileOf = ({ source }: Line): number => files.findLastIndex((file) => file.source === source)
  return entries
    .filter((entry) => entry.edit && (fileOf(entry.line) - fileOf(line) || entry.line.number - line.number) > 0)
    .map(({ value }) => value.name.toLowerCase())
}

export const headersOf = (entries: SectionEntries<Header> = []): Array<Header> =>
  withoutRedundantRemovals(valuesIn(liveHeaders(entries)))

/** curl accepts a header line with no colon, but sends nothing for it. */
export const colonWarnings = (entries: SectionEntries<Header> = []): Findings =>
  entries
    .filter(({ value }) => value.verbatim && !isCurlForm(value.name))
    .map(({ line }) => warningAt(line, "The header has no colon. Write Name: value"))

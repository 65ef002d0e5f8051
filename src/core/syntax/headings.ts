/** Classifies a line in brackets as a heading, an escaped heading or a misspelt heading. */

import { typoCandidates } from "../text/suggest.js"
import { isDataPiece, type Pieces, slice, textOf } from "./pieces.js"

export const SECTION_NAMES = [
  "Host",
  "Query",
  "Headers",
  "Method",
  "Body",
  "BodyFile",
  "Form",
  "Config",
  "Backend",
  "BackendOptions",
  "Assert",
  "Capture",
  "Include",
  "Vars",
  "Auth",
  "GraphQL",
  "Scripts",
  "Until",
  "Messages",
] as const

export type SectionName = (typeof SECTION_NAMES)[number]

/** Inside `[Body]`, the headings of the newer sections stay text, since an existing body may contain such a line. */
export const isNewerSection = (name: SectionName): boolean =>
  SECTION_NAMES.indexOf(name) > SECTION_NAMES.indexOf("Capture")

const byLowerCase = new Map(SECTION_NAMES.map((name) => [name.toLowerCase(), name]))

const BRACKETED = /^\s*(\\`|`|\\)?\[\s*([a-z][a-z _-]{0,30})\]\s*$/i

export interface Bracketed {
  /** The escape before the bracket. */
  readonly prefix: string | undefined
  readonly word: string
  readonly section: SectionName | undefined
}

export const bracketed = (pieces: Pieces): Bracketed | undefined => {
  const match = BRACKETED.exec(textOf(pieces))
  if (match === null || pieces.some(isDataPiece)) return undefined
  const word = (match[2] ?? "").trimEnd()
  return { prefix: match[1], word, section: byLowerCase.get(word.toLowerCase()) }
}

/** The section named by a line such as `[Method] POST`, which is not a heading because text follows the bracket. */
export const inlineHeadingOf = (pieces: Pieces): SectionName | undefined => {
  const [first] = pieces
  const word = first && !isDataPiece(first) ? /^\s*\[\s*([a-z]{4,14})\s*\]/i.exec(first.text)?.[1] : undefined
  return word === undefined ? undefined : byLowerCase.get(word.toLowerCase())
}

/** Each escape of a heading loses its first character: a backtick, or the backslash of `\[` and of `` \` ``. */
export const unescapeHeading = (pieces: Pieces): Pieces => {
  const at = textOf(pieces).search(/\S/)
  return [...slice(pieces, 0, at), ...slice(pieces, at + 1)]
}

/** The section that a misspelt heading most likely means. */
export const intendedSection = (word: string): SectionName | undefined =>
  byLowerCase.get(typoCandidates(word.toLowerCase(), byLowerCase.keys())[0] ?? "")

/** A stretch of a line, and what may stand in it. Completion, hover and definition all start from one. */
import type { Span } from "../../core/diagnostics/source.js"

export interface Offer {
  readonly label: string
  readonly kind: "word" | "variable" | "file" | "folder" | "field"
  /** What is written, if not the label. */
  readonly text?: string
  /** Markdown. */
  readonly help?: string | undefined
  readonly detail?: string
  /** What it replaces, if not the whole slot. */
  readonly span?: Span
}

export type Want =
  | { readonly kind: "words"; readonly offers: ReadonlyArray<Offer> }
  /** With no endings, any file. In a flow, a name is a word that may need quotes. */
  | { readonly kind: "file"; readonly endings: ReadonlyArray<string>; readonly isWord?: boolean }
  | { readonly kind: "variable" | "fake" }
  | ContractWant

export type ContractWant =
  | { readonly kind: "path" | "query" | "header" | "responseHeader" }
  /** `parent` is the JSONPath before the slot's dot. */
  | { readonly kind: "field"; readonly parent: string }

export interface Slot extends Span {
  readonly wants: ReadonlyArray<Want>
}

/** A line less its comment, and an offset in it. */
export interface Cursor {
  readonly code: string
  readonly at: number
}

export const wordsOf = <Name extends string>(
  names: ReadonlyArray<Name>,
  help?: Readonly<Record<Name, string>>,
  adorn: (name: Name) => Partial<Offer> = () => ({}),
): Want => ({
  kind: "words",
  offers: names.map((name) => ({ label: name, kind: "word", help: help?.[name], ...adorn(name) })),
})

/** The run of such characters that the cursor touches, from `start` on. */
export const runAt = ({ code, at }: Cursor, character: RegExp, start = 0): Span => {
  let from = at
  let to = at
  while (from > start && character.test(code.charAt(from - 1))) from--
  while (to < code.length && character.test(code.charAt(to))) to++
  return { from, to }
}

/** All from `start` on, less the spaces around it. */
export const restFrom = ({ code, at }: Cursor, start: number): Span => {
  const spaces = code.slice(start).search(/\S|$/)
  return { from: Math.min(at, start + spaces), to: Math.max(at, code.trimEnd().length) }
}

const NAME_CHARACTER = /[\w.-]/

/** The name before the `=` of an assignment that starts at `start`. */
export const assignedName = (cursor: Cursor, start: number): Slot | undefined =>
  /^\s*[\w.-]*$/.test(cursor.code.slice(start, cursor.at))
    ? { ...runAt(cursor, NAME_CHARACTER, start), wants: [{ kind: "variable" }] }
    : undefined

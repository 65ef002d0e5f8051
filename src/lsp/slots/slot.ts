/**
 * A slot is a span of a line, with the syntax that is expected there.
 * Completion, hover and definition all start from a slot.
 */
import type { Span } from "../../core/diagnostics/source.js"

export interface CompletionCandidate {
  readonly label: string
  readonly kind: "word" | "variable" | "file" | "folder" | "field"
  /** The text to insert. The default is the label. */
  readonly text?: string
  /** The documentation, in Markdown. */
  readonly help?: string | undefined
  readonly detail?: string
  /** The span to replace. The default is the whole slot. */
  readonly span?: Span
}

export type ExpectedSyntax =
  | { readonly kind: "words"; readonly candidates: ReadonlyArray<CompletionCandidate> }
  /** An empty `extensions` allows any file. `isWord` is set in a flow, where a path is one word and may need quotes. */
  | { readonly kind: "file"; readonly extensions: ReadonlyArray<string>; readonly isWord?: boolean }
  | { readonly kind: "variable" | "fake" }
  | ExpectedContractItem

export type ExpectedContractItem =
  | { readonly kind: "path" | "query" | "header" | "responseHeader" }
  /** `parent` is the JSONPath before the slot's dot. */
  | { readonly kind: "field"; readonly parent: string }

export interface Slot extends Span {
  readonly expects: ReadonlyArray<ExpectedSyntax>
}

/** A line without its comment, and the cursor's offset in it. */
export interface Cursor {
  readonly code: string
  readonly at: number
}

export const expectWords = <Name extends string>(
  names: ReadonlyArray<Name>,
  help?: Readonly<Record<Name, string>>,
  overrides: (name: Name) => Partial<CompletionCandidate> = () => ({}),
): ExpectedSyntax => ({
  kind: "words",
  candidates: names.map((name) => ({ label: name, kind: "word", help: help?.[name], ...overrides(name) })),
})

/** Returns the run of matching characters around the cursor. The run begins no earlier than `start`. */
export const runAtCursor = ({ code, at }: Cursor, character: RegExp, start = 0): Span => {
  let from = at
  let to = at
  while (from > start && character.test(code.charAt(from - 1))) from--
  while (to < code.length && character.test(code.charAt(to))) to++
  return { from, to }
}

/** Returns the rest of the line from `start`, without the spaces around it. */
export const restFrom = ({ code, at }: Cursor, start: number): Span => {
  const spaces = code.slice(start).search(/\S|$/)
  return { from: Math.min(at, start + spaces), to: Math.max(at, code.trimEnd().length) }
}

/** Returns the slot of the name before the `=`, in an assignment that starts at `start`. */
export const assignedNameSlot = (cursor: Cursor, start: number): Slot | undefined =>
  /^\s*[\w.-]*$/.test(cursor.code.slice(start, cursor.at))
    ? { ...runAtCursor(cursor, /[\w.-]/, start), expects: [{ kind: "variable" }] }
    : undefined

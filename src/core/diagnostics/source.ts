/** Files, and places in them. */
import { splitLines } from "../text/file.js"

export interface Source {
  readonly name: string
  readonly lines: ReadonlyArray<string>
}

export interface Place {
  readonly source: Source
  /** Counted from 1. */
  readonly number: number
}

/** A stretch of one line, in UTF-16 units from its start. `to` is just past its end. */
export interface Span {
  readonly from: number
  readonly to: number
}

export const sourceOf = (name: string, text: string): Source => ({ name, lines: splitLines(text) })

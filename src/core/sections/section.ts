/** What a row of the table of sections must say. */

import { type Checked, collect } from "../diagnostics/checked.js"
import type { Line } from "../syntax/line.js"

export interface Section<Item> {
  /** What a later file's lines do to an earlier file's. */
  readonly merge: "append" | "overwrite"
  /** A kind of body, which displaces the other kinds. */
  readonly isBody?: boolean
  readonly isOneLine?: boolean
  readonly mayBeEmpty?: boolean
  /** Its lines keep their indentation, and the blank lines between them stay. */
  readonly keepsLayout?: boolean
  readonly parse: (lines: ReadonlyArray<Line>) => Checked<ReadonlyArray<Item>>
}

/** What one line said, and the line that said it. */
export interface Entry<A> {
  readonly value: A
  readonly line: Line
}

export type Entries<A> = ReadonlyArray<Entry<A>>

export const valuesIn = <A>(entries: Entries<A> = []): Array<A> => entries.map((entry) => entry.value)

/** Parses a section line by line. A line that gives no value is left out. */
export const eachLine =
  <A>(parse: (line: Line) => Checked<A | undefined>) =>
  (lines: ReadonlyArray<Line>): Checked<Entries<A>> =>
    collect(
      lines.map((line) => {
        const { value, findings } = parse(line)
        return { value: value === undefined ? undefined : { value, line }, findings }
      }),
    )

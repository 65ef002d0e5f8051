/** Warns of rows whose columns no step reads. */

import { type Findings, warningAt } from "../diagnostics/finding.js"
import type { WrittenLine } from "../syntax/written.js"
import type { Table } from "./rows.js"

interface WithRows {
  readonly rows?: WrittenLine | undefined
  readonly table: Table | undefined
}

/** Rows that reach no template would all test the same thing. `named` are the variables that the steps name. */
export const columnWarnings = ({ rows, table }: WithRows, named: ReadonlySet<string>): Findings => {
  const columns = table?.columns.filter((name) => name !== "") ?? []
  const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "")
  const slips = columns.flatMap((column) => {
    const meant = named.has(column)
      ? undefined
      : [...named].find((name) => bare(name) === bare(column) && !columns.includes(name))
    return meant === undefined ? [] : [`The column ${column} does not set \${${meant}}, since the names differ`]
  })
  const messages =
    slips.length > 0 || columns.some((column) => named.has(column)) ? slips : ["No step names any column of these rows"]
  return rows ? messages.map((message) => warningAt(rows, message)) : []
}

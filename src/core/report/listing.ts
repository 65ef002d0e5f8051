/** The rows of `ain ls`. */

import { quoteFileName } from "../syntax/listingRow.js"
import { printable } from "../text/display.js"
import { alignColumns } from "./columns.js"

export interface ListedTemplate {
  readonly file: string
  /** `?` if a variable with no value supplies the method. */
  readonly method: string
  readonly path: string
  readonly missing: ReadonlyArray<string>
}

const oneLine = (text: string): string => printable(text.replace(/[\t\n]/g, " "))

const columnsOf = ({ file, method, path, missing }: ListedTemplate): Array<string> => [
  quoteFileName(file),
  ...[method, path, missing.join(" ")].map(oneLine),
]

export const tabSeparatedRows = (templates: ReadonlyArray<ListedTemplate>): Array<string> =>
  templates.map((template) => columnsOf(template).join("\t"))

/** One long name must not push every other row off the screen. */
const MAX_COLUMN_WIDTH = 40

export const alignedRows = (templates: ReadonlyArray<ListedTemplate>): Array<string> =>
  alignColumns(templates.map(columnsOf), MAX_COLUMN_WIDTH)

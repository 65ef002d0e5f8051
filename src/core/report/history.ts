/** The list that `ain history` prints. */

import * as Either from "effect/Either"
import { splitUrl } from "../http/url.js"
import { clip, printable } from "../text/display.js"
import { alignColumns } from "./columns.js"
import { sizeText } from "./units.js"

export interface HistoryRow {
  readonly time: number
  readonly profile: string | undefined
  readonly method: string
  readonly url: string
  readonly status: number | undefined
  readonly size: number | undefined
  /** Says why the body was not recorded whole. */
  readonly note: string | undefined
}

const localTime = (time: number): string => {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000)
  return shifted.toJSON()?.slice(0, 19).replace("T", " ") ?? "-"
}

const MAX_PATH_LENGTH = 60

const cellsOf = ({ time, profile, method, url, status, size, note }: HistoryRow, isAligned: boolean): Array<string> => {
  const { path, query } = splitUrl(url)
  const target = (path || "/") + query
  return [
    localTime(time),
    profile ?? "-",
    method,
    isAligned ? clip(target, MAX_PATH_LENGTH) : target,
    String(status ?? "-"),
    isAligned && size !== undefined ? sizeText(size) : String(size ?? "-"),
    ...(note ? [note] : []),
  ]
}

/** The columns are aligned for a person, and separated by tabs for a program. */
export const renderHistory = (rows: ReadonlyArray<Either.Either<HistoryRow, string>>, isAligned: boolean): string => {
  const table = rows.map((row, index) => [
    String(index + 1),
    ...(Either.isRight(row) ? cellsOf(row.right, isAligned).map(printable) : [`(${row.left})`]),
  ])
  const lines = isAligned ? alignColumns(table) : table.map((cells) => cells.join("\t"))
  return lines.map((line) => `${line}\n`).join("")
}

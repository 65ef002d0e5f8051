/** Formats a response's status, and the line that sums up a call on a terminal. */

import type { Colors } from "../diagnostics/render.js"
import type { ResponseHead } from "../http/head.js"
import { clip, printable } from "../text/display.js"
import { SEPARATOR, sizeText, timeText } from "./units.js"

/** HTTP/2 sends no reason phrase, so the common phrases are listed here. */
const REASONS: Readonly<Record<number, string>> = Object.fromEntries(
  `101 Switching Protocols,200 OK,201 Created,202 Accepted,204 No Content,206 Partial Content,301 Moved Permanently,302 Found,
  303 See Other,304 Not Modified,307 Temporary Redirect,308 Permanent Redirect,400 Bad Request,401 Unauthorized,403 Forbidden,
  404 Not Found,405 Method Not Allowed,409 Conflict,410 Gone,413 Content Too Large,415 Unsupported Media Type,
  422 Unprocessable Content,429 Too Many Requests,500 Internal Server Error,501 Not Implemented,502 Bad Gateway,
  503 Service Unavailable,504 Gateway Timeout`
    .split(/,\s*/)
    .map((entry) => [entry.slice(0, 3), entry.slice(4)]),
)

export const reasonOf = ({ status, statusLine = "" }: ResponseHead): string =>
  statusLine.replace(/^\S+ +\d+ */, "").trim() || (REASONS[status] ?? "")

/** The status and its reason phrase, such as `201 Created`. */
export const statusText = (head: ResponseHead): string =>
  `${head.status} ${printable(clip(reasonOf(head), 40))}`.trimEnd()

/** The facts that the status line shows about a finished call. */
export interface CallSummary {
  readonly head: ResponseHead
  readonly durationMs: number
  readonly size: number
}

export const statusLineOf = ({ head, durationMs, size }: CallSummary, colors: Colors, profile?: string): string => {
  const line = [
    statusText(head),
    timeText(durationMs),
    sizeText(size),
    ...(profile === undefined ? [] : [profile]),
  ].join(SEPARATOR)
  return `${head.status >= 400 ? colors.red(line) : colors.dim(line)}\n`
}

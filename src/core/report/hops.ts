/** An exchange as text, for `--verbose` and for a step that failed. */

import type { Colors } from "../diagnostics/render.js"
import type { Hop, SentRequest } from "../http/exchange.js"
import type { ResponseHead } from "../http/head.js"
import { isRemoval } from "../http/headers.js"
import type { Header } from "../http/request.js"
import { clip, printable } from "../text/display.js"
import { splitLines } from "../text/file.js"
import { bodyPreview, type Mask, PREVIEW_LENGTH, textPreview } from "../values/mask.js"
import { messageLines } from "./messages.js"
import { reasonOf } from "./statusLine.js"
import { SEPARATOR } from "./units.js"

/** A request or a response that is ready to display: masked, clipped and printable. */
export interface ShownMessage {
  readonly first: string
  readonly headers: ReadonlyArray<string>
  /** The start of the body. */
  readonly body: string
}

export interface ShownHop extends Pick<Hop, "attempt" | "times" | "failure"> {
  readonly request: ShownMessage
  readonly response: ShownMessage | undefined
  readonly status: number | undefined
  /** A line for each of the latest messages, if the body was read as messages. */
  readonly messages?: ReadonlyArray<string>
}

const headerLines = (headers: ReadonlyArray<Header>, mask: Mask): Array<string> =>
  headers.map(({ name, value, verbatim }) => textPreview(verbatim ? name : `${name}: ${value}`, mask))

export const shownRequest = ({ method, url, headers, body = [] }: SentRequest, mask: Mask): ShownMessage => {
  const parts = body
    .slice(0, 20)
    .map((part) => (part instanceof Uint8Array ? bodyPreview(part, mask) : textPreview(`(file ${part.path})`, mask)))
  return {
    first: textPreview(`${method} ${url}`, mask),
    headers: headerLines(
      headers.filter((header) => !isRemoval(header)),
      mask,
    ),
    body: clip(parts.join(""), 2 * PREVIEW_LENGTH).trimEnd(),
  }
}

export const shownResponse = (head: ResponseHead, mask: Mask, body = ""): ShownMessage => ({
  first: textPreview(
    `${/^HTTP\S*/.exec(head.statusLine ?? "")?.[0] ?? "HTTP"} ${head.status} ${reasonOf(head)}`.trimEnd(),
    mask,
  ),
  headers: headerLines(head.headers, mask),
  body,
})

export const shownHop = ({ attempt, request, response, failure, times, messages }: Hop, mask: Mask): ShownHop => ({
  attempt,
  times,
  failure: failure && textPreview(failure, mask),
  request: shownRequest(request, mask),
  response: response && shownResponse(response, mask),
  status: response?.status,
  ...(messages && { messages: messageLines(messages(), mask) }),
})

export const messageText = ({ first, headers, body }: ShownMessage): string =>
  [first, ...headers, "", body].join("\n").trimEnd()

const colorHeader = (line: string, colors: Colors): string => line.replace(/^[^\s:]+(?=:)/, colors.cyan)

const colorStatus = (line: string, status: number, colors: Colors): string => {
  if (status >= 400) return colors.bold(colors.red(line))
  return colors.bold(status >= 300 ? colors.yellow(line) : colors.green(line))
}

/** Colours the heads that a backend prints. */
export const colorHeads = (heads: string, colors: Colors): string =>
  splitLines(heads)
    .map((raw) => {
      const line = printable(raw)
      const status = /^HTTP\/[\d.]+ (\d{3})/.exec(line)?.[1]
      return status === undefined ? colorHeader(line, colors) : colorStatus(line, Number(status), colors)
    })
    .join("\n")

const prefixLines = (mark: string, first: string, { headers, body }: ShownMessage, colors: Colors): string =>
  [first, ...headers.map((line) => colorHeader(line, colors)), ...(body === "" ? [] : ["", ...body.split("\n")])]
    .map((line) => `${colors.dim(mark)}${line && ` ${line}`}\n`)
    .join("")

/** Renders the request and the response's head. `isNewTry` is true when a retry starts with this hop. */
export const renderHopHead = (
  { attempt, request, response, status = 0 }: ShownHop,
  isNewTry: boolean,
  colors: Colors,
): string =>
  (isNewTry ? `${colors.yellow(`Try ${attempt}`)}\n` : "") +
  prefixLines(">", colors.bold(request.first), request, colors) +
  (response ? `\n${prefixLines("<", colorStatus(response.first, status, colors), response, colors)}` : "")

export const PHASES = [
  ["lookupMs", "lookup"],
  ["connectMs", "connect"],
  ["tlsMs", "TLS"],
  ["firstByteMs", "first byte"],
  ["totalMs", "total"],
] as const

/**
 * Each time is measured from the start of the hop. The unit is printed once, so that all five times fit in 80 columns.
 */
export const renderHopEnd = ({ times, failure }: ShownHop, colors: Colors): string => {
  const phases = PHASES.flatMap(([key, name]) => {
    const ms = times[key]
    return ms === undefined ? [] : `${name} ${ms < 9.95 ? ms.toFixed(1) : Math.round(ms)}`
  })
  return `${failure === undefined ? "" : `${colors.red(`! ${failure}`)}\n`}${colors.dim(`* ${phases.join(SEPARATOR)} ms`)}\n`
}

export const renderHops = (hops: ReadonlyArray<ShownHop>, colors: Colors): string =>
  hops
    .map(
      (hop, index) =>
        renderHopHead(hop, hop.attempt > (hops[index - 1]?.attempt ?? 1), colors) +
        (hop.messages ?? []).map((line) => `${colors.dim(line)}\n`).join("") +
        renderHopEnd(hop, colors),
    )
    .join("\n")

/** Renders what scripts printed. The lines are masked already. */
export const renderLogs = (logs: ReadonlyArray<string>, colors: Colors): string =>
  logs
    .flatMap(splitLines)
    .map((line) => `${colors.dim("console:")} ${line}\n`)
    .join("")

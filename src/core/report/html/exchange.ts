/** The requests and responses of a step. */
import { PHASES, type ShownHop, type ShownMessage } from "../hops.js"
import { SEPARATOR, timeText } from "../units.js"
import { bodyHtml } from "./body.js"
import type { SizeLimits } from "./budget.js"
import { escapeAndClip } from "./escape.js"
import { clippedCount } from "./markup.js"

const NO_BREAK_SPACE = "\u00a0"

const messageHtml = (message: ShownMessage, limits: SizeLimits): string =>
  [
    `<pre><b>${escapeAndClip(message.first, limits.line)}</b>`,
    message.headers.length === 0
      ? ""
      : `\n<span class="dim">${escapeAndClip(message.headers.join("\n"), limits.block)}</span>`,
    message.body === "" ? "" : `\n\n${bodyHtml(message, limits)}`,
    "</pre>",
  ].join("")

/** The last messages are kept, because a stream fails at its end. */
const streamHtml = (lines: ReadonlyArray<string>, limits: SizeLimits): string => {
  if (lines.length === 0) return ""
  const dropped = Math.max(0, lines.length - limits.items)
  const visible = lines.slice(dropped).map((line) => escapeAndClip(line, limits.line))
  return `<h4>Messages</h4>${clippedCount(dropped, "earlier message")}<pre>${visible.join("\n")}</pre>`
}

const hopHtml = (
  { attempt, request, response, failure, times, messages = [] }: ShownHop,
  isRetried: boolean,
  limits: SizeLimits,
): string => {
  const phases = PHASES.flatMap(([key, name]) => {
    const ms = times[key]
    return ms === undefined ? [] : [`${name} ${timeText(ms)}`.replaceAll(" ", NO_BREAK_SPACE)]
  })
  const responseHtml = response && messageHtml(messages.length > 0 ? { ...response, body: "" } : response, limits)
  return [
    `<div class="hop"><p>${isRetried ? `<b>Try ${attempt}</b> ` : ""}${phases.join(SEPARATOR)}</p>`,
    `<div><h4>Request</h4>${messageHtml(request, limits)}</div>`,
    `<div><h4>Response</h4>${responseHtml ?? "<pre>None came.</pre>"}`,
    streamHtml(messages, limits),
    failure === undefined ? "" : `<pre class="bad">${escapeAndClip(failure, limits.line)}</pre>`,
    "</div></div>",
  ].join("")
}

/** The last hops are kept, because the checks ran against the final response. */
export const exchangeHtml = (hops: ReadonlyArray<ShownHop>, limits: SizeLimits): string => {
  if (hops.length === 0) return ""
  const dropped = Math.max(0, hops.length - limits.hops)
  const isRetried = hops.some((hop) => hop.attempt > 1)
  const visible = hops.slice(dropped).map((hop) => hopHtml(hop, isRetried, limits))
  return `<h3>Exchange</h3>${clippedCount(dropped, visible.length > 0 ? "earlier request" : "request")}${visible.join("")}`
}

/** The requests and responses of a step. */
import { PHASES, type ShownHop, type ShownMessage } from "../hops.js"
import { SEPARATOR, timeText } from "../units.js"
import type { Room } from "./budget.js"
import { shown } from "./escape.js"
import { leftOut } from "./markup.js"

const NO_BREAK_SPACE = "\u00a0"

const messageHtml = ({ first, headers, body }: ShownMessage, room: Room): string =>
  [
    `<pre><b>${shown(first, room.line)}</b>`,
    headers.length === 0 ? "" : `\n<span class="dim">${shown(headers.join("\n"), room.block)}</span>`,
    body === "" ? "" : `\n\n${shown(body, room.block)}`,
    "</pre>",
  ].join("")

const hopHtml = ({ attempt, request, response, failure, times }: ShownHop, isRetried: boolean, room: Room): string => {
  const phases = PHASES.flatMap(([key, name]) => {
    const ms = times[key]
    return ms === undefined ? [] : [`${name} ${timeText(ms)}`.replaceAll(" ", NO_BREAK_SPACE)]
  })
  return [
    `<div class="hop"><p>${isRetried ? `<b>Try ${attempt}</b> ` : ""}${phases.join(SEPARATOR)}</p>`,
    `<div><h4>Request</h4>${messageHtml(request, room)}</div>`,
    `<div><h4>Response</h4>${response ? messageHtml(response, room) : "<pre>None came.</pre>"}`,
    failure === undefined ? "" : `<pre class="bad">${shown(failure, room.line)}</pre>`,
    "</div></div>",
  ].join("")
}

/** The last hops are the ones kept, since the checks looked at the last. */
export const exchangeHtml = (hops: ReadonlyArray<ShownHop>, room: Room): string => {
  if (hops.length === 0) return ""
  const dropped = Math.max(0, hops.length - room.hops)
  const isRetried = hops.some((hop) => hop.attempt > 1)
  const kept = hops.slice(dropped).map((hop) => hopHtml(hop, isRetried, room))
  return `<h3>Exchange</h3>${leftOut(dropped, kept.length > 0 ? "earlier request" : "request")}${kept.join("")}`
}

/** Small pieces of HTML that several parts of the page share. */

import type { Finding, Findings } from "../../diagnostics/finding.js"
import { renderFindings } from "../../diagnostics/render.js"
import { plural } from "../../text/display.js"
import type { StepReport } from "../report.js"
import { timeText } from "../units.js"
import type { Room } from "./budget.js"
import { clipMark, shown } from "./escape.js"

export const countText = (count: number): string => count.toLocaleString("en-US")

/** Steps are timed in whole milliseconds, so a decimal would claim too much. */
export const durationText = (ms: number): string => (ms < 10 ? `${Math.round(ms)} ms` : timeText(ms))

export const leftOut = (count: number, noun: string): string =>
  count > 0 ? clipMark(`${plural(count, noun)} clipped`) : ""

/** A sign as well as a colour, for those who cannot tell red from green. */
export const sign = (outcome: StepReport["outcome"]): string =>
  `<b class="sign" role="img" aria-label="${outcome}"></b>`

/** A message may end with all that a program printed, so it is cut before the work of rendering it. */
const findingHtml = (finding: Finding, room: Room): string => {
  const message = finding.message.slice(0, 2 * room.block)
  return `<pre>${shown(renderFindings([{ ...finding, message }]).trimEnd(), room.block)}</pre>`
}

export const findingsHtml = (findings: Findings, noun: string, room: Room): string => {
  const kept = findings.slice(0, room.items).map((finding) => findingHtml(finding, room))
  return kept.join("") + leftOut(findings.length - kept.length, noun)
}

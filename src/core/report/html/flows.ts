/** The list of flows, fitted to a size. */

import { plural } from "../../text/display.js"
import { type FlowReport, flowTitle } from "../report.js"
import { fit, type Part, type Room } from "./budget.js"
import { shown } from "./escape.js"
import { durationText, findingsHtml, leftOut, sign } from "./markup.js"
import { stepHtml } from "./step.js"

/** What the timeline links to. Both are places in the lists of the page. */
export const stepId = (flow: number, step: number): string => `s${flow}-${step}`

/** These stay in the least room, so that a large run can still be filtered by tag. */
const LEAST_TAGS = 4

const headHtml = (flow: FlowReport, room: Room): string => {
  const { passed, tags = [], warnings, steps, durationMs } = flow
  const outcome = passed ? "passed" : "failed"
  const tagCount = Math.max(LEAST_TAGS, room.items)
  return [
    `<details class="flow ${outcome}"${passed ? "" : " open"}><summary>${sign(outcome)}`,
    `<span>${shown(flowTitle(flow), room.line)} `,
    ...tags.slice(0, tagCount).map((tag) => `<small class="tag">${shown(tag, room.line)}</small> `),
    leftOut(tags.length - tagCount, "tag"),
    warnings.length > 0 ? `<small class="tag warn">${plural(warnings.length, "warning")}</small>` : "",
    `</span> <small>${plural(steps.length, "step")}</small> <time>${durationText(durationMs)}</time></summary>`,
    warnings.length > 0 ? `<div class="warnings">${findingsHtml(warnings, "warning", room)}</div>` : "",
  ].join("")
}

const partsOf = (flow: FlowReport, flowAt: number): Array<Part> => [
  { isFailure: !flow.passed, render: (room) => headHtml(flow, room) },
  ...flow.steps.map(
    (step, stepAt): Part => ({
      isFailure: step.outcome === "failed",
      render: (room) => stepHtml(step, stepId(flowAt, stepAt), room),
    }),
  ),
]

const END = "</details>\n"

export const flowsHtml = (flows: ReadonlyArray<FlowReport>, bytes: number): string => {
  const groups = flows.map(partsOf)
  const fitted = fit(groups.flat(), bytes - flows.length * END.length)
  return groups.map((parts) => parts.map((part) => fitted.get(part)).join("") + END).join("")
}

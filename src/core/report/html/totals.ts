/** The top of the page: how the run ended, and its totals. */

import { plural } from "../../text/display.js"
import { countSteps, type TestReport } from "../report.js"
import { SEPARATOR } from "../units.js"
import { escapeAndClip } from "./escape.js"
import { countText, durationText } from "./markup.js"

export const outcomeText = ({ passed, stopped }: TestReport): string => {
  if (stopped !== undefined) return "Stopped early"
  return passed ? "Passed" : "Failed"
}

const stoppedHtml = ({ stopped, notRun = 0 }: TestReport): string => {
  if (stopped === undefined) return ""
  const why = stopped === "bailed" ? "The run bailed at its first failed flow." : "The run was interrupted."
  const rest = notRun > 0 ? ` ${plural(notRun, "flow")} never started.` : ""
  return `<p id="stopped"><b>${why}${rest}</b> The totals cover only what ran.</p>`
}

const countHtml = (count: number, outcome: string): string =>
  `<span class="${count > 0 ? outcome : "dim"}"><b>${countText(count)}</b> ${outcome}</span>`

const card = (name: string, html: string): string => `<div><dt>${name}</dt><dd>${html}</dd></div>`

const NAME_BYTES = 200

/** Names the run's project, profile and date. */
const contextHtml = ({ flows }: TestReport, date: Date | undefined): string => {
  const details = flows.flatMap(({ steps }) => steps.flatMap(({ detail }) => detail ?? []))
  const named = (key: "project" | "profile"): string => {
    const names = [...new Set(details.flatMap((detail) => detail[key] ?? []))].join(", ")
    return names && `${key} ${escapeAndClip(names, NAME_BYTES)}`
  }
  const time = date && `${date.toISOString().slice(0, 16).replace("T", " ")} UTC`
  return ["ain test", named("project"), named("profile"), time].filter(Boolean).join(SEPARATOR)
}

export const totalsHtml = (report: TestReport, date: Date | undefined): string => {
  const { flows, passed, durationMs, seed } = report
  const passedCount = flows.filter((flow) => flow.passed).length
  const steps = (["failed", "passed", "skipped"] as const).map((outcome) =>
    countHtml(countSteps(flows, outcome), outcome),
  )
  return [
    `<header><h1 class="${passed ? "passed" : "failed"}">${outcomeText(report)} <small>${contextHtml(report, date)}</small></h1>`,
    stoppedHtml(report),
    '<dl id="totals">',
    card("Flows", `${countHtml(flows.length - passedCount, "failed")} ${countHtml(passedCount, "passed")}`),
    card("Steps", steps.join(" ")),
    card("Time", `<b>${durationText(durationMs)}</b>`),
    seed === undefined ? "" : card("To repeat its random values", `<code>--seed ${seed}</code>`),
    "</dl></header>",
  ].join("")
}

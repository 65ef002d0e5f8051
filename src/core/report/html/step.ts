/** One step of a flow: its summary line, and the details that open under it. */
import { type StepCheck, type StepReport, stepLocation } from "../report.js"
import type { SizeLimits } from "./budget.js"
import { escapeAndClip, isClipped } from "./escape.js"
import { exchangeHtml } from "./exchange.js"
import { failureHtml } from "./failure.js"
import { clippedCount, durationText, outcomeIcon } from "./markup.js"

const checkHtml = ({ source, value }: StepCheck, limits: SizeLimits): string =>
  [
    `<li class="passed">${outcomeIcon("passed")}${escapeAndClip(source, limits.line)}`,
    value === undefined ? "" : `<span class="value">${escapeAndClip(value, limits.line)}</span>`,
    "</li>",
  ].join("")

/** A failed check is counted here, but shown only in the failure. */
const checksHtml = (checks: ReadonlyArray<StepCheck>, limits: SizeLimits): string => {
  if (checks.length === 0) return ""
  const passed = checks.filter((check) => check.passed)
  const rows = passed.slice(0, limits.items).map((check) => checkHtml(check, limits))
  const list = rows.length > 0 ? `<ul>${rows.join("")}</ul>` : ""
  return `<h3>Checks: ${passed.length} of ${checks.length} passed</h3>${list}${clippedCount(passed.length - rows.length, "check")}`
}

/** A command is shown whole or not at all, since a part of one must not be run. */
const commandHtml = (command: string | undefined, limits: SizeLimits): string => {
  if (command === undefined) return ""
  const html = escapeAndClip(command, limits.block)
  return isClipped(html)
    ? clippedCount(1, "command")
    : `<div class="command"><h3>Command <button hidden>Copy</button></h3><pre>${html}</pre></div>`
}

const detailsHtml = ({ outcome, failure, detail, logs }: StepReport, limits: SizeLimits): string => {
  const html = [
    failure ? failureHtml(failure, limits) : "",
    checksHtml(detail?.checks ?? [], limits),
    logs ? `<h3>Console</h3><pre>${escapeAndClip(logs.join("\n"), limits.block)}</pre>` : "",
    exchangeHtml(detail?.exchange ?? [], limits),
    commandHtml(detail?.command, limits),
  ].join("")
  return html || `<p class="dim">${outcome === "skipped" ? "This step did not run." : "No details were recorded."}</p>`
}

const factsHtml = ({ outcome, status, durationMs }: StepReport): string =>
  outcome === "skipped"
    ? "<small>skipped</small>"
    : `<code>${status ?? "no response"}</code> <time>${durationText(durationMs)}</time>`

export const stepHtml = (step: StepReport, id: string, limits: SizeLimits): string => {
  const { name, text, outcome } = step
  const template = name === undefined ? "" : `: ${escapeAndClip(text, limits.line)}`
  return [
    `<details class="step ${outcome}" id="${id}"${outcome === "failed" ? " open" : ""}><summary>${outcomeIcon(outcome)}`,
    `<span>${escapeAndClip(name ?? text, limits.line)} <small>${escapeAndClip(stepLocation(step), limits.line)}${template}</small></span> `,
    `${factsHtml(step)}</summary><div>${detailsHtml(step, limits)}</div></details>`,
  ].join("")
}

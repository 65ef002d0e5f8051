/** One step: a row that opens onto its failure, its checks and its exchange. */
import type { Miss } from "../../expect/expectation.js"
import { type StepCheck, type StepFailure, type StepReport, stepPlace } from "../report.js"
import type { Room } from "./budget.js"
import { shown } from "./escape.js"
import { exchangeHtml } from "./exchange.js"
import { durationText, findingsHtml, leftOut, sign } from "./markup.js"

const missHtml = ({ kind, file, line, source, expected, actual }: Miss, room: Room): string =>
  [
    `<div class="miss"><code>${shown(source, room.line)}</code> `,
    `<small>${kind === "capture" ? "Capture" : "Assertion"} on line ${line} of ${shown(file, room.line)}</small>`,
    `<dl><dt>Expected</dt><dd>${shown(expected, room.block)}</dd>`,
    `<dt>Actual</dt><dd>${shown(actual, room.block)}</dd></dl></div>`,
  ].join("")

/** Its `request` and `response` are left alone: the exchange has the same, and is always masked. */
const failureHtml = ({ message, misses, findings }: StepFailure, room: Room): string =>
  [
    `<div class="failure"><p>${shown(message, room.block)}</p>`,
    ...misses.slice(0, room.items).map((miss) => missHtml(miss, room)),
    leftOut(misses.length - room.items, "failed check"),
    findingsHtml(findings, "error", room),
    "</div>",
  ].join("")

/** They stay in the order written, and those that passed are the first to go. */
const checksHtml = (checks: ReadonlyArray<StepCheck>, room: Room): string => {
  if (checks.length === 0) return ""
  const failed = checks.filter((check) => !check.passed)
  const passed = checks.filter((check) => check.passed)
  const kept = [...failed, ...passed].slice(0, room.items).sort((a, b) => checks.indexOf(a) - checks.indexOf(b))
  const rows = kept.map((check) => {
    const outcome = check.passed ? "passed" : "failed"
    return `<li class="${outcome}">${sign(outcome)}${shown(check.source, room.line)}</li>`
  })
  const list = rows.length > 0 ? `<ul>${rows.join("")}</ul>` : ""
  return `<h3>Checks: ${passed.length} of ${checks.length} passed</h3>${list}${leftOut(checks.length - kept.length, "check")}`
}

const bodyHtml = ({ outcome, failure, detail }: StepReport, room: Room): string => {
  const html = [
    failure ? failureHtml(failure, room) : "",
    checksHtml(detail?.checks ?? [], room),
    exchangeHtml(detail?.exchange ?? [], room),
  ].join("")
  return html || `<p class="dim">${outcome === "skipped" ? "This step did not run." : "No details were recorded."}</p>`
}

const factsHtml = ({ outcome, status, durationMs }: StepReport): string =>
  outcome === "skipped"
    ? "<small>skipped</small>"
    : `<code>${status ?? "no response"}</code> <time>${durationText(durationMs)}</time>`

export const stepHtml = (step: StepReport, id: string, room: Room): string => {
  const { name, text, outcome } = step
  const template = name === undefined ? "" : `: ${shown(text, room.line)}`
  return [
    `<details class="step ${outcome}" id="${id}"${outcome === "failed" ? " open" : ""}><summary>${sign(outcome)}`,
    `<span>${shown(name ?? text, room.line)} <small>${shown(stepPlace(step), room.line)}${template}</small></span> `,
    `${factsHtml(step)}</summary><div>${bodyHtml(step, room)}</div></details>`,
  ].join("")
}

/** A test run as text. */

import { type Colors, renderFindings } from "../diagnostics/render.js"
import { plural, printable } from "../text/display.js"
import { renderHops } from "./hops.js"
import { renderMisses } from "./misses.js"
import { countSteps, type FlowReport, type StepFailure, type StepReport, type TestReport } from "./report.js"
import { SEPARATOR } from "./units.js"

const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ")

export const renderFailure = ({ message, misses, findings, request, response }: StepFailure, colors: Colors): string =>
  [
    renderMisses(misses, colors) || renderFindings(findings, colors) || `${colors.red(message)}\n`,
    ...(request === undefined ? [] : [`${colors.bold("Request")}\n${indent(request)}\n`]),
    ...(response === undefined ? [] : [`${colors.bold("Response")}\n${indent(response)}\n`]),
  ].join("\n")

const verboseStep = ({ line, text, outcome, status, durationMs, hops = [] }: StepReport, colors: Colors): string => {
  const paint = { passed: colors.green, failed: colors.red, skipped: colors.yellow }[outcome]
  const facts = outcome === "skipped" ? [] : [status ?? "no response", `${durationMs} ms`]
  const title = `${colors.bold(`Line ${line}:`)} ${printable(text)}\n${paint([outcome, ...facts].join(SEPARATOR))}\n`
  return `${title}${indent(renderHops(hops, colors))}\n`
}

export const renderFlow = (flow: FlowReport, colors: Colors, isVerbose = false): string => {
  const label = flow.passed ? colors.green("PASS") : colors.red("FAIL")
  const steps = isVerbose ? indent(flow.steps.map((step) => verboseStep(step, colors)).join("")) : ""
  const title = `${label} ${printable(flow.file)} ${colors.dim(`(${plural(flow.steps.length, "step")}, ${flow.durationMs} ms)`)}\n${steps}`
  const failed = flow.steps.find((step) => step.failure)
  if (failed?.failure === undefined) return title
  const skipped = countSteps([flow], "skipped")
  const details = [
    `${colors.bold(`Line ${failed.line}:`)} ${printable(failed.text)}\n`,
    renderFailure(failed.failure, colors),
    ...(skipped > 0 ? [colors.yellow(`Skipped the ${skipped === 1 ? "step" : `${skipped} steps`} after it\n`)] : []),
  ]
  return `${title}${indent(details.join("\n"))}\n`
}

export const renderSummary = ({ flows, passed, durationMs, seed }: TestReport, colors: Colors): string => {
  const good = flows.filter((flow) => flow.passed).length
  const steps = (["passed", "failed", "skipped"] as const).map((outcome) => `${countSteps(flows, outcome)} ${outcome}`)
  const text = `Flows: ${good} passed, ${flows.length - good} failed. Steps: ${steps.join(", ")}. Time: ${durationMs} ms`
  return `\n${(passed ? colors.green : colors.red)(text)}\n${passed || seed === undefined ? "" : `To repeat its random values, add --seed ${seed}\n`}`
}

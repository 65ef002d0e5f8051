/** A test run as text. */

import { type Colors, renderFindings } from "../diagnostics/render.js"
import { plural, printable } from "../text/display.js"
import { renderHops, renderLogs } from "./hops.js"
import { renderMisses } from "./misses.js"
import {
  countSteps,
  type FlowReport,
  flowTitle,
  type StepFailure,
  type StepReport,
  stepLocation,
  type TestReport,
} from "./report.js"
import { SEPARATOR } from "./units.js"

const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ")

export const renderFailure = (
  { message, position, misses, findings, request, response }: StepFailure,
  colors: Colors,
): string =>
  [
    ...(position !== undefined && misses.length + findings.length > 0 ? [`${colors.red(position)}\n`] : []),
    renderMisses(misses, colors) || renderFindings(findings, colors) || `${colors.red(message)}\n`,
    ...(request === undefined ? [] : [`${colors.bold("Request")}\n${indent(request)}\n`]),
    ...(response === undefined ? [] : [`${colors.bold("Response")}\n${indent(response)}\n`]),
  ].join("\n")

const stepHeading = (step: StepReport, colors: Colors): string => {
  const text = step.name === undefined ? step.text : `${step.name} (${step.text})`
  return `${colors.bold(`${printable(stepLocation(step))}:`)} ${printable(text)}\n`
}

/** Removes the request and the response's head from a failure, because the hops already show them. */
const withoutHeads = (failure: StepFailure): StepFailure => ({
  ...failure,
  request: undefined,
  response: failure.response?.split("\n\n").slice(1).join("\n\n") || undefined,
})

const verboseStep = (step: StepReport, colors: Colors): string => {
  const { outcome, status, durationMs, hops = [], unmaskedFailure, failure: masked, runs = 1 } = step
  const failure = unmaskedFailure ?? masked
  const paint = { passed: colors.green, failed: colors.red, skipped: colors.yellow }[outcome]
  const facts =
    outcome === "skipped" ? [] : [status ?? "no response", ...(runs > 1 ? [`${runs} runs`] : []), `${durationMs} ms`]
  const parts = [
    renderHops(hops, colors),
    renderLogs(step.logs ?? [], colors),
    failure ? renderFailure(withoutHeads(failure), colors) : "",
  ]
  const body = parts.filter((part) => part !== "").join("\n")
  return `${stepHeading(step, colors)}${paint([outcome, ...facts].join(SEPARATOR))}\n${indent(body)}\n`
}

const renderFailures = (flow: FlowReport, colors: Colors): string => {
  const failures = flow.steps.flatMap((step) =>
    step.failure
      ? [`${stepHeading(step, colors)}\n${renderFailure(step.unmaskedFailure ?? step.failure, colors)}`]
      : [],
  )
  if (failures.length === 0) return ""
  const skipped = countSteps([flow], "skipped")
  const followOneFailure = failures.length === 1 && flow.steps.at(-skipped - 1)?.failure
  const which = followOneFailure
    ? `the ${skipped === 1 ? "step" : `${skipped} steps`} after it`
    : plural(skipped, "step")
  return `${[...failures, ...(skipped > 0 ? [colors.yellow(`Skipped ${which}\n`)] : [])].join("\n")}\n`
}

export const renderFlow = (flow: FlowReport, colors: Colors, isVerbose = false): string => {
  const label = flow.passed ? colors.green("PASS") : colors.red("FAIL")
  const skipped = flow.passed ? countSteps([flow], "skipped") : 0
  const facts = [
    plural(flow.steps.length, "step"),
    ...(skipped > 0 ? [`${skipped} skipped`] : []),
    ...(flow.warnings.length > 0 ? [plural(flow.warnings.length, "warning")] : []),
    `${flow.durationMs} ms`,
  ]
  const steps = isVerbose ? flow.steps.map((step) => verboseStep(step, colors)).join("") : renderFailures(flow, colors)
  return `${label} ${printable(flowTitle(flow))} ${colors.dim(`(${facts.join(", ")})`)}\n${indent(steps)}`
}

/** The reason that a run ended early, or undefined if it completed. */
export const stoppedText = ({ stopped, notRun = 0 }: TestReport): string | undefined => {
  const cause = stopped === "bailed" ? "stopped at its first failed flow" : "was interrupted"
  return stopped && `The run ${cause}${notRun > 0 ? `, and ${plural(notRun, "flow")} did not start` : ""}`
}

export const renderSummary = (report: TestReport, colors: Colors): string => {
  const { flows, passed, durationMs, seed } = report
  const passedCount = flows.filter((flow) => flow.passed).length
  const steps = (["passed", "failed", "skipped"] as const).map((outcome) => `${countSteps(flows, outcome)} ${outcome}`)
  const totals = `Flows: ${passedCount} passed, ${flows.length - passedCount} failed. Steps: ${steps.join(", ")}. Time: ${durationMs} ms`
  const lines = [
    (passed ? colors.green : colors.red)(totals),
    passed && flows.length === 0
      ? "This shard has no flow, since there are fewer flows than shards"
      : stoppedText(report),
    passed || seed === undefined ? undefined : `To repeat its random values, add --seed ${seed}`,
  ]
  return `\n${lines.filter((line) => line !== undefined).join("\n")}\n`
}

/** A test run as text, as JUnit XML and as JSON. */

import { type Colors, noColors, renderFindings } from "../diagnostics/render.js"
import { plural, printable } from "../text/bytes.js"
import { renderMisses } from "./misses.js"
import { countSteps, type FlowReport, type StepFailure, type StepReport, type TestReport } from "./report.js"

const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ")

const renderFailure = ({ message, misses, findings, request, response }: StepFailure, colors: Colors): string =>
  [
    renderMisses(misses, colors) || renderFindings(findings, colors) || `${colors.red(message)}\n`,
    ...(request === undefined ? [] : [`${colors.bold("Request")}\n${indent(request)}\n`]),
    ...(response === undefined ? [] : [`${colors.bold("Response")}\n${indent(response)}\n`]),
  ].join("\n")

export const renderFlow = (flow: FlowReport, colors: Colors): string => {
  const label = flow.passed ? colors.green("PASS") : colors.red("FAIL")
  const title = `${label} ${printable(flow.file)} ${colors.dim(`(${plural(flow.steps.length, "step")}, ${flow.durationMs} ms)`)}\n`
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

export const renderSummary = ({ flows, passed, durationMs }: TestReport, colors: Colors): string => {
  const good = flows.filter((flow) => flow.passed).length
  const steps = (["passed", "failed", "skipped"] as const).map((outcome) => `${countSteps(flows, outcome)} ${outcome}`)
  const text = `Flows: ${good} passed, ${flows.length - good} failed. Steps: ${steps.join(", ")}. Time: ${durationMs} ms`
  return `\n${(passed ? colors.green : colors.red)(text)}\n`
}

const xml = (text: string): string => printable(text).replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`)

const seconds = (ms: number): string => (ms / 1000).toFixed(3)

const totals = (flows: ReadonlyArray<FlowReport>, ms: number): string =>
  [
    `tests="${flows.reduce((count, flow) => count + flow.steps.length, 0)}"`,
    `failures="${countSteps(flows, "failed")}" errors="0" skipped="${countSteps(flows, "skipped")}"`,
    `time="${seconds(ms)}"`,
  ].join(" ")

const testCase = (file: string, { line, text, outcome, durationMs, failure }: StepReport): string => {
  const start = `    <testcase classname="${xml(file)}" name="${xml(`line ${line}: ${text}`)}" time="${seconds(durationMs)}"`
  if (failure === undefined) return outcome === "skipped" ? `${start}><skipped/></testcase>` : `${start}/>`
  return `${start}><failure message="${xml(failure.message)}">${xml(renderFailure(failure, noColors))}</failure></testcase>`
}

/** A test run as JUnit XML: a suite for each flow, and a case for each step. */
export const renderJUnit = ({ flows, durationMs }: TestReport): string =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="ain" ${totals(flows, durationMs)}>`,
    ...flows.flatMap((flow) => [
      `  <testsuite name="${xml(flow.file)}" ${totals([flow], flow.durationMs)}>`,
      ...flow.steps.map((step) => testCase(flow.file, step)),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n")

/** Strict parsers refuse the lone surrogates that stand for bytes that are not UTF-8. */
export const renderJson = (report: TestReport): string =>
  `${JSON.stringify(report, (_, value: unknown) => (typeof value === "string" ? printable(value) : value), 2)}\n`

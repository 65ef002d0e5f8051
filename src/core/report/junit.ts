/** A test run as JUnit XML. */

import { noColors, renderFindings } from "../diagnostics/render.js"
import { printable } from "../text/display.js"
import { shortfallOf } from "./coverage.js"
import {
  countSteps,
  type FlowReport,
  failedStep,
  flowTitle,
  type StepReport,
  stepLocation,
  type TestReport,
} from "./report.js"
import { renderFailure, stoppedText } from "./text.js"

const escapeXml = (text: string): string => printable(text).replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`)

const seconds = (ms: number): string => (ms / 1000).toFixed(3)

/** Jenkins' xUnit schema allows only these attributes on `testsuites`. */
const totals = (flows: ReadonlyArray<FlowReport>, ms: number): string =>
  [
    `tests="${flows.reduce((count, flow) => count + flow.steps.length, 0)}"`,
    `failures="${countSteps(flows, "failed")}" errors="0"`,
    `time="${seconds(ms)}"`,
  ].join(" ")

/** GitLab keeps only one case of each name, so a repeated name gets a number. */
const uniqueTitles = (steps: ReadonlyArray<StepReport>): Array<string> => {
  const titles = steps.map((step) => step.name ?? `${stepLocation(step).replace("Line", "line")}: ${step.text}`)
  const written = new Set(titles)
  const counts = new Map<string, number>()
  return titles.map((title) => {
    let count = (counts.get(title) ?? 0) + 1
    while (count > 1 && written.has(`${title} (${count})`)) count++
    counts.set(title, count)
    return count === 1 ? title : `${title} (${count})`
  })
}

const testCase = (file: string, title: string, { outcome, durationMs, failure }: StepReport): string => {
  const start = `    <testcase classname="${escapeXml(file)}" name="${escapeXml(title)}" time="${seconds(durationMs)}"`
  if (failure === undefined) return outcome === "skipped" ? `${start}><skipped/></testcase>` : `${start}/>`
  return `${start}><failure message="${escapeXml(failure.message)}">${escapeXml(renderFailure(failure, noColors))}</failure></testcase>`
}

/** JUnit XML cannot express a failure of the whole run, so such a failure becomes one more failed test case. */
const runFailure = (name: string, message: string): FlowReport => ({
  file: "ain test",
  passed: false,
  durationMs: 0,
  warnings: [],
  steps: [{ ...failedStep(0, "", { message, misses: [], findings: [] }), name }],
})

/** A test run as JUnit XML: a suite for each flow, and a case for each step. */
export const renderJUnit = (report: TestReport): string => {
  const shortfall = shortfallOf(report.coverage)
  const flows = [
    ...report.flows,
    ...(report.stopped === "interrupted" ? [runFailure("The run ends", stoppedText(report) ?? "")] : []),
    ...(shortfall === undefined ? [] : [runFailure("Coverage", shortfall)]),
  ]
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="ain" ${totals(flows, report.durationMs)}>`,
    ...flows.flatMap((flow) => [
      `  <testsuite name="${escapeXml(flowTitle(flow))}" ${totals([flow], flow.durationMs)} skipped="${countSteps([flow], "skipped")}">`,
      ...uniqueTitles(flow.steps).map((title, at) => testCase(flowTitle(flow), title, flow.steps[at] as StepReport)),
      ...(flow.warnings.length > 0 ? [`    <system-err>${escapeXml(renderFindings(flow.warnings))}</system-err>`] : []),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n")
}

/** A test run as JUnit XML. */

import { noColors, renderFindings } from "../diagnostics/render.js"
import { printable } from "../text/display.js"
import { shortfallOf } from "./coverage.js"
import { countSteps, type FlowReport, flowTitle, type StepReport, stepPlace, type TestReport } from "./report.js"
import { renderFailure, stoppedText } from "./text.js"

const xml = (text: string): string => printable(text).replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`)

const seconds = (ms: number): string => (ms / 1000).toFixed(3)

/** Jenkins' xUnit schema allows only these on `testsuites`. */
const totals = (flows: ReadonlyArray<FlowReport>, ms: number): string =>
  [
    `tests="${flows.reduce((count, flow) => count + flow.steps.length, 0)}"`,
    `failures="${countSteps(flows, "failed")}" errors="0"`,
    `time="${seconds(ms)}"`,
  ].join(" ")

const testCase = (file: string, step: StepReport): string => {
  const { name, text, outcome, durationMs, failure } = step
  const title = name ?? `${stepPlace(step).replace("Line", "line")}: ${text}`
  const start = `    <testcase classname="${xml(file)}" name="${xml(title)}" time="${seconds(durationMs)}"`
  if (failure === undefined) return outcome === "skipped" ? `${start}><skipped/></testcase>` : `${start}/>`
  return `${start}><failure message="${xml(failure.message)}">${xml(renderFailure(failure, noColors))}</failure></testcase>`
}

/** The format has no word for a fault of the whole run, so that is one more failed case. */
const runFault = (name: string, message: string): FlowReport => ({
  file: "ain test",
  passed: false,
  durationMs: 0,
  warnings: [],
  steps: [
    {
      line: 0,
      text: "",
      name,
      outcome: "failed",
      durationMs: 0,
      failure: { message, misses: [], findings: [] },
    },
  ],
})

/** A test run as JUnit XML: a suite for each flow, and a case for each step. */
export const renderJUnit = (report: TestReport): string => {
  const shortfall = shortfallOf(report.coverage)
  const flows = [
    ...report.flows,
    ...(report.stopped === "interrupted" ? [runFault("The run ends", stoppedText(report) ?? "")] : []),
    ...(shortfall === undefined ? [] : [runFault("Coverage", shortfall)]),
  ]
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="ain" ${totals(flows, report.durationMs)}>`,
    ...flows.flatMap((flow) => [
      `  <testsuite name="${xml(flowTitle(flow))}" ${totals([flow], flow.durationMs)} skipped="${countSteps([flow], "skipped")}">`,
      ...flow.steps.map((step) => testCase(flowTitle(flow), step)),
      ...(flow.warnings.length > 0 ? [`    <system-err>${xml(renderFindings(flow.warnings))}</system-err>`] : []),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n")
}

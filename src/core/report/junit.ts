/** A test run as JUnit XML. */

import { noColors } from "../diagnostics/render.js"
import { printable } from "../text/display.js"
import { countSteps, type FlowReport, type StepReport, type TestReport } from "./report.js"
import { renderFailure } from "./text.js"

const xml = (text: string): string => printable(text).replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`)

const seconds = (ms: number): string => (ms / 1000).toFixed(3)

/** Jenkins' xUnit schema allows only these on `testsuites`. */
const totals = (flows: ReadonlyArray<FlowReport>, ms: number): string =>
  [
    `tests="${flows.reduce((count, flow) => count + flow.steps.length, 0)}"`,
    `failures="${countSteps(flows, "failed")}" errors="0"`,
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
      `  <testsuite name="${xml(flow.file)}" ${totals([flow], flow.durationMs)} skipped="${countSteps([flow], "skipped")}">`,
      ...flow.steps.map((step) => testCase(flow.file, step)),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n")

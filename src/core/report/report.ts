/** The outcome of a test run, as data. All its text has had credentials masked. */

import type { Finding } from "../diagnostics/finding.js"
import type { Miss } from "../expect/expectation.js"
import type { ShownHop } from "./hops.js"

/** Why a step failed. */
export interface StepFailure {
  /** The cause in one line. */
  readonly message: string
  readonly misses: ReadonlyArray<Miss>
  /** The fatals, if its templates had any. */
  readonly findings: ReadonlyArray<Finding>
  /** The request, and the start of the response, as text. */
  readonly request?: string | undefined
  readonly response?: string | undefined
}

/** One line of a flow. */
export interface StepReport {
  readonly line: number
  readonly text: string
  readonly outcome: "passed" | "failed" | "skipped"
  readonly durationMs: number
  /** The HTTP status, if a response came. */
  readonly status?: number | undefined
  readonly failure?: StepFailure | undefined
  /** What was sent and what came, if the run was `verbose`. */
  readonly hops?: ReadonlyArray<ShownHop>
}

/** One flow. */
export interface FlowReport {
  readonly file: string
  readonly passed: boolean
  readonly durationMs: number
  readonly steps: ReadonlyArray<StepReport>
  readonly warnings: ReadonlyArray<Finding>
}

/** A whole run, with its flows in the order in which they were found. */
export interface TestReport {
  readonly passed: boolean
  readonly durationMs: number
  readonly flows: ReadonlyArray<FlowReport>
  /** What repeats its random values, if it used any. */
  readonly seed?: number
}

export const countSteps = (flows: ReadonlyArray<FlowReport>, outcome: StepReport["outcome"]): number =>
  flows.reduce((count, flow) => count + flow.steps.filter((step) => step.outcome === outcome).length, 0)

/** The outcome of a test run, as data. All its text has had credentials masked. */

import type { Coverage } from "../contract/coverage.js"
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

/** One line of `[Assert]` or `[Capture]`, and whether it held. */
export interface StepCheck {
  readonly source: string
  readonly passed: boolean
}

/** All of a step that ran, for a reader who opens it. Its secrets are masked whatever the run was told. */
export interface StepDetail {
  /** From the start of the run. */
  readonly startMs: number
  readonly checks: ReadonlyArray<StepCheck>
  /** The last response has the start of its body. */
  readonly exchange: ReadonlyArray<ShownHop>
}

/** One step of a flow. */
export interface StepReport {
  /** The flow that it is written in, if `use` brought it. */
  readonly file?: string
  readonly line: number
  readonly text: string
  readonly name?: string
  readonly outcome: "passed" | "failed" | "skipped"
  readonly durationMs: number
  /** The HTTP status, if a response came. */
  readonly status?: number | undefined
  readonly failure?: StepFailure | undefined
  /** What was sent and what came, if the run was `verbose`. */
  readonly hops?: ReadonlyArray<ShownHop>
  /** Present if the run was asked for `details`. */
  readonly detail?: StepDetail
}

/** One flow, or one row of a flow that has rows. */
export interface FlowReport {
  readonly file: string
  readonly name?: string
  readonly tags?: ReadonlyArray<string>
  /** Counted from 1. */
  readonly row?: number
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
  /** Present if a step had a `Contract=`, or a minimum was set. */
  readonly coverage?: Coverage
  /** Why it ended early, if it did. It has then not passed. */
  readonly stopped?: "interrupted" | "bailed"
  /** How many flows never started because of that. */
  readonly notRun?: number
}

export const flowTitle = ({ file, name, row }: FlowReport): string =>
  `${name === undefined ? file : `${name} (${file})`}${row === undefined ? "" : `, row ${row}`}`

/** Where a step is written, as in "Line 3" or "Line 3 of sign-up.flow". */
export const stepPlace = ({ file, line }: StepReport): string =>
  `Line ${line}${file === undefined ? "" : ` of ${file}`}`

export const countSteps = (flows: ReadonlyArray<FlowReport>, outcome: StepReport["outcome"]): number =>
  flows.reduce((count, flow) => count + flow.steps.filter((step) => step.outcome === outcome).length, 0)

/** The outcome of a test run, as data. All its text has had credentials masked. */

import type { Coverage } from "../contract/coverage.js"
import type { Finding } from "../diagnostics/finding.js"
import type { Miss } from "../expect/expectation.js"
import type { ShownHop } from "./hops.js"

/** Why a step failed. */
export interface StepFailure {
  /** The cause in one line. */
  readonly message: string
  /** How far the step's loops had come, as in "Failed in round 3, after 2 tries". `message` starts with it too. */
  readonly position?: string
  readonly misses: ReadonlyArray<Miss>
  /** The fatal findings in the step's templates, if there were any. */
  readonly findings: ReadonlyArray<Finding>
  /** The request, and the start of the response, as text. */
  readonly request?: string | undefined
  readonly response?: string | undefined
}

/** One line of `[Assert]` or `[Capture]`, or one test of a script, and whether it held. */
export interface StepCheck {
  readonly source: string
  readonly passed: boolean
  /** What a check that passed found, or what a capture took. */
  readonly value?: string
}

/** The details of a step that ran, for the HTML report. Secrets are masked even with `--show-secrets`. */
export interface StepDetail {
  /** The step's start time, measured from the start of the run. */
  readonly startMs: number
  readonly checks: ReadonlyArray<StepCheck>
  /** The step's hops. The last response includes the start of its body. */
  readonly exchange: ReadonlyArray<ShownHop>
  /** The call as `--share` prints it. */
  readonly command?: string | undefined
  /** The name of the project's folder. */
  readonly project?: string | undefined
  readonly profile?: string | undefined
}

/** One step of a flow. */
export interface StepReport {
  /** The flow file that contains the step, if `use` brought the step in. */
  readonly file?: string
  readonly line: number
  readonly text: string
  readonly name?: string
  readonly outcome: "passed" | "failed" | "skipped"
  readonly durationMs: number
  /** The HTTP status, if a response came. */
  readonly status?: number | undefined
  readonly failure?: StepFailure | undefined
  /** The same failure with no mask, if the run had `showSecrets`. No report file holds it. */
  readonly unmaskedFailure?: StepFailure
  /** How often a step with `for`, `if`, `repeat` or `retry` ran. Its other members are of its first failure or its last run. */
  readonly runs?: number
  /** The requests and responses, if the run was `verbose`. */
  readonly hops?: ReadonlyArray<ShownHop>
  /** What the step's scripts printed, if the run was `verbose` or was asked for `details`. */
  readonly logs?: ReadonlyArray<string>
  /** The step's details, if the run was asked for `details`. */
  readonly detail?: StepDetail
}

/** One flow, or one row of a flow that has rows. */
export interface FlowReport {
  readonly file: string
  readonly name?: string
  readonly tags?: ReadonlyArray<string>
  /** The row's number, counted from 1. */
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
  /** The seed that repeats the run's random values, if the run used any. */
  readonly seed?: number
  /** The contract coverage, if a step had a `Contract=` or a minimum was set. */
  readonly coverage?: Coverage
  /** The reason that the run ended early. A run that ended early has not passed. */
  readonly stopped?: "interrupted" | "bailed"
  /** The number of flows that never started because the run ended early. */
  readonly notRun?: number
}

/** Every report shows a failure as a step's, so a failure of a flow or of the run becomes one more step. */
export const failedStep = (line: number, text: string, failure: StepFailure): StepReport => ({
  line,
  text,
  outcome: "failed",
  durationMs: 0,
  failure,
})

export const flowTitle = ({ file, name, row }: FlowReport): string =>
  `${name === undefined ? file : `${name} (${file})`}${row === undefined ? "" : `, row ${row}`}`

/** Where a step is written, as in "Line 3" or "Line 3 of sign-up.flow". */
export const stepLocation = ({ file, line }: StepReport): string =>
  `Line ${line}${file === undefined ? "" : ` of ${file}`}`

export const countSteps = (flows: ReadonlyArray<FlowReport>, outcome: StepReport["outcome"]): number =>
  flows.reduce((count, flow) => count + flow.steps.filter((step) => step.outcome === outcome).length, 0)

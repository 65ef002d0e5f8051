/** Runs one action of a flow, and records its result. */

import * as Effect from "effect/Effect"
import { logsOf, type ScriptsResult } from "../../core/call/scripts.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import { clean } from "../../core/diagnostics/checked.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import type { Finding, Findings } from "../../core/diagnostics/finding.js"
import { distinct, isFatal, warningAt } from "../../core/diagnostics/finding.js"
import { isUnsetVariable } from "../../core/expand/variables.js"
import { nameIn } from "../../core/flow/arguments.js"
import type { Action } from "../../core/flow/parse.js"
import type { StepResult } from "../../core/report/failure.js"
import type { ActionResult } from "../../core/report/steps.js"
import { detailOf } from "../../core/report/steps.js"
import type { CallServices } from "../call.js"
import { monotonicMs } from "../clock.js"
import { traced } from "../trace.js"
import type { FlowOptions, FlowState } from "./state.js"
import { elapsedMs } from "./state.js"
import { runSet, runStep } from "./step.js"

const INTERRUPTED: StepResult = { error: new InternalError({ reason: "Transport", detail: "The run was interrupted" }) }

/**
 * Gives the fatals of a step that could not start only because a variable has no value.
 * An unset variable in the step's own assertions is probably a typo, so it does not count, and the step fails.
 */
const unsetVariables = ({ line, checks }: Action, { error }: StepResult): Findings => {
  const fatals = error?._tag === "Fatal" ? error.findings.filter(isFatal) : []
  const isInChecks = (finding: Finding): boolean =>
    checks.length > 0 && finding.file === line.source.name && finding.line !== line.number
  return fatals.every(isUnsetVariable) && !fatals.every(isInChecks) ? fatals : []
}

const outcomeOf = (action: Action, result: StepResult): ActionResult["outcome"] => {
  if (action.kind === "set" ? result.error === undefined : result.evaluated?.verdict.passed) return "passed"
  if (result.scripts?.isSkipped && result.error === undefined) return "skipped"
  return action.isFinal && unsetVariables(action, result).length > 0 ? "skipped" : "failed"
}

const logsToReport = (scripts: ScriptsResult, { isVerbose, keepsDetails }: FlowOptions): ActionResult["logs"] =>
  isVerbose || keepsDetails ? logsOf(scripts) : undefined

/** The action that ends the flow's normal order. It failed, unless `nextStep` is present. */
export interface Stop {
  readonly action: Action
  readonly nextStep?: string | null
}

const stopAfter = (action: Action, outcome: ActionResult["outcome"], { scripts }: StepResult): Stop | undefined => {
  if (outcome === "failed" && !action.keepsGoing) return { action }
  return scripts?.nextStep === undefined ? undefined : { action, nextStep: scripts.nextStep }
}

export type ActionEffect = Effect.Effect<Stop | undefined, never, CallServices>

export const runAction = (
  action: Action,
  state: FlowState,
  running = action.kind === "set" ? runSet(action, state) : runStep(action, state),
): ActionEffect => {
  const { options, progress } = state
  const startedAt = monotonicMs(options.clock)
  state.status.current = { action, startedAt }
  state.status.note = undefined
  const name = action.name && nameIn(action.name, state.context.variables)
  const record = ({ value: result, findings }: Checked<StepResult>): Stop | undefined => {
    progress.recordInterruption = undefined
    const outcome = outcomeOf(action, result)
    // When nothing has failed, a variable with no value is more likely misspelt than never captured.
    const unset = outcome === "skipped" && !progress.hasFailed ? unsetVariables(action, result) : []
    const warnings = unset.map(({ message }) => warningAt(action.line, `This step is skipped. ${message}`))
    if (findings.length + warnings.length > 0)
      progress.warnings = distinct([...progress.warnings, ...findings, ...warnings])
    progress.hasFailed ||= outcome === "failed"
    const hasDetail = options.keepsDetails && outcome !== "skipped"
    progress.results.set(action, {
      outcome,
      name,
      durationMs: elapsedMs(options.clock, startedAt),
      status: result.evaluated?.exchange.status,
      notSecret: result.notSecret,
      result: outcome === "failed" ? result : undefined,
      hops: options.isVerbose ? result.hops : undefined,
      logs: result.scripts && logsToReport(result.scripts, options),
      detail: hasDetail ? detailOf(result, Math.round(startedAt - options.startedAt)) : undefined,
    })
    if (action.kind === "step") options.onStep()
    return stopAfter(action, outcome, result)
  }
  // A closure that is assigned straight to a property outlives its step. See `withYoungClosures` in the build.
  const recordInterruption = (): void => void record(clean(INTERRUPTED))
  progress.recordInterruption = recordInterruption
  return Effect.map(
    traced("step", running, () => ({ line: action.line.number })),
    record,
  )
}

/** One handler serves a whole list of actions, since a handler for each would show in the time of a long flow. */
export const recordingInterruption = <A, R>(
  actions: Effect.Effect<A, never, R>,
  { progress }: FlowState,
): Effect.Effect<A, never, R> => Effect.onInterrupt(actions, () => Effect.sync(() => progress.recordInterruption?.()))

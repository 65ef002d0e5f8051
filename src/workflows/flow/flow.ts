/** Runs the actions of one flow in order, and its final ones whatever happens. */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import { distinct, type Findings, isFatal, warningAt } from "../../core/diagnostics/finding.js"
import { isUnsetVariable } from "../../core/expand/variables.js"
import { type Action, nameIn } from "../../core/flow/outline.js"
import { flowMasks } from "../../core/flow/secrets.js"
import type { StepResult } from "../../core/report/failure.js"
import type { FlowReport } from "../../core/report/report.js"
import { detailOf, maskedName, type RanAction, stepReport } from "../../core/report/steps.js"
import { maskFinding } from "../../core/values/mask.js"
import { overlay, type Variable } from "../../core/values/scope.js"
import { secretValues } from "../../core/values/secrets.js"
import type { Setting } from "../assemble/setting.js"
import { traced } from "../trace.js"
import type { FlowPlan } from "./plan.js"
import { type FlowState, runSet, runStep, type StepNeeds } from "./step.js"

export interface FlowSettings extends Setting {
  readonly isVerbose: boolean
  readonly showsSecrets: boolean
  readonly keepsDetails: boolean
  /** When the whole run started. */
  readonly startedAt: number
  /** The secrets among the variables, used or not. */
  readonly inherited: ReadonlyArray<string>
  /** Ends when the final actions are to be given up. */
  readonly abandoned: Effect.Effect<void>
  readonly onStep: () => void
  /** Called even if the flow is interrupted. */
  readonly onEnd: (report: FlowReport) => void
}

const since = (start: number): number => Math.round(performance.now() - start)

const INTERRUPTED: StepResult = { error: new InternalError({ reason: "Transport", detail: "The run was interrupted" }) }

/** What a flow has done so far. */
interface Journal {
  readonly ran: Map<Action, RanAction>
  warnings: Findings
  hasFailed: boolean
}

/** The fatals of a step that could not start only because a variable never got a value. */
const unsetVariables = ({ error }: StepResult): Findings => {
  const fatals = error?._tag === "Fatal" ? error.findings.filter(isFatal) : []
  return fatals.every(isUnsetVariable) ? fatals : []
}

const outcomeOf = ({ kind, isFinal }: Action, result: StepResult): RanAction["outcome"] => {
  if (kind === "set" ? result.error === undefined : result.judged?.verdict.passed) return "passed"
  return isFinal && unsetVariables(result).length > 0 ? "skipped" : "failed"
}

const runAction = (
  action: Action,
  state: FlowState,
  journal: Journal,
  settings: FlowSettings,
): Effect.Effect<void, never, StepNeeds> => {
  const started = performance.now()
  const name = action.name && nameIn(action.name, state.variables)
  const record = ({ value: result, findings }: Checked<StepResult>): void => {
    const outcome = outcomeOf(action, result)
    // When nothing has failed, a variable with no value is more likely misspelt than never captured.
    const doubts = outcome === "skipped" && !journal.hasFailed ? unsetVariables(result) : []
    const warnings = doubts.map(({ message }) => warningAt(action.line, `This step is skipped. ${message}`))
    if (findings.length + warnings.length > 0)
      journal.warnings = distinct([...journal.warnings, ...findings, ...warnings])
    journal.hasFailed ||= outcome === "failed"
    const hasDetail = settings.keepsDetails && outcome !== "skipped"
    journal.ran.set(action, {
      outcome,
      name,
      durationMs: since(started),
      status: result.judged?.received.status,
      result: outcome === "failed" ? result : undefined,
      hops: settings.isVerbose ? result.hops : undefined,
      detail: hasDetail ? detailOf(result, Math.round(started - settings.startedAt)) : undefined,
    })
    if (action.kind === "step") settings.onStep()
  }
  const running = action.kind === "set" ? runSet(action, state) : runStep(action, state)
  return Effect.onInterrupt(Effect.map(traced("step", running, { line: action.line.number }), record), () =>
    Effect.sync(() => record(clean(INTERRUPTED))),
  )
}

/** In a fiber of its own, which the flow's interruption does not reach but a step's Timeout does. */
const cleaningUp = (
  finals: Effect.Effect<void, never, StepNeeds>,
  abandoned: Effect.Effect<void>,
): Effect.Effect<void, never, StepNeeds> =>
  Effect.flatMap(Effect.forkDaemon(Effect.interruptible(Effect.raceFirst(finals, abandoned))), Fiber.join)

/** `row` is an index into the plan's table. */
export const runFlow = (
  plan: FlowPlan,
  row: number | undefined,
  settings: FlowSettings,
): Effect.Effect<void, never, StepNeeds> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      const started = performance.now()
      const own = cellsOf(plan, row)
      const state: FlowState = {
        ...settings,
        own,
        variables: overlay(settings.variables, own),
        isShown: settings.isVerbose || settings.keepsDetails,
        cookies: {},
        secrets: new Set(secretValues(own)),
      }
      const name = plan.name && nameIn(plan.name, state.variables)
      const journal: Journal = { ran: new Map(), warnings: [], hasFailed: false }
      const runAll = (isFinal: boolean): Effect.Effect<void, never, StepNeeds> =>
        Effect.gen(function* () {
          for (const action of plan.actions.filter((one) => one.isFinal === isFinal)) {
            yield* runAction(action, state, journal, settings)
            if (journal.ran.get(action)?.outcome === "failed" && !action.keepsGoing && !isFinal) return
          }
        })
      const exit = yield* Effect.exit(restore(runAll(false)))
      if (plan.actions.at(-1)?.isFinal) yield* cleaningUp(runAll(true), settings.abandoned)

      const file = plan.sources[0]?.name ?? ""
      const masks = flowMasks(plan.sources, [...state.secrets, ...settings.inherited])
      // A `set` is no call, so it is reported only if it fails.
      const shown = plan.actions.filter((one) => one.kind === "step" || journal.ran.get(one)?.outcome === "failed")
      settings.onEnd({
        file,
        ...(plan.name && { name: maskedName(plan.name, name ?? "", masks) }),
        ...(plan.tags.length > 0 && { tags: plan.tags }),
        ...(row !== undefined && { row: row + 1 }),
        passed: Exit.isSuccess(exit) && !journal.hasFailed && journal.ran.size === plan.actions.length,
        durationMs: since(started),
        steps: shown.map((one) =>
          stepReport(one, journal.ran.get(one), { file, masks, showsSecrets: settings.showsSecrets }),
        ),
        warnings: journal.warnings.map((warning) => maskFinding(warning, masks.anything)),
      })
      yield* exit
    }),
  )

const cellsOf = ({ table }: FlowPlan, row = 0): Map<string, Variable> => {
  const cells = table?.rows[row] ?? []
  const named = (table?.columns ?? []).map((name, at) => [name, { value: cells[at] ?? "", literal: true }] as const)
  return new Map(named.filter(([name]) => name !== ""))
}

/** Runs one flow or row, with its `finally` actions whatever happened, and makes its report. */

import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { warningAt } from "../../core/diagnostics/finding.js"
import { nameIn } from "../../core/flow/arguments.js"
import { columnWarnings } from "../../core/flow/columns.js"
import { flowMasks } from "../../core/flow/secrets.js"
import type { FlowReport } from "../../core/report/report.js"
import { maskedName, stepReport } from "../../core/report/steps.js"
import { maskFinding } from "../../core/values/mask.js"
import type { Variable } from "../../core/values/scope.js"
import { overlay } from "../../core/values/scope.js"
import type { NamedVariable } from "../../core/values/secrets.js"
import { secretValues } from "../../core/values/secrets.js"
import type { CallContext } from "../assemble/context.js"
import type { CallServices } from "../call.js"
import { monotonicMs } from "../clock.js"
import type { SandboxSlot } from "../scripts/session.js"
import { failAction, runFinalActions, runOrdinaryActions } from "./actions.js"
import type { FlowPlan } from "./plan.js"
import type { ActionFaults } from "./preflight.js"
import type { FlowOptions, FlowState, FlowStatus } from "./state.js"
import { addSecretVariables, elapsedMs } from "./state.js"

export interface FlowRun {
  readonly plan: FlowPlan
  readonly faults: ActionFaults
  /** An index into the plan's table, if it has one. */
  readonly row: number | undefined
  readonly context: CallContext
  /** The secrets among the project's variables, used or not. */
  readonly inheritedSecrets: ReadonlyArray<NamedVariable>
  readonly status: FlowStatus
  readonly sandbox: SandboxSlot
  /** Called even if the flow is interrupted. */
  readonly onEnd: (report: FlowReport) => void
}

/** The clean-up runs in a fiber of its own. The flow's interruption does not reach it, but a step's Timeout does. */
const runCleanUp = (
  finalActions: Effect.Effect<void, never, CallServices>,
  abandoned: Effect.Effect<void>,
): Effect.Effect<void, never, CallServices> =>
  Effect.flatMap(Effect.forkDaemon(Effect.interruptible(Effect.raceFirst(finalActions, abandoned))), Fiber.join)

const cellsOf = ({ table }: FlowPlan, row = 0): Map<string, Variable> => {
  const cells = table?.rows[row] ?? []
  const named = (table?.columns ?? []).map((name, at) => [name, { value: "", ...cells[at], literal: true }] as const)
  return new Map(named.filter(([name]) => name !== ""))
}

const stateOf = (run: FlowRun, options: FlowOptions): FlowState => {
  const { plan, row, context } = run
  const cells = cellsOf(plan, row)
  const own = new Map(cells)
  const cookies = {}
  const position = { index: row ?? 0, count: plan.table?.rows.length ?? 1 }
  const scripts = { own, cells, inherited: context.variables, sandbox: run.sandbox, cookies, row: position }
  return {
    options,
    context: { ...context, variables: overlay(context.variables, own), scripts },
    status: run.status,
    progress: {
      results: new Map(),
      snapshots: new Map(),
      useRuns: new Map(),
      warnings: [],
      hasFailed: false,
      reached: 0,
    },
    own,
    usedVariables: plan.table && new Set(),
    cookies,
    secrets: new Set(),
    secretVariables: new Map(),
  }
}

const reportOf = (
  { plan, inheritedSecrets }: FlowRun,
  name: string | undefined,
  { secrets, secretVariables: variables, usedVariables, progress, options: { showsSecrets } }: FlowState,
): Omit<FlowReport, "durationMs"> => {
  const { results, hasFailed, warnings, jumps } = progress
  const file = plan.sources[0]?.name ?? ""
  // A step that uses a variable without exempting it has added its value to `secrets`.
  const exempt = [...new Set([...results.values()].flatMap(({ notSecret = [] }) => notSecret))]
  const masksFor = flowMasks(plan.sources, [
    ...secrets,
    ...secretValues([...variables.values(), ...inheritedSecrets], exempt),
  ])
  const masks = masksFor()
  const passed = !hasFailed && (jumps !== undefined || results.size === plan.actions.length)
  const ordered = jumps ? [...new Set([...results.keys(), ...plan.actions])] : plan.actions
  // A `set` is not a call, so it is reported only if it fails.
  const shown = ordered.filter((action) => action.kind === "step" || results.get(action)?.outcome === "failed")
  const steps = ordered.filter(({ kind, isFinal }) => kind === "step" && !isFinal)
  const skipped = passed ? steps.filter((step) => results.get(step)?.outcome !== "passed") : []
  const [first] = skipped.length === steps.length ? skipped : []
  return {
    file,
    ...(plan.name && { name: maskedName(plan.name, name ?? "", masks) }),
    ...(plan.tags.length > 0 && { tags: plan.tags }),
    passed,
    steps: shown.map((action) => stepReport(action, results.get(action), { file, masksFor, showsSecrets })),
    warnings: warnings
      .concat(first ? [warningAt(first.line, "Every step was skipped, so the flow tested nothing")] : [])
      .concat(usedVariables ? columnWarnings(plan, usedVariables, passed && skipped.length === 0) : [])
      .map((warning) => maskFinding(warning, masks.anything)),
  }
}

export const runFlow = (run: FlowRun, options: FlowOptions): Effect.Effect<void, never, CallServices> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      const { plan, faults, row } = run
      const startedAt = monotonicMs(options.clock)
      const state = stateOf(run, options)
      addSecretVariables(state, state.own)
      const name = plan.name && nameIn(plan.name, state.context.variables)
      for (const [action, findings] of faults) failAction(action, findings, state)
      const exit = faults.size > 0 ? Exit.void : yield* Effect.exit(restore(runOrdinaryActions(plan, state)))
      if (faults.size === 0 && plan.actions.at(-1)?.isFinal)
        yield* runCleanUp(runFinalActions(plan, state), options.abandoned)
      const report = reportOf(run, name, state)
      run.onEnd({
        ...report,
        ...(row !== undefined && { row: row + 1 }),
        passed: report.passed && Exit.isSuccess(exit),
        durationMs: elapsedMs(options.clock, startedAt),
      })
      yield* exit
    }),
  )

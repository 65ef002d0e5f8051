/** Runs the actions of a flow in order. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Fatal } from "../../core/diagnostics/errors.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import { fatalAt } from "../../core/diagnostics/finding.js"
import { groupAt } from "../../core/flow/order.js"
import type { Action } from "../../core/flow/parse.js"
import { withNothingUnset } from "../../core/values/scope.js"
import type { CallServices } from "../call.js"
import { type ActionEffect, recordingInterruption, runAction, type Stop } from "./action.js"
import { jumpTarget } from "./jump.js"
import type { FlowPlan } from "./plan.js"
import type { FlowState } from "./state.js"
import { withVariables } from "./state.js"

/** Runs a group from `groupAt`. An action that runs again after a jump is copied, to keep both results. */
const runGroup = (group: ReadonlyArray<Action>, state: FlowState): ActionEffect => {
  const action = group[0] as Action
  if (action.controls === undefined)
    return runAction(state.progress.results.has(action) ? { ...action } : action, state)
  return Effect.flatMap(
    Effect.promise(() => import("./blocks.js")),
    ({ runControlled }) => runControlled(group, state),
  )
}

/** Fails an action for faults that were found outside its own run. */
export const failAction = (action: Action, findings: Findings, { progress }: FlowState): void => {
  progress.hasFailed = true
  progress.results.set(action, {
    durationMs: 0,
    ...progress.results.get(action),
    outcome: "failed",
    result: { error: new Fatal({ findings }) },
  })
}

/** Gives the index of the next action. A jump that cannot be made fails and ends the flow. */
const nextIndex = ({ action: from, nextStep: to }: Stop, actions: ReadonlyArray<Action>, state: FlowState): number => {
  const { progress } = state
  if (to === undefined) return actions.length
  progress.jumps ??= new Map()
  return Either.getOrElse(jumpTarget(actions, to, state.context.variables, progress.jumps), (problem) => {
    const isRecorded = progress.results.get(from)?.outcome === "failed"
    failAction(isRecorded ? { ...from } : from, [fatalAt(from.line, problem)], state)
    return actions.length
  })
}

/** Runs the actions that are not `finally`, up to the first failure. */
export const runOrdinaryActions = ({ actions }: FlowPlan, state: FlowState): Effect.Effect<void, never, CallServices> =>
  Effect.gen(function* () {
    const snapshotPoints = new Set(actions.map(({ undoes }) => undoes?.to))
    const { progress } = state
    const ordinary = actions.filter(({ isFinal }) => !isFinal)
    for (let next = 0; next < ordinary.length; ) {
      const action = ordinary[next] as Action
      const group = action.controls ? groupAt(ordinary, next) : [action]
      next += group.length
      progress.reached = Math.max(progress.reached, next)
      const stop = yield* runGroup(group, state)
      if (snapshotPoints.has(next)) progress.snapshots.set(next, new Map(state.own))
      if (stop) next = nextIndex(stop, ordinary, state)
    }
  }).pipe((all) => recordingInterruption(all, state))

/** Runs the `finally` actions. When a flow is used twice, each clean-up gets the variables of its own use. */
export const runFinalActions = ({ actions }: FlowPlan, state: FlowState): Effect.Effect<void, never, CallServices> =>
  Effect.gen(function* () {
    const { reached, snapshots } = state.progress
    const finalState = { ...state, context: { ...state.context, variables: withNothingUnset(state.context.variables) } }
    const finals = actions.filter(({ isFinal }) => isFinal)
    for (let next = 0; next < finals.length; ) {
      const group = groupAt(finals, next)
      next += group.length
      const { from = -1, to = -1 } = group[0]?.undoes ?? {}
      if (from >= reached && to > reached) continue
      const running = Effect.suspend(() => runGroup(group, finalState))
      yield* withVariables(state, snapshots.get(to) ?? new Map(), running)
    }
  }).pipe((all) => recordingInterruption(all, state))

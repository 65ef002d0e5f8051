/** The options, variables and progress of one run of a flow. */

import type * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Findings } from "../../core/diagnostics/finding.js"
import type { Block } from "../../core/flow/controls.js"
import type { Action } from "../../core/flow/parse.js"
import type { ItemPosition, LoopPosition } from "../../core/flow/position.js"
import type { ActionResult } from "../../core/report/steps.js"
import type { Variable } from "../../core/values/scope.js"
import type { NamedVariable } from "../../core/values/secrets.js"
import { secretVariables } from "../../core/values/secrets.js"
import type { CallContext } from "../assemble/context.js"
import { monotonicMs } from "../clock.js"
import type { CookieSession } from "../send/cookies.js"

/** The options of a test run, which all its flows share. */
export interface FlowOptions {
  readonly isVerbose: boolean
  readonly showsSecrets: boolean
  readonly keepsDetails: boolean
  readonly clock: Clock.Clock
  /** When the whole run started, by `monotonicMs`. */
  readonly startedAt: number
  /** Completes when the `finally` steps of an interrupted run are to be given up. */
  readonly abandoned: Effect.Effect<void>
  readonly onStep: () => void
}

/** A flow updates this in place, and the terminal reads it on a timer, so a quick step pays almost nothing. */
export interface FlowStatus {
  current?: {
    readonly action: Action
    /** The start time, by `monotonicMs`. */
    readonly startedAt: number
  }
  /** A few words on how far the action has come, such as `try 2 of 5`. It is not masked. */
  note?: string | undefined
  /** Present while a step with `for`, `repeat` or `retry` runs. Its time counts from the start of the outermost loop. */
  loop?: { readonly startedAt: number; position: LoopPosition } | undefined
}

/** The state that the steps of a flow share. */
export interface FlowState {
  readonly options: FlowOptions
  /** The context's variables are `own`, laid over the project's variables. */
  readonly context: CallContext
  readonly status: FlowStatus
  readonly progress: FlowProgress
  /** The flow's cells, captures and `set` values. */
  readonly own: Map<string, Variable>
  /** The variables that the flow's lines and templates refer to. Only a flow with rows records them. */
  readonly usedVariables: Set<string> | undefined
  readonly cookies: CookieSession
  /** Every secret that has been sent or received. */
  readonly secrets: Set<string>
  /** The secrets among the cells, `set` values and `--vars`. They keep their names, which a step may exempt. */
  readonly secretVariables: Map<string, NamedVariable>
}

/** One run of a block's actions. */
export interface BlockRun {
  readonly variables: ReadonlyMap<string, Variable>
  readonly items: ReadonlyArray<ItemPosition>
}

/** The results of a flow so far. */
interface FlowProgress {
  /** The results are in the order in which the actions ran. An action that runs again is keyed by a copy. */
  readonly results: Map<Action, ActionResult>
  /** Copies of `own`, by the number of ordinary actions that had run. A `finally` step that is used twice needs them. */
  readonly snapshots: Map<number, ReadonlyMap<string, Variable>>
  /** Copies of `own` after each run of a flow that is used under `for` or `if`, for that flow's `finally` steps. */
  readonly useRuns: Map<Block, Array<BlockRun>>
  warnings: Findings
  hasFailed: boolean
  /** The number of ordinary actions that the flow has reached. */
  reached: number
  /** Present once a script has chosen the next step: how often the flow has jumped to each index. */
  jumps?: Map<number, number>
  /** Records the running action as interrupted. It is unset between actions. */
  recordInterruption?: (() => void) | undefined
}

export const elapsedMs = (clock: Clock.Clock, startedAt: number): number => Math.round(monotonicMs(clock) - startedAt)

export const addSecrets = ({ secrets }: FlowState, found: Iterable<string>): void => {
  for (const secret of found) secrets.add(secret)
}

/** The key is the name and the value, so that a variable that a loop sets in every round is stored once. */
export const addSecretVariables = (state: FlowState, variables: ReadonlyMap<string, Variable>): void => {
  for (const named of secretVariables(variables)) state.secretVariables.set(`${named[0]}=${named[1].value}`, named)
}

/** Sets variables while `work` runs. A variable that `work` changes keeps its new value. */
export const withVariables = <A, R>(
  { own }: FlowState,
  variables: ReadonlyMap<string, Variable>,
  work: Effect.Effect<A, never, R>,
): Effect.Effect<A, never, R> =>
  Effect.suspend(() => {
    const hidden = [...variables.keys()].map((name) => [name, own.get(name)] as const)
    for (const [name, variable] of variables) own.set(name, variable)
    const restore = Effect.sync(() => {
      for (const [name, variable] of hidden.filter(([name]) => own.get(name) === variables.get(name))) {
        if (variable) own.set(name, variable)
        else own.delete(name)
      }
    })
    return Effect.ensuring(work, restore)
  })

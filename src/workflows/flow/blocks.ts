/** Runs the actions that have controls. However often an action runs, it has one result. */

import * as Effect from "effect/Effect"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { Fatal } from "../../core/diagnostics/errors.js"
import { distinct, type Findings, fatalAt, warningAt } from "../../core/diagnostics/finding.js"
import type { Block } from "../../core/flow/controls.js"
import { groupAt } from "../../core/flow/order.js"
import type { Action } from "../../core/flow/parse.js"
import type { ItemPosition } from "../../core/flow/position.js"
import type { StepResult } from "../../core/report/failure.js"
import type { ActionResult } from "../../core/report/steps.js"
import type { Variable } from "../../core/values/scope.js"
import type { CallServices } from "../call.js"
import { monotonicMs } from "../clock.js"
import { type ActionEffect, recordingInterruption, runAction } from "./action.js"
import { decideCondition, listItems } from "./conditions.js"
import { runRepeatedly } from "./repeat.js"
import { type BlockRun, type FlowState, type FlowStatus, withVariables } from "./state.js"

interface BlockContext {
  readonly state: FlowState
  /** When the outermost block started, by `monotonicMs`. */
  readonly startedAt: number
  /** The number of blocks that have been entered. */
  readonly depth: number
  readonly items: ReadonlyArray<ItemPosition>
}

const SKIPPED: ActionResult = { outcome: "skipped", durationMs: 0, result: undefined }

/** Keeps the first failure, or else the last run. */
const combine = (earlier: ActionResult, latest: ActionResult): ActionResult => {
  const totals = { durationMs: earlier.durationMs + latest.durationMs, runs: (earlier.runs ?? 0) + (latest.runs ?? 0) }
  if (earlier.outcome !== "failed") return { ...(latest.outcome === "skipped" ? earlier : latest), ...totals }
  const { position = { items: [] } } = earlier
  const laterFailures = (position.laterFailures ?? 0) + (latest.outcome === "failed" ? 1 : 0)
  return { ...earlier, ...totals, position: { ...position, laterFailures } }
}

const JUMP_IN_LOOP = "setNextRequest cannot be used under for, or under an if whose flow has finally steps"

/** A jump would drop the remaining items in silence, or enter the block again and clean up twice. */
const withoutJumpInLoop = ({ line, controls, isFinal }: Action, run: Checked<StepResult>): Checked<StepResult> => {
  const { scripts, hops, notSecret } = run.value
  if (isFinal || scripts?.nextStep === undefined || controls?.blocks.every(({ kind }) => kind === "if")) return run
  return { ...run, value: { hops, notSecret, error: new Fatal({ findings: [fatalAt(line, JUMP_IN_LOOP)] }) } }
}

/** Runs an action once its blocks are entered, or else fails it for the fatals of a block. */
const runInsideBlocks = (action: Action, { state, startedAt, items }: BlockContext, fatals?: Findings): ActionEffect =>
  Effect.suspend(() => {
    const { results } = state.progress
    const earlier = results.get(action) ?? SKIPPED
    const loop: NonNullable<FlowStatus["loop"]> = { startedAt, position: { items } }
    state.status.loop = loop
    let runs = 0
    const step = runRepeatedly(action, state, (position) => {
      runs++
      loop.position = { ...position, items }
    })
    const refusal = fatals && Effect.succeed(clean({ error: new Fatal({ findings: fatals }) }))
    const work = action.kind === "step" ? Effect.map(step, (result) => withoutJumpInLoop(action, result)) : undefined
    const addResult = Effect.sync(() => {
      const latest = results.get(action) ?? SKIPPED
      results.set(action, combine(earlier, { ...latest, runs, position: loop.position }))
      state.status.loop = undefined
    })
    return recordingInterruption(runAction(action, state, refusal ?? work), state).pipe(
      Effect.ensuring(addResult),
      Effect.map((stop) => (action.isFinal ? undefined : stop)),
    )
  })

const ONCE: ReadonlyArray<BlockRun> = [{ variables: new Map(), items: [] }]

const EMPTY_LIST = "The list is empty, so this step is skipped"

/** The result has no value if the block has a fatal. */
const runsOf = (
  block: Block,
  { isFinal }: Action,
  state: FlowState,
): Effect.Effect<Checked<Iterable<BlockRun> | undefined>, never, CallServices> => {
  switch (block.kind) {
    case "use":
      return Effect.succeed(clean(ONCE))
    case "cleanUp":
      return Effect.succeed(clean(state.progress.useRuns.get(block.use) ?? []))
    case "if":
      return Effect.map(decideCondition(block.condition, state), ({ value, findings }) => {
        if (value?.miss === undefined) return { value: value && (value.holds ? ONCE : []), findings }
        const message = `Expected ${value.miss.expected}, but got ${value.miss.actual}`
        return { value: undefined, findings: [fatalAt(block.condition, message)] }
      })
    case "for":
      return Effect.map(listItems(block.name, block.list, state), ({ value: list, findings }) => ({
        value: list && itemRuns(block.name, list),
        findings: list?.length === 0 && !isFinal ? [...findings, warningAt(block.list, EMPTY_LIST)] : findings,
      }))
  }
}

function* itemRuns(name: string, list: ReadonlyArray<Variable>): Iterable<BlockRun> {
  for (const [at, item] of list.entries()) {
    yield { variables: new Map([[name, item]]), items: [{ name, item, number: at + 1, count: list.length }] }
  }
}

const runBlockOnce = (
  actions: ReadonlyArray<Action>,
  { variables, items }: BlockRun,
  outer: BlockContext,
): ActionEffect => {
  const { state, depth } = outer
  const context = { ...outer, depth: depth + 1, items: [...outer.items, ...items] }
  const running = Effect.gen(function* () {
    for (let at = 0; at < actions.length; ) {
      const group = groupAt(actions, at, context.depth)
      const stop = yield* runAtDepth(group, context)
      if (stop) return stop
      at += group.length
    }
    return undefined
  })
  return withVariables(state, variables, running)
}

/** The `finally` steps of a used flow need the variables of each run, even a run that failed or was interrupted. */
const saveVariables = (use: Block, { state, items }: BlockContext): Effect.Effect<void> =>
  Effect.sync(() => {
    const runs = state.progress.useRuns.get(use) ?? []
    runs.push({ variables: new Map(state.own), items })
    state.progress.useRuns.set(use, runs)
  })

const runBlock = (block: Block, first: Action, actions: ReadonlyArray<Action>, context: BlockContext): ActionEffect =>
  Effect.gen(function* () {
    const { progress } = context.state
    const { value: runs, findings } = yield* runsOf(block, first, context.state)
    if (runs === undefined) return yield* runInsideBlocks(first, context, findings)
    if (findings.length > 0) progress.warnings = distinct([...progress.warnings, ...findings])
    for (const run of runs) {
      const running = runBlockOnce(actions, run, context)
      const stop = yield* block.kind === "use" ? Effect.ensuring(running, saveVariables(block, context)) : running
      if (stop) return stop
    }
    return undefined
  })

/** Unless the flow stops, every action of the group has a result afterwards. */
const runAtDepth = (actions: ReadonlyArray<Action>, context: BlockContext): ActionEffect => {
  const [first] = actions
  if (first === undefined) return Effect.succeed(undefined)
  const block = first.controls?.blocks[context.depth]
  if (block === undefined) return runInsideBlocks(first, context)
  const { results } = context.state.progress
  return Effect.tap(runBlock(block, first, actions, context), (stop) => {
    for (const action of actions) if (stop === undefined && !results.has(action)) results.set(action, SKIPPED)
  })
}

/** Runs a group of actions from `groupAt`. */
export const runControlled = (group: ReadonlyArray<Action>, state: FlowState): ActionEffect =>
  runAtDepth(group, { state, startedAt: monotonicMs(state.options.clock), depth: 0, items: [] })

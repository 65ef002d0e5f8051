/** Runs a suite's flows side by side, and the rows of each in order. */

import type * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Failure } from "../../core/diagnostics/errors.js"
import { usageError } from "../../core/diagnostics/errors.js"
import { distinct, type Findings } from "../../core/diagnostics/finding.js"
import type { Table } from "../../core/flow/columns.js"
import { positionNote } from "../../core/flow/position.js"
import { flowMasks } from "../../core/flow/secrets.js"
import { shortfallOf } from "../../core/report/coverage.js"
import type { FlowReport, TestReport } from "../../core/report/report.js"
import { failedByWarnings, flowThatCannotStart } from "../../core/report/steps.js"
import { extend } from "../../core/text/objects.js"
import { masker } from "../../core/values/mask.js"
import { secretValues } from "../../core/values/secrets.js"
import type { Variables } from "../../services/Variables.js"
import type { RunCaches } from "../assemble/compile.js"
import { makeRunCaches } from "../assemble/compile.js"
import { freshSeed, makeGenerators } from "../assemble/generators.js"
import type { CallServices } from "../call.js"
import { monotonicMs } from "../clock.js"
import { makeContracts } from "../contract/contracts.js"
import type { SandboxSlot } from "../scripts/session.js"
import { withSandboxSlot } from "../scripts/session.js"
import { traced } from "../trace.js"
import { type FlowRun, runFlow } from "./flow.js"
import type { FlowOptions } from "./state.js"
import { elapsedMs } from "./state.js"
import { readSuite, type SuiteFlow, type SuiteInput } from "./suite.js"

const DEFAULT_JOBS = 4
const DEFAULT_TIMEOUT_MS = 5 * 60_000

/** How far a test run has come. Each row counts as a flow. */
export interface TestProgress {
  readonly flows: number
  readonly flowsDone: number
  readonly stepsDone: number
  /** Present when a flow has just ended: that flow's report. */
  readonly ended?: FlowReport | undefined
}

/** What to test: flows, and folders to search for `*.flow`. */
export interface TestInput extends SuiteInput {
  /** How many flows run at once. The default is 4. */
  readonly jobs?: number | undefined
  /** As `--timeout`, in milliseconds: the limit of a step that has no Timeout. The default is 5 minutes, and Infinity lifts it. */
  readonly timeout?: number | undefined
  /** As `--bail`: once a flow has failed, no other starts. */
  readonly bail?: boolean | undefined
  /** As `--strict`: a warning fails its flow. */
  readonly strict?: boolean | undefined
  /** As `--min-coverage`: the run fails if it calls less than this percentage of the described operations. */
  readonly minCoverage?: number | undefined
  /** As `--seed`: makes the random generators repeatable. */
  readonly seed?: number | undefined
  /** Keeps every step's hops in the report. */
  readonly verbose?: boolean | undefined
  /** Leaves the secrets in those hops as they are, and gives each failed step its `unmaskedFailure`. */
  readonly showSecrets?: boolean | undefined
  /** Gives every step that ran its `detail`. */
  readonly details?: boolean | undefined
  /** Called at the start, and after each step and each flow. */
  readonly onProgress?: (progress: TestProgress) => void
}

type TestServices = Exclude<CallServices, RunCaches> | Variables

export interface RunningStep {
  readonly file: string
  readonly line: number
  /** The step as written, with its secrets masked. */
  readonly text: string
  readonly note: string | undefined
  readonly elapsedMs: number
}

interface TestRun {
  readonly run: Effect.Effect<void, Failure, TestServices>
  /** Reports on every flow that has ended, so it also serves a run that was interrupted. */
  readonly report: () => TestReport
  /** The steps that are running now, oldest first. */
  readonly runningSteps: () => Array<RunningStep>
}

/** A flow with a fault is reported once, and not for each row. */
const tableToRun = ({ plan, faults }: SuiteFlow): Table | undefined =>
  faults.size === 0 ? Either.getOrUndefined(plan)?.table : undefined

const runCount = (flow: SuiteFlow): number => tableToRun(flow)?.rows.length ?? 1

const runningStepOf = ({ plan, status, inheritedSecrets }: FlowRun, clock: Clock.Clock): RunningStep | undefined => {
  if (status.current === undefined) return undefined
  const { action } = status.current
  const { startedAt } = status.loop ?? status.current
  const notes = [status.loop && positionNote(status.loop.position), status.note].filter(Boolean)
  return {
    file: action.line.source.name,
    line: action.line.number,
    text: flowMasks(plan.sources, secretValues(inheritedSecrets))().stepText(action.text),
    note: notes.length > 0 ? notes.join(", ") : undefined,
    elapsedMs: elapsedMs(clock, startedAt),
  }
}

/** `abandoned` completes when the `finally` steps of an interrupted run are to be given up too. */
export const makeTestRun = (
  input: TestInput,
  clock: Clock.Clock,
  abandoned: Effect.Effect<void> = Effect.never,
): TestRun => {
  const { seed = freshSeed(), timeout = DEFAULT_TIMEOUT_MS } = input
  const contracts = makeContracts(input.cwd)
  const startedAt = monotonicMs(clock)
  const progress = { flows: 0, flowsDone: 0, stepsDone: 0 }
  const state = { hasEnded: false, hasFailed: false, usedRandom: false }
  const reports: Array<Array<FlowReport>> = []
  const running = new Set<FlowRun>()
  const notify = (ended?: FlowReport): void => input.onProgress?.(extend(progress, { ended }))
  const options: FlowOptions = {
    clock,
    startedAt,
    abandoned,
    isVerbose: input.verbose === true,
    showsSecrets: input.showSecrets === true,
    keepsDetails: input.details === true,
    onStep: () => {
      progress.stepsDone++
      notify()
    },
  }

  const runRows = (flow: SuiteFlow, index: number, sandbox: SandboxSlot): Effect.Effect<void, never, CallServices> =>
    Effect.gen(function* () {
      const { file, key, context, inheritedSecrets, plan, faults } = flow
      let warnings: Findings = []
      const end = (ended: FlowReport): void => {
        const row = input.strict ? failedByWarnings(ended, [...ended.warnings, ...flow.warnings]) : ended
        // Rows share their warnings, and each warning is reported once.
        const all = distinct([...warnings, ...flow.warnings, ...row.warnings])
        const report = { ...row, warnings: all.slice(warnings.length) }
        warnings = all
        reports[index]?.push(report)
        state.hasFailed ||= !row.passed
        progress.flowsDone++
        notify(report)
      }
      for (let row = 0; row < runCount(flow) && !(input.bail && state.hasFailed); row++) {
        if (Either.isLeft(plan))
          return end(flowThatCannotStart(file, plan.left, masker(secretValues(inheritedSecrets)), options.showsSecrets))
        const generators = makeGenerators(seed, clock, row === 0 ? key : `${key} ${row}`)
        const onEnd = (report: FlowReport): void => {
          state.usedRandom ||= generators.usedRandom()
          running.delete(run)
          end(report)
        }
        const run: FlowRun = {
          plan: plan.right,
          faults,
          row: tableToRun(flow) && row,
          context: { ...context, generators, defaultTimeoutMs: timeout },
          inheritedSecrets,
          status: {},
          sandbox,
          onEnd,
        }
        running.add(run)
        yield* traced("flow", runFlow(run, options), () => ({ file }))
      }
    })

  const run = Effect.gen(function* () {
    if (!(timeout > 0)) return yield* usageError("timeout needs a number of milliseconds above 0")
    const flows = yield* readSuite(input)
    for (const flow of flows) {
      progress.flows += runCount(flow)
      reports.push([])
    }
    notify()
    yield* Effect.forEach(flows, (flow, index) => withSandboxSlot((slot) => runRows(flow, index, slot)), {
      concurrency: Math.max(1, input.jobs ?? DEFAULT_JOBS),
      discard: true,
    })
    state.hasEnded = true
  }).pipe(Effect.provide(makeRunCaches(input.cwd, contracts)))

  const report = (): TestReport => {
    const notRun = progress.flows - progress.flowsDone
    const coverage = { operations: contracts.coverage(), minimum: input.minCoverage }
    return {
      passed: state.hasEnded && !state.hasFailed && notRun === 0 && shortfallOf(coverage) === undefined,
      durationMs: elapsedMs(clock, startedAt),
      flows: reports.flat(),
      ...((coverage.operations.length > 0 || coverage.minimum !== undefined) && { coverage }),
      ...(state.usedRandom && { seed }),
      ...(!state.hasEnded && { stopped: "interrupted", notRun }),
      ...(state.hasEnded && notRun > 0 && { stopped: "bailed", notRun }),
    }
  }
  const runningSteps = (): Array<RunningStep> =>
    [...running].flatMap((flowRun) => runningStepOf(flowRun, clock) ?? []).sort((a, b) => b.elapsedMs - a.elapsedMs)
  return { run: traced("test", run), report, runningSteps }
}

export const test = (input: TestInput): Effect.Effect<TestReport, Failure, TestServices> =>
  Effect.clockWith((clock) => {
    const { run, report } = makeTestRun(input, clock)
    return Effect.map(run, report)
  })

/** Finds flows and runs them side by side. */
import * as Effect from "effect/Effect"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import type { BackendName } from "../../core/http/request.js"
import type { FlowReport, TestReport } from "../../core/report/report.js"
import type { Variables } from "../../services/Variables.js"
import { makeTemplateReader } from "../assemble/sources.js"
import { gatherVariables, type VariablesInput } from "../assemble/variables.js"
import { findFiles, type PathsInput } from "../findFiles.js"
import { traced } from "../trace.js"
import { runFlow } from "./flow.js"
import type { StepNeeds } from "./step.js"

const DEFAULT_JOBS = 4

/** How far a test run has come. */
export interface TestProgress {
  readonly flows: number
  readonly flowsDone: number
  readonly stepsDone: number
  /** The flow that has just ended, if that is what happened. */
  readonly ended?: FlowReport | undefined
}

/** What to test: flows, and folders to search for `*.flow`. */
export interface TestInput extends VariablesInput, PathsInput {
  readonly backend?: BackendName | undefined
  /** How many flows run at once. The default is 4. */
  readonly jobs?: number | undefined
  /** Keeps every step's hops in the report. */
  readonly verbose?: boolean | undefined
  /** Leaves the secrets in those hops as they are. */
  readonly showSecrets?: boolean | undefined
  /** Called at the start, and after each step and each flow. */
  readonly onProgress?: (progress: TestProgress) => void
}

export const test = (input: TestInput): Effect.Effect<TestReport, Failure, StepNeeds | Variables> =>
  traced(
    "test",
    Effect.gen(function* () {
      const started = performance.now()
      const files = yield* findFiles(input, [".flow"])
      const template = files.find((file) => file.endsWith(".ain"))
      if (template)
        return yield* usageError(`${template} is a template. ain test runs .flow files, whose lines name templates`)
      const { value: variables, findings: envWarnings } = yield* gatherVariables(input)
      const progress = { flows: files.length, flowsDone: 0, stepsDone: 0 }
      const tell = (ended?: FlowReport): void => input.onProgress?.({ ...progress, ended })
      const onStep = (): void => {
        progress.stepsDone++
        tell()
      }
      const settings = {
        variables,
        backend: input.backend,
        cwd: input.cwd,
        read: makeTemplateReader(input.cwd),
        onStep,
        isVerbose: input.verbose === true,
        showsSecrets: input.showSecrets === true,
      }
      const runOne = (file: string): Effect.Effect<FlowReport, never, StepNeeds> =>
        Effect.map(traced("flow", runFlow(file, settings), { file }), (flow) => {
          // The warnings of the `.env` files are told once, with the first flow to end.
          const report = progress.flowsDone === 0 ? { ...flow, warnings: [...envWarnings, ...flow.warnings] } : flow
          progress.flowsDone++
          tell(report)
          return report
        })
      tell()
      const flows = yield* Effect.forEach(files, runOne, { concurrency: Math.max(1, input.jobs ?? DEFAULT_JOBS) })
      return { passed: flows.every((flow) => flow.passed), durationMs: Math.round(performance.now() - started), flows }
    }),
  )

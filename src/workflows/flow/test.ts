/** Finds flows and runs them side by side. */
import * as Effect from "effect/Effect"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import type { BackendName } from "../../core/http/request.js"
import type { FlowReport, TestReport } from "../../core/report/report.js"
import type { Executables } from "../../services/Executables.js"
import type { Files } from "../../services/Files.js"
import type { Transport } from "../../services/Transport.js"
import type { Variables } from "../../services/Variables.js"
import { findFiles } from "../assemble/sources.js"
import { gatherVariables, type VariablesInput } from "../assemble/variables.js"
import { step } from "../trace.js"
import { runFlow } from "./flow.js"

const DEFAULT_JOBS = 4

/** How far a test run has come. */
export interface TestProgress {
  readonly flows: number
  readonly flowsDone: number
  readonly stepsDone: number
  /** The flow that has just ended, if that is what happened. */
  readonly ended?: FlowReport | undefined
}

/** What to test. */
export interface TestInput extends VariablesInput {
  /** Flows, and folders to search for `*.flow`. None means the current folder. */
  readonly paths: ReadonlyArray<string>
  readonly backend?: BackendName | undefined
  /** How many flows run at once. The default is 4. */
  readonly jobs?: number | undefined
  /** Called at the start, and after each step and each flow. */
  readonly onProgress?: (progress: TestProgress) => void
}

export const test = (
  input: TestInput,
): Effect.Effect<TestReport, Failure, Files | Variables | Executables | Transport> =>
  step(
    "test",
    Effect.gen(function* () {
      const started = performance.now()
      const files = yield* findFiles(input.paths, [".flow"])
      const template = files.find((file) => file.endsWith(".ain"))
      if (template)
        return yield* usageError(`${template} is a template. ain test runs .flow files, whose lines name templates`)
      const envWarnings: Findings = []
      const variables = yield* gatherVariables(input, envWarnings)
      const progress = { flows: files.length, flowsDone: 0, stepsDone: 0 }
      const tell = (ended?: FlowReport): void => input.onProgress?.({ ...progress, ended })
      const onStep = (): void => {
        progress.stepsDone++
        tell()
      }
      tell()
      const flows = yield* Effect.forEach(
        files,
        (file) =>
          Effect.map(step("flow", runFlow(file, { variables, backend: input.backend, onStep }), { file }), (flow) => {
            const report = { ...flow, warnings: [...envWarnings.splice(0), ...flow.warnings] }
            progress.flowsDone++
            tell(report)
            return report
          }),
        { concurrency: Math.max(1, input.jobs ?? DEFAULT_JOBS) },
      )
      return { passed: flows.every((flow) => flow.passed), durationMs: Math.round(performance.now() - started), flows }
    }),
  )

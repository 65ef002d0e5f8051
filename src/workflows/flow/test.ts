/** Finds flows and runs them side by side. */

import { relative } from "node:path"
import * as Effect from "effect/Effect"
import type { Checked } from "../../core/diagnostics/checked.js"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import type { BackendName } from "../../core/http/request.js"
import type { FlowReport, TestReport } from "../../core/report/report.js"
import type { Variables } from "../../services/Variables.js"
import { freshSeed, makeGenerating } from "../assemble/chance.js"
import { absolute } from "../assemble/project.js"
import { makeTemplateReader } from "../assemble/sources.js"
import { type Gathering, makeGatherer, type VariablesInput } from "../assemble/variables.js"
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
  /** As `--seed`: repeats what the random generators give. */
  readonly seed?: number | undefined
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
      const { cwd, backend, seed = freshSeed() } = input
      const gatherings = yield* Effect.forEach(files, makeGatherer(input))
      const progress = { flows: files.length, flowsDone: 0, stepsDone: 0 }
      const tell = (ended?: FlowReport): void => input.onProgress?.({ ...progress, ended })
      const onStep = (): void => {
        progress.stepsDone++
        tell()
      }
      const shared = {
        cwd,
        backend,
        read: makeTemplateReader(cwd),
        onStep,
        isVerbose: input.verbose === true,
        showsSecrets: input.showSecrets === true,
      }
      const untold = new Set(gatherings)
      const drawn = new Set<string>()
      const runOne = (file: string, index: number): Effect.Effect<FlowReport, never, StepNeeds> => {
        const gathering = gatherings[index] as Checked<Gathering>
        const chance = makeGenerating(seed, relative(gathering.value.home.root, absolute(cwd, file)))
        return Effect.map(
          traced("flow", runFlow(file, { ...shared, ...gathering.value, chance }), { file }),
          (flow) => {
            // The warnings of the `.env` files are told once, with the first of their flows to end.
            const report = untold.delete(gathering)
              ? { ...flow, warnings: [...gathering.findings, ...flow.warnings] }
              : flow
            if (chance.hasDrawn()) drawn.add(file)
            progress.flowsDone++
            tell(report)
            return report
          },
        )
      }
      tell()
      const flows = yield* Effect.forEach(files, runOne, { concurrency: Math.max(1, input.jobs ?? DEFAULT_JOBS) })
      return {
        passed: flows.every((flow) => flow.passed),
        durationMs: Math.round(performance.now() - started),
        flows,
        ...(drawn.size > 0 && { seed }),
      }
    }),
  )

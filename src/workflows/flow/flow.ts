/** Runs the steps of one flow in order. */
import * as Effect from "effect/Effect"
import type { Checked } from "../../core/diagnostics/checked.js"
import { type Failure, Fatal } from "../../core/diagnostics/errors.js"
import { distinct, type Findings } from "../../core/diagnostics/finding.js"
import { flowMasks, type Masks } from "../../core/flow/secrets.js"
import { noSteps, stepsOf, stepText } from "../../core/flow/step.js"
import type { Hop } from "../../core/http/exchange.js"
import { describeFailure, type StepResult } from "../../core/report/failure.js"
import { shownHop } from "../../core/report/hops.js"
import type { FlowReport, StepReport } from "../../core/report/report.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import { masker, maskFinding, UNMASKED } from "../../core/values/mask.js"
import type { Variable } from "../../core/values/scope.js"
import type { Setting } from "../assemble/setting.js"
import { readSource } from "../assemble/sources.js"
import { traced } from "../trace.js"
import { type FlowState, runStep, type StepNeeds } from "./step.js"

export interface FlowSettings extends Setting {
  readonly isVerbose: boolean
  readonly showsSecrets: boolean
  readonly variables: ReadonlyMap<string, Variable>
  readonly onStep: () => void
}

const since = (start: number): number => Math.round(performance.now() - start)

/** A step as it ran. Its text is masked later, when every secret of the flow is known. */
interface RanStep {
  readonly durationMs: number
  readonly status: number | undefined
  readonly hops: ReadonlyArray<Hop> | undefined
  /** Present if it failed. */
  readonly result: StepResult | undefined
}

const runSteps = (
  lines: ReadonlyArray<WrittenLine>,
  state: FlowState,
  onStep: () => void,
): Effect.Effect<Checked<Array<RanStep>>, never, StepNeeds> =>
  Effect.gen(function* () {
    const steps: Array<RanStep> = []
    let warnings: Findings = []
    for (const line of lines) {
      const started = performance.now()
      const { value: result, findings } = yield* traced("step", runStep(line, state), { line: line.number })
      const passed = result.judged?.verdict.passed
      const status = result.judged?.received.status
      if (findings.length > 0) warnings = distinct([...warnings, ...findings])
      steps.push({
        status,
        hops: state.isVerbose ? result.hops : undefined,
        durationMs: since(started),
        result: passed ? undefined : result,
      })
      onStep()
      if (!passed) break
    }
    return { value: steps, findings: warnings }
  })

const stepReport = (line: WrittenLine, ran: RanStep | undefined, masks: Masks, showsSecrets: boolean): StepReport => {
  const failure = ran?.result && describeFailure(ran.result, masks.anything)
  const outcome = failure ? "failed" : "passed"
  return {
    line: line.number,
    text: masks.stepText(stepText(line)),
    outcome: ran ? outcome : "skipped",
    status: ran?.status,
    durationMs: ran?.durationMs ?? 0,
    failure,
    ...(ran?.hops && { hops: ran.hops.map((hop) => shownHop(hop, showsSecrets ? UNMASKED : masks.anything)) }),
  }
}

const flowThatCannotStart = (file: string, error: Failure): FlowReport => ({
  file,
  passed: false,
  durationMs: 0,
  steps: [{ line: 1, text: "", outcome: "failed", durationMs: 0, failure: describeFailure({ error }, masker([])) }],
  warnings: [],
})

export const runFlow = (file: string, settings: FlowSettings): Effect.Effect<FlowReport, never, StepNeeds> =>
  Effect.gen(function* () {
    const started = performance.now()
    const source = yield* readSource(file, settings.cwd)
    const lines = stepsOf(source)
    if (lines.length === 0) return yield* new Fatal({ findings: [noSteps(source)] })
    const state = {
      ...settings,
      variables: new Map(settings.variables),
      cookies: {},
      secrets: new Set<string>(),
    }
    const ran = yield* runSteps(lines, state, settings.onStep)
    const masks = flowMasks(source, state.secrets, settings.variables)
    const steps = lines.map((line, index) => stepReport(line, ran.value[index], masks, settings.showsSecrets))
    return {
      file,
      passed: steps.every(({ outcome }) => outcome === "passed"),
      durationMs: since(started),
      steps,
      warnings: ran.findings.map((warning) => maskFinding(warning, masks.anything)),
    }
  }).pipe(Effect.catchAll((error) => Effect.succeed(flowThatCannotStart(file, error))))

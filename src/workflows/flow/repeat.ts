/** Runs a step's rounds, for `repeat`, and each round's tries, for `retry`. Only the last result is kept. */

import * as Effect from "effect/Effect"
import { secretsInBodies } from "../../core/call/secrets.js"
import { after, type Checked } from "../../core/diagnostics/checked.js"
import { distinct, type Findings, isFatal, warningAt } from "../../core/diagnostics/finding.js"
import type { Miss } from "../../core/expect/expectation.js"
import type { FailureExplanation } from "../../core/expect/explain.js"
import type { Repeat, Retry } from "../../core/flow/controls.js"
import type { Action } from "../../core/flow/parse.js"
import type { LoopPosition } from "../../core/flow/position.js"
import type { StepResult } from "../../core/report/failure.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import { plural } from "../../core/text/display.js"
import type { CallServices } from "../call.js"
import { decideCondition } from "./conditions.js"
import { addSecrets, type FlowState } from "./state.js"
import { runStep, type StepEffect } from "./step.js"

/** Called just before each round and each try. */
type OnStart = (position: Pick<LoopPosition, "round" | "tries">) => void

const hasPassed = ({ evaluated }: StepResult): boolean => evaluated?.verdict.passed === true

/** Fails a step for its condition, as if that were its first assertion. */
const failByCondition = (
  line: WrittenLine,
  explanation: FailureExplanation,
  result: StepResult,
  state: FlowState,
): StepResult => {
  const { request, evaluated } = result
  if (request === undefined || evaluated === undefined) return result
  // The response of a step that had passed has not been searched for secrets.
  addSecrets(state, secretsInBodies(request, evaluated))
  const { source, number } = line
  const text = (source.lines[number - 1] ?? "").trim()
  const miss: Miss = { kind: "assertion", file: source.name, line: number, source: text, ...explanation }
  const verdict = { ...evaluated.verdict, passed: false, misses: [miss, ...evaluated.verdict.misses] }
  return { ...result, evaluated: { ...evaluated, verdict } }
}

interface Decision {
  readonly holds: boolean
  /** Why the condition cannot be decided. */
  readonly problem: FailureExplanation | undefined
  readonly warnings: Findings
}

const decide = (
  line: WrittenLine,
  result: StepResult,
  state: FlowState,
): Effect.Effect<Decision, never, CallServices> =>
  Effect.map(decideCondition(line, state, result.evaluated?.exchange), ({ value, findings }) => {
    const fatal = findings.find(isFatal)
    return {
      holds: value?.holds === true,
      problem: fatal ? { expected: "a condition that can be decided", actual: fatal.message } : value?.miss,
      warnings: findings.filter((finding) => !isFatal(finding)),
    }
  })

const UNLESS_HOLDS: FailureExplanation = { expected: "the check after unless to be false", actual: "true" }

const runTry = (
  action: Action,
  unless: WrittenLine | undefined,
  state: FlowState,
): Effect.Effect<Checked<StepResult> & { readonly mayRetry: boolean }, never, CallServices> =>
  Effect.gen(function* () {
    const { value: result, findings } = yield* runStep(action, state)
    const mayRetry = !hasPassed(result) && !result.scripts?.isSkipped && result.error?._tag !== "Fatal"
    if (unless === undefined || result.evaluated === undefined) return { value: result, findings, mayRetry }
    const { holds, problem, warnings } = yield* decide(unless, result, state)
    const explanation = holds ? UNLESS_HOLDS : problem
    const value = explanation ? failByCondition(unless, explanation, result, state) : result
    return { value, findings: findings.concat(warnings), mayRetry: mayRetry && explanation === undefined }
  })

const runTries = (action: Action, { times, delayMs, unless }: Retry, state: FlowState, onStart: OnStart): StepEffect =>
  Effect.gen(function* () {
    const before = new Map(state.own)
    for (let number = 1; ; number++) {
      onStart({ tries: { number, count: times + 1 } })
      const { mayRetry, ...result } = yield* runTry(action, unless, state)
      if (!mayRetry || number > times) return result
      yield* Effect.sleep(delayMs)
      // A cursor that a failed try captured would make the next try ask for another page.
      state.own.clear()
      for (const [name, variable] of before) state.own.set(name, variable)
    }
  })

const tooManyRounds = (maxRounds: number): FailureExplanation => ({
  expected: `an end within ${plural(maxRounds, "round")}`,
  actual: "a check that still holds. For more rounds, write their number after repeat",
})

/** A misspelt check is false too, and the step would then pass with its first page alone. */
const oneRoundWarnings = (rounds: number, condition: WrittenLine): Findings =>
  rounds > 1
    ? []
    : [warningAt(condition, "This step did not repeat. Its check was false at once, so no later page was tested")]

const runRounds = (
  runRound: (round: number) => StepEffect,
  { maxRounds, condition }: Repeat,
  state: FlowState,
): StepEffect =>
  Effect.gen(function* () {
    let earlier: Findings = []
    for (let round = 1; ; round++) {
      const { value: result, findings } = after(earlier, yield* runRound(round))
      if (!hasPassed(result)) return { value: result, findings }
      const { holds, problem, warnings } = yield* decide(condition, result, state)
      earlier = distinct([...findings, ...warnings])
      const explanation = holds && round === maxRounds ? tooManyRounds(maxRounds) : problem
      if (explanation) return { value: failByCondition(condition, explanation, result, state), findings: earlier }
      if (!holds) return { value: result, findings: earlier.concat(oneRoundWarnings(round, condition)) }
    }
  })

export const runRepeatedly = (action: Action, state: FlowState, onStart: OnStart): StepEffect => {
  const { retry, repeat } = action.controls ?? {}
  const runRound = (round?: number): StepEffect => {
    if (retry) return runTries(action, retry, state, (position) => onStart({ ...position, round }))
    onStart({ round })
    return runStep(action, state)
  }
  return repeat ? runRounds(runRound, repeat, state) : Effect.suspend(runRound)
}

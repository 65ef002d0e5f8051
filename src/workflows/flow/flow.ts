/** Runs the steps of one flow in order. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Failure, Fatal } from "../../core/diagnostics/errors.js"
import { distinct, type Findings, fatalAt, isFatal } from "../../core/diagnostics/finding.js"
import { overlay, type Variable } from "../../core/expand/variables.js"
import { FlowSecrets } from "../../core/flow/secrets.js"
import { parseStep, stepsOf, stepText } from "../../core/flow/step.js"
import type { BackendName, Request } from "../../core/http/request.js"
import { describeFailure, maskFinding, type Wreck } from "../../core/report/failure.js"
import type { FlowReport, StepReport } from "../../core/report/report.js"
import { type Place, type Source, sourceOf } from "../../core/syntax/pieces.js"
import { isSecretName, secretsInHeaders, secretsInRequest, secretValues } from "../../core/values/secrets.js"
import { Executables } from "../../services/Executables.js"
import type { Files } from "../../services/Files.js"
import type { Transport } from "../../services/Transport.js"
import { assembleSources } from "../assemble/assemble.js"
import { beside, readSource } from "../assemble/sources.js"
import { type Cookies, makeCookies } from "../send/cookies.js"
import { send } from "../send/send.js"
import { step } from "../trace.js"

export interface FlowSettings {
  readonly variables: ReadonlyMap<string, Variable>
  readonly backend: BackendName | undefined
  readonly onStep: () => void
}

/** What the steps of a flow share. */
interface State {
  readonly variables: Map<string, Variable>
  readonly cookies: Cookies
  readonly secrets: FlowSecrets
  /** Templates are read once for the flow. */
  readonly sources: Map<string, Source>
  warnings: Findings
}

type Needs = Files | Executables | Transport

const assembleStep = (
  place: Place,
  state: State,
  backend: BackendName | undefined,
): Effect.Effect<Request, Failure, Needs> =>
  Effect.gen(function* () {
    const findings: Findings = []
    const parsed = parseStep(place, { variables: state.variables }, findings)
    if (parsed === undefined) return yield* new Fatal({ findings })
    state.secrets.add(secretValues(parsed.vars))
    const sources: Array<Source> = []
    for (const name of parsed.templates) {
      const path = beside(place.source.name, name ?? "")
      const source = state.sources.get(path) ?? (yield* readSource(path))
      state.sources.set(path, source)
      sources.push(source)
    }
    const variables = overlay(state.variables, parsed.vars)
    return state.cookies.add(yield* assembleSources(sources, variables, backend, findings))
  })

/** Gives what is known of the step. It passed if it has a response that passed. */
const runStep = (place: Place, state: State, backend: BackendName | undefined): Effect.Effect<Wreck, never, Needs> =>
  Effect.gen(function* () {
    const assembled = yield* Effect.either(assembleStep(place, state, backend))
    const findings = Either.match(assembled, {
      onRight: (request) => request.warnings,
      onLeft: (error) => (error._tag === "Fatal" ? error.findings.filter((finding) => !isFatal(finding)) : []),
    })
    if (findings.length > 0) state.warnings = distinct([...state.warnings, ...findings])
    if (Either.isLeft(assembled)) return { error: assembled.left }

    const request = assembled.right
    state.secrets.add(secretsInRequest(request))
    const sent = yield* Effect.either(send(request))
    if (Either.isLeft(sent)) return { request, error: sent.left }

    const response = sent.right
    for (const { headers } of [...response.earlier, response]) {
      state.secrets.add(secretsInHeaders(headers))
    }
    for (const [name, value] of Object.entries(response.captures)) {
      state.variables.set(name, { value, literal: true })
      if (isSecretName(name)) state.secrets.add([value])
    }
    yield* state.cookies.remember(request, response)
    return { request, response }
  })

const runSteps = (
  file: string,
  settings: FlowSettings,
  secrets: FlowSecrets,
): Effect.Effect<FlowReport, never, Needs> =>
  Effect.gen(function* () {
    const started = performance.now()
    const since = (start: number): number => Math.round(performance.now() - start)
    const state: State = {
      variables: new Map(settings.variables),
      cookies: makeCookies(),
      secrets,
      sources: new Map(),
      warnings: [],
    }
    const read = yield* Effect.either(readSource(file))
    const source = Either.getOrElse(read, () => sourceOf(file, ""))
    const places = stepsOf(source)
    const steps: Array<StepReport> = []
    let wreck: Wreck | undefined

    if (places.length === 0) {
      const empty = new Fatal({ findings: [fatalAt({ source, number: 1 }, "The flow has no steps")] })
      wreck = { error: Either.isLeft(read) ? read.left : empty }
      steps.push({ line: 1, text: "", outcome: "failed", durationMs: 0 })
    }
    for (const place of places) {
      const stepStarted = performance.now()
      const result = wreck
        ? undefined
        : yield* step("step", runStep(place, state, settings.backend), { line: place.number })
      const outcome = result === undefined ? "skipped" : result.response?.passed ? "passed" : "failed"
      if (outcome === "failed") wreck = result
      const status = result?.response?.status
      steps.push({ line: place.number, text: stepText(place), outcome, status, durationMs: since(stepStarted) })
      if (result) settings.onStep()
    }

    // Masking waits for the end, when every secret of the flow is known.
    const masks = secrets.masks(source, state.sources.values(), settings.variables)
    return {
      file,
      passed: wreck === undefined,
      durationMs: since(started),
      steps: steps.map((one) => ({
        ...one,
        text: masks.stepText(one.text),
        failure: wreck && one.outcome === "failed" ? describeFailure(wreck, masks.anything) : undefined,
      })),
      warnings: state.warnings.map((warning) => maskFinding(warning, masks.anything)),
    }
  })

export const runFlow = (file: string, settings: FlowSettings): Effect.Effect<FlowReport, never, Needs> =>
  Effect.suspend(() => {
    const secrets = new FlowSecrets()
    return Effect.updateService(runSteps(file, settings, secrets), Executables, (real) => ({
      run: (argv, environment) =>
        Effect.tap(real.run(argv, environment), ({ stdout }) => secrets.addPrinted(argv[0] ?? "", stdout)),
    }))
  })

/** Runs one step of a flow. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Request } from "../../core/call/request.js"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { type Failure, Fatal } from "../../core/diagnostics/errors.js"
import { isFatal } from "../../core/diagnostics/finding.js"
import { expandStep } from "../../core/flow/step.js"
import type { StepResult } from "../../core/report/failure.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import { overlay, type Variable } from "../../core/values/scope.js"
import { isSecretName, secretsInHop, secretsInRequest, secretValues } from "../../core/values/secrets.js"
import type { Executables } from "../../services/Executables.js"
import type { Files } from "../../services/Files.js"
import { beside } from "../../services/paths.js"
import type { Toolbox } from "../../services/Toolbox.js"
import type { Transport } from "../../services/Transport.js"
import { type Assembly, assembleRequest, type Setting } from "../assemble/request.js"
import type { TemplateReader } from "../assemble/sources.js"
import type { Cookies } from "../send/cookies.js"
import { exchangeQuietly } from "../send/send.js"

/** What the steps of a flow share. */
export interface FlowState extends Setting {
  readonly variables: Map<string, Variable>
  readonly read: TemplateReader
  readonly cookies: Cookies
  /** Every secret that has been sent or received. */
  readonly secrets: Set<string>
}

export type StepNeeds = Files | Executables | Transport | Toolbox

const keepSecrets = ({ secrets }: FlowState, found: Iterable<string>): void => {
  for (const secret of found) secrets.add(secret)
}

const assembleStep = (line: WrittenLine, state: FlowState): Effect.Effect<Assembly, Failure, StepNeeds> => {
  const { value: step, findings } = expandStep(line, state)
  if (step === undefined) return Effect.succeed({ value: undefined, findings, secrets: [] })
  keepSecrets(state, secretValues(step.vars))
  const setting = { variables: overlay(state.variables, step.vars), backend: state.backend, cwd: state.cwd }
  return Effect.flatMap(
    Effect.forEach(step.templates, (name = "") => state.read(beside(line.source.name, name))),
    (templates) => assembleRequest({ value: templates, findings }, setting),
  )
}

const sendStep = (request: Request, state: FlowState): Effect.Effect<StepResult, never, StepNeeds> => {
  return Effect.map(exchangeQuietly(request, state.cookies), ({ hops, outcome }) => {
    for (const hop of hops) keepSecrets(state, secretsInHop(hop))
    keepSecrets(state, secretsInRequest(request))
    if (Either.isLeft(outcome)) return { hops, error: outcome.left }
    for (const [name, value] of Object.entries(outcome.right.verdict.captures)) {
      state.variables.set(name, { value, literal: true })
      if (isSecretName(name)) state.secrets.add(value)
    }
    return { hops, judged: outcome.right }
  })
}

/** Gives what is known of the step, and its warnings. It passed if it has a response that passed. */
export const runStep = (line: WrittenLine, state: FlowState): Effect.Effect<Checked<StepResult>, never, StepNeeds> =>
  Effect.matchEffect(assembleStep(line, state), {
    onFailure: (error) => Effect.succeed(clean({ error })),
    onSuccess: ({ value: request, findings, secrets }) => {
      keepSecrets(state, secrets)
      const result = request ? sendStep(request, state) : Effect.succeed({ error: new Fatal({ findings }) })
      return Effect.map(result, (value) => ({ value, findings: findings.filter((finding) => !isFatal(finding)) }))
    },
  })

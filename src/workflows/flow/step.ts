/** Runs one step of a flow, or one `set`. */

import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import { capturedVariables } from "../../core/call/response.js"
import type { ScriptsResult } from "../../core/call/scripts.js"
import { hopsOf } from "../../core/call/scripts.js"
import { secretsInBodies, secretsInPartialBody } from "../../core/call/secrets.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import { allReferences, notSecretIn } from "../../core/call/template.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import { clean } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { Fatal } from "../../core/diagnostics/errors.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import { hasFatal, isFatal, raiseForTests } from "../../core/diagnostics/finding.js"
import type { Verdict } from "../../core/expect/expectation.js"
import type { Action } from "../../core/flow/parse.js"
import { assignedBy } from "../../core/flow/step.js"
import type { Hop } from "../../core/http/exchange.js"
import type { StepResult } from "../../core/report/failure.js"
import { namesIn } from "../../core/sections/vars.js"
import { referencesIn } from "../../core/syntax/written.js"
import { extend } from "../../core/text/objects.js"
import { overlay } from "../../core/values/scope.js"
import { secretsInHop, secretsInRequest } from "../../core/values/secrets.js"
import type { BindResult } from "../assemble/bind.js"
import type { CallServices } from "../call.js"
import { performCall, prepareCall } from "../call.js"
import type { HopListener } from "../send/record.js"
import type { FlowState } from "./state.js"
import { addSecrets, addSecretVariables } from "./state.js"
import { resolveStepLine } from "./stepLine.js"

export type StepEffect = Effect.Effect<Checked<StepResult>, never, CallServices>

const recordUsedVariables = (
  { usedVariables }: FlowState,
  action: Action,
  templates: ReadonlyArray<ParsedTemplate> = [],
): void => {
  if (usedVariables === undefined) return
  for (const name of namesIn([...referencesIn(action.line), ...allReferences(templates)])) usedVariables.add(name)
}

const prepareStep = (action: Action, state: FlowState): Effect.Effect<BindResult, Failure, CallServices> =>
  Effect.flatMap(resolveStepLine(action, state.context), ({ value: line, findings }) => {
    if (line === undefined) return Effect.succeed({ value: undefined, findings, secrets: [], templates: [] })
    const { step, templates, spentMs } = line
    addSecretVariables(state, step.vars)
    const variables = overlay(state.context.variables, step.vars)
    const context = extend(state.context, { variables, spentMs, stepName: action.name })
    return prepareCall({ value: templates.concat(action.checks), findings }, context)
  })

const storeCaptures = (call: Call, verdict: Verdict, state: FlowState): void => {
  for (const [name, variable] of capturedVariables(call, verdict)) {
    state.own.set(name, variable)
    if (variable.secret) state.secrets.add(variable.value)
  }
}

const sendStep = (call: Call, findings: Findings, state: FlowState): StepEffect => {
  const { notSecret } = call
  const hops: Array<Hop> = []
  let partialBody: Uint8Array | undefined
  const finish = (result: StepResult): Checked<StepResult> => {
    const { evaluated } = result
    addSecrets(state, call.secrets?.() ?? [])
    addSecrets(state, secretsInRequest(call))
    for (const hop of hops) addSecrets(state, secretsInHop(hop, notSecret))
    const isShown = !evaluated?.verdict.passed || state.options.isVerbose || state.options.keepsDetails
    if (isShown) addSecrets(state, secretsInBodies(call, evaluated))
    if (result.partialBody) addSecrets(state, secretsInPartialBody(result.partialBody, [...state.secrets], notSecret))
    // Scripts have stored the captures already, and may have changed them since.
    if (evaluated && !evaluated.scripts) storeCaptures(call, evaluated.verdict, state)
    return { value: result, findings: findings.concat(evaluated?.verdict.warnings ?? []) }
  }
  const onHop: HopListener = (hop, partial) => {
    hops.push(hop)
    partialBody = partial
  }
  const onStatus = (note: string): void => {
    state.status.note = note
  }
  return Effect.match(performCall(call, { cookies: state.cookies, onHop, onStatus }), {
    onFailure: (error) => finish({ hops, error, partialBody, request: call, notSecret }),
    onSuccess: (evaluated) => finish({ hops, evaluated, request: call, notSecret }),
  })
}

const runBound = ({ value: call, findings: found, templates }: BindResult, state: FlowState): StepEffect => {
  const findings = raiseForTests(found)
  if (call === undefined || hasFatal(findings)) {
    const warnings = findings.filter((finding) => !isFatal(finding))
    return Effect.succeed({
      value: { error: new Fatal({ findings }), notSecret: notSecretIn(templates) },
      findings: warnings,
    })
  }
  return sendStep(call, findings, state)
}

const runScripted = (bound: BindResult, before: ScriptsResult, state: FlowState): StepEffect => {
  // A script may read any column.
  for (const name of state.context.scripts?.cells.keys() ?? []) state.usedVariables?.add(name)
  const isSkipped = before.isSkipped && !hasFatal(bound.findings)
  const running: StepEffect = isSkipped
    ? Effect.succeed({ value: {}, findings: bound.findings })
    : runBound(bound, state)
  return Effect.map(running, ({ value, findings }) => ({
    value: { hops: hopsOf(before), ...value, scripts: value.evaluated?.scripts ?? before },
    findings,
  }))
}

/** Returns the step's result and its warnings. The step passed if it has a verdict that passed. */
export const runStep = (action: Action, state: FlowState): StepEffect =>
  Effect.matchEffect(prepareStep(action, state), {
    onFailure: (error) => Effect.succeed(clean({ error })),
    onSuccess: (bound) => {
      recordUsedVariables(state, action, bound.templates)
      addSecrets(state, bound.secrets)
      return bound.scripts ? runScripted(bound, bound.scripts, state) : runBound(bound, state)
    },
  })

/** The `set` passed if its result has no error. */
export const runSet = (action: Action, state: FlowState): StepEffect =>
  Effect.match(resolveStepLine(action, state.context), {
    onFailure: (error) => clean({ error }),
    onSuccess: ({ value: line, findings }) => {
      if (line === undefined) return clean({ error: new Fatal({ findings }) })
      recordUsedVariables(state, action)
      const assigned = new Map(assignedBy(line.step, state.context.variables))
      addSecretVariables(state, assigned)
      for (const [name, variable] of assigned) state.own.set(name, variable)
      return { value: {}, findings }
    },
  })

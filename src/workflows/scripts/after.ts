/** Runs a call's `after` scripts, and adds the tests of all its scripts to the verdict. */

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Call, maskFor } from "../../core/call/call.js"
import type { CallResult } from "../../core/call/response.js"
import { capturedVariables } from "../../core/call/response.js"
import { missesOf, type ScriptEvent, type ScriptsResult } from "../../core/call/scripts.js"
import { secretsInBodies } from "../../core/call/secrets.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { responseForScript, sentForScript } from "../../core/scripts/postman.js"
import { overlay, type Variable } from "../../core/values/scope.js"
import { isSecretValue } from "../../core/values/secretName.js"
import { isDistinctive, secretsInHop, secretValues } from "../../core/values/secrets.js"
import type { BindServices } from "../assemble/bind.js"
import type { CallContext } from "../assemble/context.js"
import type { SendOptions, SendServices } from "../send/chain.js"
import { evaluateDefinitions } from "./definitions.js"
import { cookiesForScript, type HostServices } from "./host.js"
import { runPhase, type ScriptRun, scriptFailure } from "./phase.js"
import type { SendWithScripts } from "./session.js"

/** A `before` script runs before the call has an observer, so events are passed on after their script has ended. */
const replayEvents = (
  events: ReadonlyArray<ScriptEvent>,
  call: Call,
  { observer = {}, onHop }: SendOptions,
): Effect.Effect<void, InternalError> =>
  Effect.gen(function* () {
    for (const event of events) {
      if (typeof event === "string") {
        yield* observer.onLog?.(event, call) ?? Effect.void
        continue
      }
      event.call.keepSecrets?.(call.secrets?.() ?? [])
      onHop?.(event.hop)
      yield* observer.onHead?.(event.hop, event.call) ?? Effect.void
      yield* observer.onEnd?.(event.hop, event.call) ?? Effect.void
    }
  })

const NO_RESULT: ScriptsResult = { checks: [], events: [], secrets: [] }

const runAfter = (
  run: ScriptRun,
  context: CallContext,
  call: Call,
  { exchange, verdict }: CallResult,
): Effect.Effect<ScriptsResult, never, HostServices> =>
  Effect.gen(function* () {
    const captured = capturedVariables(call, verdict)
    for (const [name, variable] of captured) {
      run.session.own.set(name, variable)
      run.changed.add(name)
    }
    call.keepSecrets?.(secretValues(captured))
    const first = run.loaded.scripts.find(({ phase }) => phase === "after")
    if (first === undefined) return NO_RESULT
    const response = responseForScript(exchange)
    if (Either.isLeft(response))
      return { ...NO_RESULT, checks: [scriptFailure(first, `The response has ${response.left}`)] }
    const defined = yield* evaluateDefinitions(run.definitions, context, () => false, undefined)
    const sent = exchange.hops.find(({ attempt }) => attempt === (exchange.attempt ?? 1))?.request ?? call
    const cookies = cookiesForScript(run.session.cookies, exchange)
    const withDefined = { ...context, variables: overlay(context.variables, defined.value) }
    return yield* runPhase(run, "after", withDefined, {
      request: sentForScript(sent),
      response: response.right,
      cookies,
    })
  })

/** An `after` script that has a test judges the status too, since ain cannot tell what a test has looked at. */
const withScriptResults = (call: Call, result: CallResult, before: ScriptsResult, after: ScriptsResult): CallResult => {
  const { exchange, verdict } = result
  const scripts = {
    checks: [...before.checks, ...after.checks],
    events: [...before.events, ...after.events],
    secrets: [...before.secrets, ...after.secrets],
    nextStep: after.nextStep === undefined ? before.nextStep : after.nextStep,
  }
  const failures = missesOf(scripts)
  if (failures.length + after.events.length > 0) call.keepSecrets?.(secretsInBodies(call, result))
  const mask = failures.length > 0 ? maskFor(call, exchange.headers) : String
  const misses = verdict.misses.concat(
    failures.map((miss) => ({ ...miss, source: mask(miss.source), actual: mask(miss.actual) })),
  )
  const isStatusAsserted = verdict.isStatusAsserted === true || after.checks.length > 0
  const passed = misses.length === 0 && (verdict.passed || isStatusAsserted)
  return { ...result, verdict: { ...verdict, misses, passed, isStatusAsserted }, scripts }
}

/** ain cannot see where a script took a value from, so a value that holds one of the call's secrets is a secret too. */
const variablesToRemember = ({ scopes }: ScriptRun, call: Call, result: CallResult): Map<string, Variable> => {
  const secrets = [
    ...secretsInBodies(call, result),
    ...result.exchange.hops.flatMap((hop) => secretsInHop(hop, call.notSecret)),
    ...(result.scripts?.secrets ?? []),
  ].filter(isDistinctive)
  return new Map(
    [...scopes.lastingVariables()].map(([name, variable]) => {
      const { value } = variable
      const secret = isSecretValue(name, value, call.notSecret) || secrets.some((known) => value.includes(known))
      return [name, { ...variable, secret }]
    }),
  )
}

interface PreparedScripts {
  readonly run: ScriptRun
  /** The context that the call was bound in. */
  readonly context: CallContext
  readonly before: ScriptsResult
  /** `pm.sendRequest` binds its request with these. A host sends a call outside the scope that assembled it. */
  readonly services: Context.Context<BindServices>
}

/** A flow closes its sandbox when it ends, and a call by hand closes its own here. */
export const performWithScripts =
  ({ run, context, before, services }: PreparedScripts): SendWithScripts =>
  (call, options, sendAndEvaluate) =>
    Effect.gen(function* () {
      yield* replayEvents(before.events, call, options)
      const sent = yield* sendAndEvaluate(call, { ...options, cookies: run.session.cookies, discardsBody: () => false })
      const after = yield* Effect.mapInputContext(
        runAfter(run, context, call, sent),
        (current: Context.Context<SendServices>) => Context.merge(services, current),
      )
      call.keepSecrets?.(after.secrets)
      const result = withScriptResults(call, sent, before, after)
      yield* replayEvents(after.events, call, options)
      if (!call.remembers || result.scripts === undefined) return result
      return { ...result, scripts: { ...result.scripts, toRemember: variablesToRemember(run, call, result) } }
    }).pipe(Effect.ensuring(context.scripts ? Effect.void : run.sandbox.close))

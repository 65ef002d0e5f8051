/** `Remember=true`: stores a passing call's captures, script variables and cookies for later calls outside a flow. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import { type CallResult, capturedVariables } from "../../core/call/response.js"
import { warning } from "../../core/diagnostics/finding.js"
import { originOf } from "../../core/http/url.js"
import type { Variable } from "../../core/values/scope.js"
import type { Store } from "../../services/Store.js"
import type { CookieSession } from "../send/cookies.js"
import { dropLoginCookies } from "../send/cookies.js"
import { updateState } from "./profiles.js"

/** The result gets a warning if the values could not be stored, since a later call would use older values. */
export const remember = (
  call: Call,
  result: CallResult,
  cookies: CookieSession,
): Effect.Effect<CallResult, never, Store> => {
  const { verdict } = result
  if (!verdict.passed || call.home === undefined) return Effect.succeed(result)
  dropLoginCookies(cookies)
  const givenBy = originOf(result.exchange.hops.at(-1)?.request.url ?? call.url)
  const fromScripts: ReadonlyMap<string, Variable> = result.scripts?.toRemember ?? new Map()
  const values = [...new Map([...capturedVariables(call, verdict), ...fromScripts])].map(
    ([name, { value, secret = false, capturedAs }]) => ({
      name,
      value,
      secret,
      capturedAs,
      ...(secret && { givenBy }),
      ...(fromScripts.has(name) && { isFromScript: true }),
    }),
  )
  const { home: stateKey } = call
  const stored = Effect.flatMap(Clock.currentTimeMillis, (now) =>
    updateState(stateKey, (state) => ({
      ...state,
      values: [...state.values.filter(({ name }) => !values.some((value) => value.name === name)), ...values],
      cookies: cookies.jar?.dump(now) ?? state.cookies,
    })),
  )
  return Effect.match(stored, {
    onSuccess: () => result,
    onFailure: ({ detail }) => {
      const warnings = [...verdict.warnings, warning(`Nothing was remembered: ${detail}`)]
      return { ...result, verdict: { ...verdict, warnings } }
    },
  })
}

/** `Type=login` logs in by sending a template. The capture `TOKEN` and the response's cookies form the credential. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { type Call, maskFor } from "../../core/call/call.js"
import { type Credential, cookiesExpiry, jwtExpiry, type TemplateLogin } from "../../core/call/login.js"
import type { CallResult } from "../../core/call/response.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { statusText } from "../../core/report/statusLine.js"
import type { Mask } from "../../core/values/mask.js"
import type { CookieSession } from "../send/cookies.js"
import { type LoginContext, loginError } from "./context.js"

const failureReason = ({ exchange, verdict }: CallResult, mask: Mask): string => {
  const [miss] = verdict.misses
  const status = `it was answered with ${statusText(exchange)}`
  return miss ? `${status}, and line ${miss.line} of ${miss.file} failed: ${mask(miss.source)}` : status
}

export const logInByTemplate = (
  { file, request: call, lifetimeMs }: TemplateLogin<Call>,
  { send }: LoginContext,
): Effect.Effect<Credential, InternalError> =>
  Effect.gen(function* () {
    const obtainedAt = yield* Clock.currentTimeMillis
    const cookies: CookieSession = {}
    const evaluated = yield* Effect.mapError(send(call, cookies), ({ detail }) =>
      loginError(`${file} failed: ${detail}`),
    )
    if (!evaluated.verdict.passed)
      return yield* loginError(`${file} did not pass: ${failureReason(evaluated, maskFor(call))}`)
    const token = evaluated.verdict.captures.TOKEN
    const stored = cookies.jar?.dump(yield* Clock.currentTimeMillis) ?? []
    if (token === undefined && stored.length === 0)
      return yield* loginError(`${file} has no capture TOKEN, and got no cookie`)
    if (token === "" || token === "null")
      return yield* loginError(`the TOKEN that ${file} captured is ${token || "empty"}`)
    const statedExpiry = token === undefined ? cookiesExpiry(stored) : jwtExpiry(token)
    const expiresAt = lifetimeMs === undefined ? statedExpiry : obtainedAt + lifetimeMs
    return { token, cookies: stored, obtainedAt, expiresAt }
  })

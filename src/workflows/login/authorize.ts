/** The link that adds a token to a call, and renews the token when the server refuses it. */

import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { adapterFor } from "../../core/backends/adapters.js"
import type { Call, Login, StateKey } from "../../core/call/call.js"
import { type Credential, withToken } from "../../core/call/login.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { holdForStatus } from "../../core/expect/evaluate.js"
import { toolsFor } from "../../core/expect/expectation.js"
import type { Tools } from "../../core/expect/tools.js"
import { locationOf } from "../../core/http/head.js"
import { headerProblem } from "../../core/http/headers.js"
import { redirectTarget } from "../../core/http/redirect.js"
import type { HttpRequest } from "../../core/http/request.js"
import type { HttpResponse } from "../../core/http/response.js"
import type { BrowserLogin } from "../../services/BrowserLogin.js"
import { beforeDeadline } from "../../services/deadline.js"
import { flatMapEager, mapEager } from "../../services/eager.js"
import type { Store } from "../../services/Store.js"
import type { Reader } from "../../services/streams.js"
import { discard, pump } from "../../services/streams.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { type CookieSession, dropLoginCookies, loadCookies } from "../send/cookies.js"
import type { Link, Sender } from "../send/sender.js"
import { traced } from "../trace.js"
import { logInByTemplate } from "./byTemplate.js"
import { type LoginContext, loginError } from "./context.js"
import { type ActiveCredential, credentialIdentity, credentialKey, credentialsFor } from "./credentials.js"

/** Whether the call's status assertions expect a 401, rather than merely allow it. */
const expectsUnauthorized = (call: Call, tools: Tools): boolean => {
  const assertions = call.assertions.filter(({ subject }) => subject.kind === "status")
  const holdFor = (status: number): boolean => holdForStatus(assertions, status, tools)
  return holdFor(401) && ![200, 201, 204].some(holdFor)
}

/**
 * A redirect to another origin drops the token. A 401 from there is not about the token, and the call may already have
 * had its effect.
 */
const tokenReached = (request: HttpRequest, { earlier }: HttpResponse<Reader>): boolean => {
  const locations = earlier.flatMap((head) => locationOf(head) ?? [])
  // Every location up to the first cross-origin one resolves against the request's origin.
  const isSameOrigin = (location: string): boolean =>
    Either.getOrUndefined(redirectTarget(request.url, location))?.isSameOrigin === true
  return locations.every(isSameOrigin) || adapterFor(request).redirectPolicy(request)?.trusts === true
}

const obtainCredential =
  (login: Login, context: LoginContext) =>
  (old: Credential | undefined): Effect.Effect<Credential, InternalError, BrowserLogin> => {
    const obtained =
      login.type === "login"
        ? logInByTemplate(login, context)
        : Effect.flatMap(
            Effect.promise(() => import("./oauth/grants.js")),
            ({ logInByOAuth }) => logInByOAuth(login, context, old),
          )
    return Effect.tap(traced("login", obtained), ({ token = "" }) => {
      const problem = headerProblem({ name: "", value: token })
      return problem ? loginError(`the token ${problem}`) : Effect.void
    })
  }

export interface Authorizer {
  readonly link: Link
  /** Adds the current token to a request. */
  readonly apply: <R extends HttpRequest>(request: R) => R
}

/** The token is obtained before the call is sent, so that a browser login does not count against the call's Timeout. */
export const authorize = (
  login: Login,
  stateKey: StateKey,
  context: LoginContext,
  cookies: CookieSession,
  services: Context.Context<Store | BrowserLogin | Toolbox>,
): Effect.Effect<Authorizer, InternalError, Store | BrowserLogin | Toolbox> => {
  const { call } = context
  const identity = credentialIdentity(login, stateKey, call.url)
  // The steps of a flow mostly share one login.
  const previous = cookies.login?.identity === identity ? cookies.login : undefined
  return flatMapEager(previous ? Effect.succeed(previous.key) : credentialKey(identity), (key) => {
    const credentials = credentialsFor(login, stateKey, key, obtainCredential(login, context))
    const activate = (acquired: ActiveCredential): Effect.Effect<ActiveCredential> => {
      const { token, refreshToken, cookies: stored, obtainedAt } = acquired.credential
      call.keepSecrets?.([token, refreshToken].filter((secret) => secret !== undefined))
      const name = `${obtainedAt} ${login.identity}`
      if (cookies.login?.name !== name) dropLoginCookies(cookies)
      cookies.login = { name, identity, key, credential: acquired.credential }
      return mapEager(loadCookies(cookies, stored, name), () => acquired)
    }

    return Effect.map(Effect.flatMap(credentials.current(previous?.credential), activate), (first) => {
      let active = first
      const apply = <R extends HttpRequest>(request: R): R => withToken(request, login, active.credential.token)
      const renewAndResend = (next: Sender, request: HttpRequest, refusal: HttpResponse<Reader>): ReturnType<Sender> =>
        Effect.gen(function* () {
          if (expectsUnauthorized(call, yield* loadTools(toolsFor(call)))) return refusal
          yield* pump(refusal.body, discard)
          const renewed = yield* beforeDeadline(request.deadline, credentials.renew(active.credential))
          active = { ...(yield* activate(renewed)), isNew: true }
          return yield* next(apply(request))
        }).pipe(Effect.provide(services))
      const link: Link = (next) => (request) =>
        Effect.flatMap(next(apply(request)), (response) => {
          const mayBeExpired = response.status === 401 && !active.isNew && tokenReached(request, response)
          return mayBeExpired ? renewAndResend(next, request, response) : Effect.succeed(response)
        })
      return { link, apply }
    })
  })
}

/** The link that carries cookies from each response to the later requests of a call or a flow. */

import * as Effect from "effect/Effect"
import type { Credential, StoredCookie } from "../../core/call/login.js"
import { withCookies } from "../../core/http/cookies.js"
import { hasHeader } from "../../core/http/headers.js"
import type { HttpRequest } from "../../core/http/request.js"
import type { HttpResponse } from "../../core/http/response.js"
import { withScheme } from "../../core/http/url.js"
import type { Reader } from "../../services/streams.js"
import type { Jar } from "./jar.js"
import type { Link } from "./sender.js"

interface SessionLogin {
  /** The name of the login's set of cookies. */
  readonly name: string
  /** All that the credential depends on, and the key in the store that follows from it. */
  readonly identity: string
  readonly key: string
  readonly credential: Credential
}

/** The session has no jar until a response sets a cookie. The jar's library takes a while to load, and most calls never need it. */
export interface CookieSession {
  jar?: Jar
  /** The names of the sets of stored cookies that the session has loaded. */
  loaded?: Set<string>
  /** The last call's login. */
  login?: SessionLogin | undefined
}

export const jarOf = (cookies: CookieSession): Effect.Effect<Jar> =>
  Effect.promise(async () => {
    const { makeJar } = await import("./jar.js")
    cookies.jar ??= makeJar()
    return cookies.jar
  })

/** Loads a set of stored cookies only once, so that the set does not undo what a flow's later responses have changed. */
export const loadCookies = (
  cookies: CookieSession,
  stored: ReadonlyArray<StoredCookie>,
  name: string,
): Effect.Effect<void> => {
  if (stored.length === 0 || cookies.loaded?.has(name)) return Effect.void
  cookies.loaded = new Set(cookies.loaded).add(name)
  return Effect.map(jarOf(cookies), (jar) => jar.load(stored))
}

/** Removes a login's cookies from the session, since a later call may be anonymous or another user's. */
export const dropLoginCookies = (cookies: CookieSession): void => {
  if (cookies.login === undefined) return
  cookies.jar?.load(cookies.login.credential.cookies.map((cookie) => ({ ...cookie, expiresAt: 0 })))
  cookies.loaded?.delete(cookies.login.name)
  cookies.login = undefined
}

export const withJar = <R extends HttpRequest>(request: R, jar: Jar): R =>
  request.jarRows === undefined
    ? withCookies(request, jar.cookiesFor(withScheme(request.url)), request.renewed ?? [])
    : { ...request, jarRows: request.jarRows + jar.rows() }

const storeCookies = (
  cookies: CookieSession,
  url: string,
  response: HttpResponse<Reader>,
): Effect.Effect<HttpResponse<Reader>> => {
  const heads = [...response.earlier, response]
  if (!heads.some(({ headers }) => hasHeader(headers, "set-cookie"))) return Effect.succeed(response)
  return Effect.as(
    Effect.map(jarOf(cookies), (jar) => jar.store(withScheme(url), heads)),
    response,
  )
}

export const carryingCookies =
  (cookies: CookieSession): Link =>
  (next) =>
  (request) =>
    Effect.flatMap(next(cookies.jar ? withJar(request, cookies.jar) : request), (response) =>
      storeCookies(cookies, request.url, response),
    )

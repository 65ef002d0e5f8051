/** The types of login, and the rules for when a stored token has expired. */

import { withHeader } from "../http/headers.js"
import type { HttpRequest } from "../http/request.js"
import type { AuthValues } from "../sections/auth.js"
import { extend } from "../text/objects.js"

interface LoginBase {
  /** The header that carries the token. `prefix` is the text before the token in that header. */
  readonly header: string
  readonly prefix: string
  /** Everything that the token depends on. If the identity changes, a stored token is not used. */
  readonly identity: string
}

export interface TemplateLogin<Call> extends LoginBase {
  readonly type: "login"
  readonly file: string
  readonly request: Call
  readonly lifetimeMs: number | undefined
}

export interface OAuthLogin extends LoginBase {
  readonly type: "oauth2"
  readonly values: AuthValues
}

export type LoginConfig<Call> = TemplateLogin<Call> | OAuthLogin

export const needsBrowser = (login: LoginConfig<unknown>): boolean =>
  login.type === "oauth2" && (login.values.Grant === "authorization_code" || login.values.Grant === "device")

export interface StoredCookie {
  readonly name: string
  readonly value: string
  readonly domain: string
  readonly path: string
  readonly isSecure: boolean
  readonly isHostOnly: boolean
  readonly isFromHttps: boolean
  readonly expiresAt?: number | undefined
}

export interface Credential {
  /** The token is absent for a login that sets only cookies. */
  readonly token?: string | undefined
  readonly refreshToken?: string | undefined
  readonly cookies: ReadonlyArray<StoredCookie>
  readonly obtainedAt: number
  readonly expiresAt?: number | undefined
}

const MAX_MARGIN_MS = 30_000

/** A credential close to its expiry counts as stale, because it could expire while the request is in flight. */
export const isFresh = ({ obtainedAt, expiresAt }: Credential, nowMs: number): boolean =>
  expiresAt === undefined || nowMs < expiresAt - Math.min(MAX_MARGIN_MS, (expiresAt - obtainedAt) / 4)

/** The token's expiry time, if the token is a JWT with an `exp` claim. */
export const jwtExpiry = (token: string): number | undefined => {
  try {
    const { exp } = JSON.parse(atob((token.split(".")[1] ?? "").replaceAll("-", "+").replaceAll("_", "/")))
    return typeof exp === "number" && Number.isFinite(exp * 1000) ? exp * 1000 : undefined
  } catch {
    return undefined
  }
}

/** The expiry time of the longest-lived cookie, or undefined if any cookie has no expiry. */
export const cookiesExpiry = (cookies: ReadonlyArray<StoredCookie>): number | undefined => {
  const last = Math.max(...cookies.map(({ expiresAt }) => expiresAt ?? Infinity))
  return Number.isFinite(last) ? last : undefined
}

export const withToken = <R extends HttpRequest>(
  request: R,
  { header, prefix }: LoginBase,
  token: string | undefined,
): R => {
  if (token === undefined) return request
  const headers = withHeader(request.headers, { name: header, value: `${prefix} ${token}`.trim() })
  return extend(request, { headers, tokenHeader: header })
}

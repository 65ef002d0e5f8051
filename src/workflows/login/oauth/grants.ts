/** `Type=oauth2`: the table of grants, and the token refresh. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as oauth from "oauth4webapi"
import { type Credential, jwtExpiry, needsBrowser, type OAuthLogin } from "../../../core/call/login.js"
import type { InternalError } from "../../../core/diagnostics/errors.js"
import { type AuthValues, type Grant, oauthParameters } from "../../../core/sections/auth.js"
import { printable } from "../../../core/text/display.js"
import { BrowserLogin } from "../../../services/BrowserLogin.js"
import { type LoginContext, loginError } from "../context.js"
import { overrideParameters, sendAsClient } from "./clientAuth.js"
import { isEntra, matchesTenantTemplate } from "./entra.js"
import { isOAuthError, OAuthError, type Provider, providerFor } from "./provider.js"

type Tokens = oauth.TokenEndpointResponse

type GrantFlow = (provider: Provider, values: AuthValues) => Effect.Effect<Tokens, InternalError, BrowserLogin>

const requestToken = (
  provider: Provider,
  grant: string,
  parameters: Readonly<Record<string, string>>,
): Effect.Effect<Tokens, InternalError> => {
  const { server, client, values } = provider
  const overrides = oauthParameters(values, "TokenParam")
  return sendAsClient(provider, {
    send: (auth, options) => oauth.genericTokenEndpointRequest(server, client, auth, grant, parameters, options),
    read: oauth.processGenericTokenEndpointResponse,
    // A refresh needs parameters such as `resource` again, but it is never the provider's own grant.
    overrides: grant === "refresh_token" ? { ...overrides, grant_type: grant } : overrides,
  })
}

const scopeOf = ({ Scope: scope, Audience: audience }: AuthValues): Record<string, string> => ({
  ...(scope && { scope }),
  ...(audience && { audience }),
})

const LOGIN_TIMEOUT_MS = 300_000

/**
 * Shows the login page's address and opens it. The provider's text is made printable, and only an HTTP URL is opened.
 */
const openLoginPage = (text: string, url: string): Effect.Effect<void, InternalError, BrowserLogin> =>
  Effect.gen(function* () {
    const browser = yield* yield* BrowserLogin
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
      return yield* loginError("the provider's page to log in at is not an HTTP address")
    yield* browser.print(`${printable(text)}\n${printable(url)}\n`)
    yield* browser.openBrowser(new URL(url).href)
  })

const loginPage = ({ server, values }: Provider, parameters: Readonly<Record<string, string>>): URL => {
  const page = new URL(server.authorization_endpoint ?? "")
  const overrides = oauthParameters(values, "AuthParam")
  // OpenID Connect issues no refresh token without `prompt=consent`. Entra does, and would ask an administrator.
  const needsConsent = /\boffline_access\b/.test(overrides.scope ?? values.Scope ?? "") && !isEntra(server, page)
  if (needsConsent && !page.searchParams.has("prompt")) page.searchParams.set("prompt", "consent")
  overrideParameters(page.searchParams, { ...scopeOf(values), ...parameters, ...overrides })
  return page
}

const validateCallback = (
  { server, client, values }: Provider,
  query: URLSearchParams,
  state: string,
): URLSearchParams => {
  // Without `Issuer=`, there is nothing to compare the response's `iss` with.
  if (!values.Issuer) query.delete("iss")
  const named = query.get("iss") ?? ""
  const issuer = matchesTenantTemplate(server.issuer, named) ? named : server.issuer
  return oauth.validateAuthResponse({ ...server, issuer }, client, query, state)
}

const authorizationCode: GrantFlow = (provider, values) =>
  Effect.gen(function* () {
    const { server, client, runOAuth } = provider
    if (!URL.canParse(server.authorization_endpoint ?? ""))
      return yield* loginError("the provider names no page to log in at. Set AuthUrl=")
    const state = values["AuthParam.state"] || oauth.generateRandomState()
    const verifier = oauth.generateRandomCodeVerifier()
    const callback = yield* (yield* yield* BrowserLogin).listen(
      values.RedirectUrl || "http://127.0.0.1/callback",
      (query) => query.get("state") === state,
    )
    // A provider compares the redirect URL character by character, so a URL with a port is sent exactly as written.
    const redirect_uri = /:\d+(\/|$)/.test(values.RedirectUrl ?? "") ? (values.RedirectUrl ?? "") : callback.url
    const code_challenge = yield* runOAuth(() => oauth.calculatePKCECodeChallenge(verifier))
    const codeParameters = {
      client_id: client.client_id,
      response_type: "code",
      redirect_uri,
      code_challenge,
      code_challenge_method: "S256",
    }
    const page = loginPage(provider, codeParameters)
    // Only the state tells this login's answer from another's, so an empty `AuthParam.state` does not remove it.
    page.searchParams.set("state", state)
    yield* openLoginPage("Log in at this address:", page.href)
    const query = yield* Effect.timeoutFail(callback.next, {
      duration: LOGIN_TIMEOUT_MS,
      onTimeout: () => loginError("nobody logged in within 5 minutes"),
    })
    const answer = yield* runOAuth(async () => validateCallback(provider, query, state))
    return yield* requestToken(provider, "authorization_code", {
      code: answer.get("code") ?? "",
      redirect_uri: values["AuthParam.redirect_uri"] || redirect_uri,
      code_verifier: verifier,
    })
  }).pipe(Effect.scoped)

const SLOW_DOWN_SECONDS = 5

const device: GrantFlow = (provider, values) =>
  Effect.gen(function* () {
    const { server, client } = provider
    const started = yield* sendAsClient(provider, {
      send: (auth, options) => oauth.deviceAuthorizationRequest(server, client, auth, scopeOf(values), options),
      read: oauth.processDeviceAuthorizationResponse,
      overrides: oauthParameters(values, "AuthParam"),
    })
    yield* openLoginPage(
      `Log in with the code ${started.user_code} at this address:`,
      started.verification_uri_complete ?? started.verification_uri,
    )
    const tokenRequest = requestToken(provider, "urn:ietf:params:oauth:grant-type:device_code", {
      device_code: started.device_code,
    })
    const poll = (seconds: number): Effect.Effect<Tokens, InternalError> =>
      Effect.catchAll(Effect.delay(tokenRequest, seconds * 1000), (error) => {
        if (isOAuthError(error, "authorization_pending")) return poll(seconds)
        return isOAuthError(error, "slow_down") ? poll(seconds + SLOW_DOWN_SECONDS) : error
      })
    return yield* Effect.timeoutFail(poll(started.interval ?? 5), {
      duration: started.expires_in * 1000,
      onTimeout: () => loginError("the code ran out before anyone used it"),
    })
  })

const GRANT_FLOWS: Readonly<Record<Grant, GrantFlow>> = {
  client_credentials: (provider, values) => requestToken(provider, "client_credentials", scopeOf(values)),
  password: (provider, values) =>
    requestToken(provider, "password", {
      ...scopeOf(values),
      username: values.User ?? "",
      password: values.Password ?? "",
    }),
  authorization_code: authorizationCode,
  device,
}

const credentialOf = (tokens: Tokens, obtainedAt: number, oldRefreshToken?: string): Credential => ({
  token: tokens.access_token,
  refreshToken: tokens.refresh_token ?? oldRefreshToken,
  cookies: [],
  obtainedAt,
  expiresAt: tokens.expires_in === undefined ? jwtExpiry(tokens.access_token) : obtainedAt + tokens.expires_in * 1000,
})

export const logInByOAuth = (
  login: OAuthLogin,
  context: LoginContext,
  old: Credential | undefined,
): Effect.Effect<Credential, InternalError, BrowserLogin> =>
  Effect.gen(function* () {
    const { values } = login
    const grant = GRANT_FLOWS[values.Grant as Grant]
    const provider = yield* Effect.cached(providerFor(values, context))
    const toCredential = (tokens: Tokens, refreshToken?: string): Effect.Effect<Credential> =>
      Effect.map(Clock.currentTimeMillis, (now) => credentialOf(tokens, now, refreshToken))
    if (old?.refreshToken !== undefined) {
      const refreshed = yield* Effect.either(
        requestToken(yield* provider, "refresh_token", { refresh_token: old.refreshToken }),
      )
      if (Either.isRight(refreshed)) return yield* toCredential(refreshed.right, old.refreshToken)
      // A provider outage is no reason to make the user log in again.
      if (needsBrowser(login) && !(refreshed.left instanceof OAuthError)) return yield* refreshed.left
    }
    if (needsBrowser(login) && !(yield* (yield* yield* BrowserLogin).hasTerminal)) {
      return yield* loginError(
        `Grant=${values.Grant} needs a person, and there is no terminal. Log in once from one, or use another grant`,
      )
    }
    return yield* toCredential(yield* grant(yield* provider, values))
  })

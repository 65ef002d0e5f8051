/** An OAuth 2 provider, reached through the call's own backend. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Runtime from "effect/Runtime"
import * as oauth from "oauth4webapi"
import { connectionOptions } from "../../../core/backends/adapters.js"
import { type Call, maskFor } from "../../../core/call/call.js"
import type { CallResult } from "../../../core/call/response.js"
import { causeOf, InternalError } from "../../../core/diagnostics/errors.js"
import { decodeText } from "../../../core/http/charset.js"
import type { AuthValues } from "../../../core/sections/auth.js"
import { toBytes } from "../../../core/text/bytes.js"
import { isJson } from "../../../core/text/quoting.js"
import { type Mask, textPreview, UNMASKED } from "../../../core/values/mask.js"
import { transportError } from "../../../services/Transport.js"
import { type LoginContext, loginError } from "../context.js"
import { matchesTenantTemplate } from "./entra.js"

/** Runs an oauth4webapi operation, sending its requests through the call's backend. */
export type OAuthRunner = <A>(operation: (options: FetchOptions) => Promise<A>) => Effect.Effect<A, InternalError>

type Fetch = (
  url: string,
  init: oauth.CustomFetchOptions<string, URLSearchParams | undefined>,
) => Promise<globalThis.Response>

export interface FetchOptions {
  readonly [oauth.customFetch]: Fetch
  readonly [oauth.allowInsecureRequests]: true
}

export interface Provider {
  readonly server: oauth.AuthorizationServer
  readonly client: oauth.Client
  readonly runOAuth: OAuthRunner
  readonly values: AuthValues
  readonly mask: Mask
}

/** An OAuth error response from the provider, with its error code. */
export class OAuthError extends InternalError {
  code = ""
}

export const oauthError = (code: string, problem: string): OAuthError =>
  Object.assign(new OAuthError({ reason: "Transport", detail: loginError(problem).detail }), { code })

export const isOAuthError = (error: InternalError, code: string): boolean =>
  error instanceof OAuthError && error.code === code

const toLoginError = (cause: unknown, mask: Mask): InternalError => {
  if (cause instanceof InternalError) return loginError(cause.detail)
  if (!(cause instanceof oauth.AuthorizationResponseError))
    return loginError(`the provider's answer is not valid: ${textPreview(causeOf(cause), mask)}`)
  const words = [cause.error, cause.error_description].filter(Boolean).join(": ")
  return oauthError(cause.error, `the provider answered ${textPreview(words, mask)}`)
}

const SECRET_PARAMETERS = ["code", "code_verifier", "device_code"]

const requestFor = (call: Call, url: string, { method, headers, body }: Parameters<Fetch>[1]): Call => ({
  method,
  methodIsStated: true,
  url,
  headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
  body: body && [toBytes(body.toString())],
  backend: call.backend,
  options: connectionOptions(call),
  environment: call.environment,
  cwd: call.cwd,
  timeout: call.timeout,
  retry: { times: 0, delayMs: 0 },
  assertions: [],
  captures: [],
  warnings: [],
  secrets: () => [...(call.secrets?.() ?? []), ...SECRET_PARAMETERS.flatMap((name) => body?.get(name) ?? [])],
})

const responseFor = ({ exchange }: CallResult): globalThis.Response => {
  const text = decodeText(
    exchange,
    Either.getOrElse(exchange.content(), () => new Uint8Array()),
  ).text
  const headers = { "content-type": isJson(text) ? "application/json" : "text/plain" }
  const hasBody = exchange.status >= 200 && ![204, 205, 304].includes(exchange.status)
  return new globalThis.Response(hasBody ? text : null, {
    status: Math.min(Math.max(exchange.status, 200), 599),
    headers,
  })
}

const makeRunner =
  ({ call, send }: LoginContext): OAuthRunner =>
  (operation) =>
    Effect.flatMap(Effect.runtime<never>(), (runtime) =>
      Effect.tryPromise({
        try: (signal) => {
          const fetch: Fetch = async (url, init) => {
            const outcome = await Runtime.runPromise(runtime, Effect.either(send(requestFor(call, url, init))), {
              signal,
            })
            return responseFor(Either.getOrThrowWith(outcome, (error) => error))
          }
          // The template chose the addresses, and a provider for tests is often on plain HTTP.
          return operation({ [oauth.customFetch]: fetch, [oauth.allowInsecureRequests]: true })
        },
        catch: (cause) => toLoginError(cause, maskFor(call)),
      }),
    )

const discover = (issuer: URL, runOAuth: OAuthRunner): Effect.Effect<oauth.AuthorizationServer, InternalError> =>
  runOAuth(async (options) => {
    const openId = await oauth.discoveryRequest(issuer, options)
    const response = openId.ok ? openId : await oauth.discoveryRequest(issuer, { ...options, algorithm: "oauth2" })
    if (!response.ok)
      throw transportError(
        undefined,
        `the Issuer has no discovery document. It answered with status ${response.status}`,
      )
    return oauth.processDiscoveryResponse(issuer, response).catch((error: oauth.OperationProcessingError) => {
      if (error.code !== oauth.JSON_ATTRIBUTE_COMPARISON) throw error
      const { body } = error.cause as { readonly body: oauth.AuthorizationServer }
      if (matchesTenantTemplate(body.issuer, issuer.href)) return body
      throw transportError(
        undefined,
        `the provider calls itself ${textPreview(body.issuer, UNMASKED)}, which is not the Issuer. ` +
          "To avoid discovery, give the addresses, such as TokenUrl=, in place of Issuer=",
      )
    })
  })

export const providerFor = (values: AuthValues, context: LoginContext): Effect.Effect<Provider, InternalError> =>
  Effect.gen(function* () {
    const { Issuer, TokenUrl, AuthUrl, DeviceUrl, ClientId = "" } = values
    const runOAuth = makeRunner(context)
    const discovered: oauth.AuthorizationServer = Issuer
      ? yield* discover(new URL(Issuer), runOAuth)
      : { issuer: TokenUrl ?? "" }
    const server = {
      ...discovered,
      ...(TokenUrl && { token_endpoint: TokenUrl }),
      ...(AuthUrl && { authorization_endpoint: AuthUrl }),
      ...(DeviceUrl && { device_authorization_endpoint: DeviceUrl }),
    }
    return { server, client: { client_id: ClientId }, runOAuth, values, mask: maskFor(context.call) }
  })

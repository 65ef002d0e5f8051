/** Serves a running script: `pm.sendRequest`, and `pm.cookies.jar()`. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { withoutCredentialOptions } from "../../core/backends/redirect.js"
import type { Call } from "../../core/call/call.js"
import { compilePlan } from "../../core/call/plan.js"
import type { ScriptEvent } from "../../core/call/scripts.js"
import { secretsInBodies } from "../../core/call/secrets.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import { clean } from "../../core/diagnostics/checked.js"
import { isFatal } from "../../core/diagnostics/finding.js"
import type { Exchange } from "../../core/http/response.js"
import { withScheme } from "../../core/http/url.js"
import { cookieForScript, cookieFromScript, requestFromScript, responseForScript } from "../../core/scripts/postman.js"
import { filesIn, requestTemplate, withContentType } from "../../core/scripts/requestTemplate.js"
import { withSections } from "../../core/scripts/sections.js"
import { overlay } from "../../core/values/scope.js"
import { secretsInHop, secretsInRequest } from "../../core/values/secrets.js"
import type { ScriptHost } from "../../services/Sandbox.js"
import { type BindServices, bind } from "../assemble/bind.js"
import type { CallContext } from "../assemble/context.js"
import { type SendServices, send } from "../send/chain.js"
import { type CookieSession, jarOf } from "../send/cookies.js"
import { evaluate } from "../send/evaluate.js"

export type HostServices = BindServices | SendServices

interface HostInput {
  readonly templates: ReadonlyArray<ParsedTemplate>
  readonly context: CallContext
  readonly cookies: CookieSession
  readonly onEvent: (event: ScriptEvent) => void
  readonly onSecrets: (secrets: ReadonlyArray<string>) => void
}

/** curl would read a `file:` URL from the disk. */
export const schemeProblem = ({ url }: Call): string | undefined =>
  /^https?:\/\//i.test(withScheme(url)) && !/^[a-z]+:\/(?!\/)/i.test(url)
    ? undefined
    : "A script can only request an http or https URL"

export const cookiesForScript = ({ jar }: CookieSession, { hops }: Exchange): Array<object> =>
  jar?.cookiesFor(hops.at(-1)?.request.url ?? "").map(({ name, value }) => ({ name, value })) ?? []

/** The request takes the backend, its options and the Timeout from the call's templates, and nothing else. */
const bindRequest = (request: unknown, { templates, context }: HostInput): Effect.Effect<Call, string, BindServices> =>
  Effect.gen(function* () {
    const parsed = withContentType(yield* requestFromScript(request))
    if (filesIn(parsed.body).length > 0) return yield* Effect.fail("A script cannot upload a file")
    const { template, literals } = requestTemplate("pm.sendRequest", parsed)
    const settings = templates.map((written) =>
      withSections(written, (name) => name === "Backend" || name === "BackendOptions" || name === "Config"),
    )
    const { value: call, findings } = yield* bind(clean({ plan: compilePlan([...settings, template]) }), {
      ...context,
      variables: overlay(context.variables, literals),
      // Like a login, this request is no part of the API under test.
      isLogin: true,
    })
    const problem = call ? schemeProblem(call) : findings.find(isFatal)?.message
    if (call === undefined || problem !== undefined) return yield* Effect.fail(problem ?? "")
    // The script may call any host.
    const options = call.options.map((words) => withoutCredentialOptions(call.backend, words))
    return { ...call, options, retry: { times: 0, delayMs: 0 } }
  })

const sendRequest = (request: unknown, input: HostInput): ReturnType<ScriptHost<HostServices>["send"]> =>
  Effect.gen(function* () {
    const { cookies, onEvent, onSecrets } = input
    const call = yield* bindRequest(request, input)
    onSecrets([...(call.secrets?.() ?? []), ...secretsInRequest(call), ...secretsInBodies(call, undefined)])
    const sending = send(call, {
      cookies,
      onHop: (hop) => {
        onSecrets(secretsInHop(hop))
        onEvent({ hop, call })
      },
    })
    const exchange = yield* Effect.mapError(sending, ({ detail }) => detail)
    onSecrets(secretsInBodies(call, yield* evaluate(call, exchange)))
    const response = yield* Either.mapLeft(responseForScript(exchange), (reason) => `The response has ${reason}`)
    return { response, cookies: cookiesForScript(cookies, exchange) }
  })

/** The sandbox's own jar matches cookies to a URL, so a search can answer with all of them. */
const useCookies = (
  cookies: CookieSession,
  method: string,
  args: ReadonlyArray<unknown>,
): Effect.Effect<unknown, string> =>
  Effect.gen(function* () {
    const jar = yield* jarOf(cookies)
    if (method === "putCookie" || method === "updateCookie") {
      const cookie = cookieFromScript(args.at(-1))
      if (/\p{Cc}/u.test(Object.values(cookie).join("")))
        return yield* Effect.fail("The cookie holds a control character")
      return jar.load([cookie])
    }
    const all = jar.dump(yield* Clock.currentTimeMillis)
    if (method === "findCookies" || method === "getAllCookies") return all.map(cookieForScript)
    const matching = all.filter(({ domain, path, name }) =>
      [domain, path, name].every((part, at) => args[at] == null || args[at] === part),
    )
    if (method === "findCookie") return matching.map(cookieForScript)[0]
    return jar.load(matching.map((cookie) => ({ ...cookie, expiresAt: 0 })))
  })

export const makeHost = (input: HostInput): ScriptHost<HostServices> => ({
  log: input.onEvent,
  // The sandbox loses the reason when a callback throws the error that it got.
  send: (request) =>
    Effect.tapError(sendRequest(request, input), (reason) =>
      Effect.sync(() => input.onEvent(`pm.sendRequest failed: ${reason}`)),
    ),
  useCookies: (method, args) => useCookies(input.cookies, method, args),
})

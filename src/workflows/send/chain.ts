/** The send stage. Every call whose response ain reads goes through one chain: retry → auth → redirects → cookies → hop. */

import type * as Clock from "effect/Clock"
import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import { usesStoredState } from "../../core/call/call.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import type { Hop } from "../../core/http/exchange.js"
import { attemptMs } from "../../core/http/exchange.js"
import type { HttpRequest } from "../../core/http/request.js"
import type { Exchange, HttpResponse } from "../../core/http/response.js"
import { extend } from "../../core/text/objects.js"
import type { BrowserLogin } from "../../services/BrowserLogin.js"
import { beforeDeadline } from "../../services/deadline.js"
import { flatMapEager, mapEager } from "../../services/eager.js"
import type { Finalizers } from "../../services/finalizers.js"
import { makeFinalizers } from "../../services/finalizers.js"
import type { Store } from "../../services/Store.js"
import type { Reader, Writer } from "../../services/streams.js"
import { discard, pump } from "../../services/streams.js"
import { Toolbox } from "../../services/Toolbox.js"
import type { HopOptions, TransportService } from "../../services/Transport.js"
import { Transport } from "../../services/Transport.js"
import { isRealTime } from "../clock.js"
import type { Authorizer } from "../login/authorize.js"
import { authorize } from "../login/authorize.js"
import type { LoginContext } from "../login/context.js"
import { deadlineOf } from "../timeout.js"
import { spanOf, traced } from "../trace.js"
import { bodyDecoder, readBody } from "./body.js"
import type { CookieSession } from "./cookies.js"
import { carryingCookies, dropLoginCookies, loadCookies } from "./cookies.js"
import { evaluate } from "./evaluate.js"
import type { HopListener, HopObserver } from "./record.js"
import { recordingSender } from "./record.js"
import { followingRedirects } from "./redirects.js"
import type { Sender } from "./sender.js"

export interface SendOptions {
  /** The default suits a caller that prints nothing. */
  readonly hopOptions?: HopOptions
  /** The default is a session for this call alone. */
  readonly cookies?: CookieSession | undefined
  readonly observer?: HopObserver | undefined
  /** Receives each of the call's own hops, even if the call then fails. */
  readonly onHop?: HopListener
  /** Receives a few words on how far the call has come, such as `try 2 of 5`. */
  readonly onStatus?: (note: string) => void
  /** Gives the place where the final response's body goes as it arrives. */
  readonly show?: (response: HttpResponse<Reader>) => Effect.Effect<Writer, InternalError>
  /** If this gives true, the exchange has an empty body, whatever the response's size. */
  readonly discardsBody?: (response: HttpResponse<Reader>) => boolean
}

export type SendServices = Transport | Toolbox | Store | BrowserLogin

const QUIET: HopOptions = { isDisplayOnly: false, isDetailed: true, log: discard }

/** Loads the call's stored cookies into the session, and logs in if the call needs a token. */
export const authorizerFor = (
  call: Call,
  cookies: CookieSession,
  observer?: HopObserver,
): Effect.Effect<Authorizer | undefined, InternalError, SendServices> => {
  const { login, home = { root: "", profile: undefined }, keptCookies } = call
  const loaded = loadCookies(cookies, keptCookies?.() ?? [], "remembered")
  if (login === undefined) return Effect.as(loaded, undefined)
  const logIn = (services: Context.Context<SendServices>): Effect.Effect<Authorizer, InternalError, SendServices> => {
    const sendOwn: LoginContext["send"] = (own, session) =>
      send(own, { cookies: session, observer }).pipe(
        Effect.flatMap((exchange) => evaluate(own, exchange)),
        Effect.provide(services),
      )
    return authorize(login(), home, { call, send: sendOwn }, cookies, services)
  }
  return flatMapEager(loaded, () => Effect.contextWithEffect(logIn))
}

export interface Chain {
  /** The call's request, with what the backend's settings files add. */
  readonly request: HttpRequest
  /** Makes one attempt. */
  readonly sender: Sender
  /** The hops that have ended so far. */
  readonly hops: ReadonlyArray<Hop>
  /** Ends an attempt: closes its connections and programs, and records a hop that was cut short. */
  readonly close: Finalizers["run"]
  readonly clock: Clock.Clock
  /** Whether the transport ends a request at its `deadline`, by this clock. */
  readonly keepsDeadline: boolean
}

const buildChain = (
  call: Call,
  options: SendOptions,
  transport: TransportService,
  clock: Clock.Clock,
): Effect.Effect<Chain, InternalError, SendServices> => {
  const { hopOptions = QUIET, cookies = {}, observer = {}, onHop } = options
  const hops: Array<Hop> = []
  const record: HopListener = (hop, partialBody) => {
    hops.push(hop)
    onHop?.(hop, partialBody)
  }
  const finalizers = makeFinalizers()
  const hop = recordingSender({ transport, clock, call, options: hopOptions, finalizers, observer, record })
  const sender = followingRedirects(carryingCookies(cookies)(hop))
  if (call.login === undefined) dropLoginCookies(cookies)
  return flatMapEager(transport.withSettings(call, hopOptions), (request) => {
    const keepsDeadline = transport.keepsDeadline?.(call) === true && isRealTime(clock)
    const chain = { request, hops, sender, close: finalizers.run, clock, keepsDeadline }
    if (!usesStoredState(call)) return Effect.succeed(chain)
    return mapEager(authorizerFor(call, cookies, observer), (authorizer) => ({
      ...chain,
      sender: authorizer?.link(sender) ?? sender,
    }))
  })
}

/** Builds every link below the one that retries. */
export const makeChain = (call: Call, options: SendOptions = {}): Effect.Effect<Chain, InternalError, SendServices> =>
  Effect.flatMap(Transport, (transport) => Effect.clockWith((clock) => buildChain(call, options, transport, clock)))

const toExchange = (
  opened: HttpResponse<Reader>,
  body: Uint8Array,
  hops: ReadonlyArray<Hop>,
): Effect.Effect<Exchange, never, Toolbox> => {
  const { status, statusLine, headers, earlier, attempt, isDecoded, loss, transferResult, stream, socket } = opened
  const durationMs = attemptMs(hops, attempt)
  return mapEager(bodyDecoder({ status, headers, earlier, body, isDecoded, loss, stream }), (content) => ({
    status,
    statusLine,
    headers,
    earlier,
    body,
    attempt,
    transferResult,
    stream,
    socket,
    hops,
    durationMs,
    content,
  }))
}

const receiveBody = (
  response: HttpResponse<Reader>,
  { show, discardsBody }: SendOptions,
): Effect.Effect<Uint8Array, InternalError> => {
  if (show === undefined) return readBody(response.body)
  return Effect.flatMap(show(response), (write) =>
    discardsBody?.(response) ? Effect.as(pump(response.body, write), new Uint8Array()) : readBody(response.body, write),
  )
}

const withRetries = (
  call: Call,
  { sender, hops, close }: Chain,
  { onStatus }: SendOptions,
): Effect.Effect<Sender, never, Toolbox> =>
  Effect.gen(function* () {
    const { retrying } = yield* Effect.promise(() => import("./retry.js"))
    const toolbox = yield* Toolbox
    const passes = (response: HttpResponse<Reader>, body: Uint8Array): Effect.Effect<boolean> =>
      toExchange(response, body, hops).pipe(
        Effect.flatMap((exchange) => evaluate(call, exchange)),
        Effect.map(({ verdict }) => verdict.passed),
        Effect.provideService(Toolbox, toolbox),
      )
    return retrying(call, passes, close, onStatus)(sender)
  })

/**
 * Interrupting a call at its Timeout takes fibers, which cost about as much as a call to a nearby server. A call that
 * waits for nothing but its transport does without them, if that transport keeps a deadline.
 */
const waitsOnlyForTransport = (call: Call, { show, observer }: SendOptions): boolean =>
  (show ?? observer ?? call.streaming) === undefined

const sendOnChain = (
  call: Call,
  options: SendOptions,
  chain: Chain,
): Effect.Effect<Exchange, InternalError, SendServices> => {
  const exchangeWith = (sender: Sender, request = chain.request): Effect.Effect<Exchange, InternalError, Toolbox> =>
    Effect.onExit(
      Effect.flatMap(sender(request), (response) =>
        Effect.flatMap(receiveBody(response, options), (body) => toExchange(response, body, chain.hops)),
      ),
      chain.close,
    )
  // The link that retries applies the Timeout itself, so that it can still give the last response.
  if (call.retry.times > 0) return Effect.flatMap(withRetries(call, chain, options), (sender) => exchangeWith(sender))
  const deadline = deadlineOf(call, chain.clock)
  return chain.keepsDeadline && waitsOnlyForTransport(call, options)
    ? exchangeWith(chain.sender, extend(chain.request, { deadline }))
    : beforeDeadline(deadline, exchangeWith(chain.sender))
}

export const send = (call: Call, options: SendOptions = {}): Effect.Effect<Exchange, InternalError, SendServices> => {
  const sent = Effect.flatMap(makeChain(call, options), (chain) => sendOnChain(call, options, chain))
  const { streaming } = call
  const read = streaming
    ? Effect.flatMap(
        Effect.promise(() => import("./messages.js")),
        ({ readingMessages }) => readingMessages(call, streaming, options.discardsBody, sent),
      )
    : sent
  return traced("send", read, () => spanOf(call))
}

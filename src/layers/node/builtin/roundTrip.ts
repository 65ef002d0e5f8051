/** One request and its response over `node:http`. */

import * as http from "node:http"
import type { Socket } from "node:net"
import type { ConnectionOptions } from "node:tls"
import * as Effect from "effect/Effect"
import { targetOf } from "../../../core/backends/builtin/wire.js"
import { codeOf, type InternalError } from "../../../core/diagnostics/errors.js"
import type { SentRequest, Times } from "../../../core/http/exchange.js"
import type { ResponseHead } from "../../../core/http/head.js"
import { endsAtClose } from "../../../core/http/head.js"
import { hasHeader, isNamed, isRemoval, joinedValue } from "../../../core/http/headers.js"
import type { Deadline, Header } from "../../../core/http/request.js"
import { fromLatin1, toBytes, toLatin1 } from "../../../core/text/bytes.js"
import { flatMapEager } from "../../../services/eager.js"
import type { FilesService } from "../../../services/Files.js"
import type { Finalizers } from "../../../services/finalizers.js"
import { inScope } from "../../../services/finalizers.js"
import type { HopOptions } from "../../../services/Transport.js"
import { addressOf, type Pools, proxyAuthorization, type TunnelOptions } from "./connections.js"
import { connectionFailure, notHttp, socketFailure } from "./failure.js"
import { bypassParser, LARGE_BODY_BYTES } from "./largeBody.js"
import { MAX_HEAD_BYTES, repairNextResponse } from "./lenient.js"
import type { Route } from "./route.js"
import { sendBody } from "./upload.js"

export interface RoundTripInput {
  readonly sent: SentRequest
  readonly route: Route
  readonly tls: ConnectionOptions | undefined
  readonly files: FilesService
  readonly pools: Pools
  readonly onUpload: HopOptions["onUpload"]
  readonly finalizers: Finalizers
  readonly deadline: Deadline | undefined
  /** Takes the place of `http.request`, for a caller that goes on to use the connection after a 101. */
  readonly makeRequest?: (options: http.RequestOptions) => http.ClientRequest
}

export interface IncomingResponse {
  readonly head: ResponseHead
  readonly message: http.IncomingMessage
  /** The server has shown that it keeps a connection open. */
  readonly staysOpen: boolean
  /** The times up to the first call of this function. */
  readonly times: () => Times
}

const setHeaders = (request: http.ClientRequest, headers: ReadonlyArray<Header>): void => {
  // Node would otherwise add one of these headers itself.
  request.removeHeader("content-length")
  request.removeHeader("transfer-encoding")
  for (const header of headers) {
    if (isRemoval(header)) request.removeHeader(header.name)
    else
      request.appendHeader(header.name, /^[ -~]*$/.test(header.value) ? header.value : toLatin1(toBytes(header.value)))
  }
}

const headOf = ({ statusCode = 0, statusMessage, httpVersion, rawHeaders }: http.IncomingMessage): ResponseHead => {
  const headers: Array<Header> = []
  for (let at = 0; at < rawHeaders.length; at += 2) {
    headers.push({ name: rawHeaders[at] ?? "", value: fromLatin1(rawHeaders[at + 1] ?? "") })
  }
  return { status: statusCode, headers, statusLine: `HTTP/${httpVersion} ${statusCode} ${statusMessage}` }
}

/**
 * Node's lenient parser accepts both headers together, but two parsers could disagree on where such a response ends.
 */
const hasAmbiguousLength = ({ headers }: ResponseHead): boolean =>
  hasHeader(headers, "transfer-encoding") && hasHeader(headers, "content-length")

const requestOptions = (
  { sent, route: { origin, forwarder }, tls }: RoundTripInput,
  agent: http.Agent,
  onTunnel: TunnelOptions["onTunnel"],
): http.RequestOptions & TunnelOptions => {
  const { protocol, host, port } = addressOf(forwarder ?? origin)
  const options = {
    protocol,
    host,
    port,
    agent,
    onTunnel,
    method: sent.method,
    path: (forwarder ? origin.origin : "") + targetOf(sent.url),
    headers: forwarder && proxyAuthorization(forwarder),
    setHost: false,
    maxHeaderSize: MAX_HEAD_BYTES,
    // Like curl, the lenient parser accepts control characters in a value, and bytes after the end of the body.
    insecureHTTPParser: true,
  }
  if (tls === undefined) return options
  return { ...options, ...tls, ...(/[a-z]$/i.test(origin.hostname) && { servername: origin.hostname }) }
}

/** A server may close an idle connection just as it is reused. Only an idempotent request is then sent again. */
const IDEMPOTENT = /^(GET|HEAD|OPTIONS|PUT|DELETE)$/

const STALE = Symbol("a reused connection was closed")

const PHASES = { lookup: "lookupMs", connect: "connectMs", secureConnect: "tlsMs" } as const

/**
 * Node takes a reset for the end of a body that has no length. If the reset arrives along with data, Node does not even
 * report it, and the only sign is that the socket has lost its peer.
 */
const failOnReset = (request: http.ClientRequest, message: http.IncomingMessage): void => {
  const { socket } = message
  const fail = (): void => void (message.complete || message.destroy(new Error("reset")))
  request.on("error", fail)
  if (socket.localPort !== undefined) socket.prependOnceListener("end", () => socket.remoteAddress ?? fail())
}

const prepareBody = (request: http.ClientRequest, message: http.IncomingMessage, head: ResponseHead): void => {
  const length = Number(head.headers.find((header) => isNamed(header, "content-length"))?.value)
  if (length >= LARGE_BODY_BYTES && (head.status === 200 || head.status === 206)) bypassParser(request, message, length)
  else if (Number.isNaN(length) && endsAtClose(head)) failOnReset(request, message)
}

/** A longer delay would overflow, and Node would then wait for 1 ms. */
const MAX_DELAY_MS = 2 ** 31 - 1

const onExpiry = (deadline: Deadline, finalizers: Finalizers, expire: (error: InternalError) => void): void => {
  const timer = setTimeout(() => expire(deadline.error()), Math.min(Math.ceil(deadline.remainingMs()), MAX_DELAY_MS))
  finalizers.add(() => void clearTimeout(timer))
}

/** Adds the listeners at once, so that no event is missed. The Effect gives the outcome. */
const listen = (
  request: http.ClientRequest,
  { sent: { method }, makeRequest, deadline, finalizers }: RoundTripInput,
): Effect.Effect<IncomingResponse, unknown> => {
  const started = performance.now()
  const phases: { -readonly [Phase in keyof Times]: Times[Phase] } = { totalMs: 0 }
  const mark = (phase: keyof Times): void => {
    phases[phase] = performance.now() - started
  }
  let outcome: Effect.Effect<IncomingResponse, unknown> | undefined
  let resume = (_: Effect.Effect<IncomingResponse, unknown>): void => {}
  const settle = (result: Effect.Effect<IncomingResponse, unknown>): void => {
    outcome ??= result
    resume(outcome)
  }
  let arriving: http.IncomingMessage | undefined
  if (deadline)
    onExpiry(deadline, finalizers, (error) => (arriving ? arriving.destroy(error) : settle(Effect.fail(error))))
  const onResponse = (message: http.IncomingMessage): void => {
    arriving = message
    mark("firstByteMs")
    const head = headOf(message)
    if (method !== "HEAD") prepareBody(request, message, head)
    const staysOpen = request.reusedSocket || /keep-alive/i.test(joinedValue(head.headers, "connection") ?? "")
    const times = (): Times => {
      phases.totalMs ||= performance.now() - started
      return phases
    }
    settle(Effect.succeed({ head, message, staysOpen, times }))
  }
  request.on("response", onResponse).on("error", (cause) => {
    const isStale = request.reusedSocket && IDEMPOTENT.test(method) && /^(ECONNRESET|EPIPE)$/.test(codeOf(cause))
    settle(Effect.fail(isStale ? STALE : cause))
  })
  // After a 101 response, the connection carries another protocol.
  request.on("upgrade", (message, socket) => {
    if (makeRequest === undefined) socket.destroy()
    onResponse(message)
  })
  request.on("close", () => outcome ?? settle(Effect.fail(new Error("socket hang up"))))
  request.on("socket", (socket: Socket) => {
    repairNextResponse(socket)
    if (!request.reusedSocket)
      for (const [event, phase] of Object.entries(PHASES)) socket.once(event, () => mark(phase))
  })
  return Effect.async((callback) => {
    resume = callback
    if (outcome) callback(outcome)
  })
}

/** Starts the request. The attempt's finalizers end it. */
const start = (trip: RoundTripInput, agent: http.Agent): Effect.Effect<IncomingResponse, unknown> => {
  if (trip.deadline?.remainingMs() === 0) return trip.deadline.error()
  const onAbort = (abort: () => void): void => trip.finalizers.add(() => void abort())
  try {
    const request = (trip.makeRequest ?? http.request)(requestOptions(trip, agent, onAbort))
    onAbort(() => request.destroy())
    const response = listen(request, trip)
    setHeaders(request, trip.sent.headers)
    const upload = sendBody(request, trip.sent.body ?? [], trip.files, trip.onUpload)
    return upload ? Effect.zipRight(inScope(Effect.forkScoped(upload), trip.finalizers), response) : response
  } catch (cause) {
    return Effect.fail(cause)
  }
}

/** The request may start during this call, so run the result at once, and only once. */
export const roundTrip = (trip: RoundTripInput): Effect.Effect<IncomingResponse, InternalError> => {
  const { sent, route, pools } = trip
  const peer = route.forwarder ?? route.origin
  const ready = pools.agent(peer, route.tunnel, route.endpoint)
  const settled = IDEMPOTENT.test(sent.method) ? ready : Effect.tap(ready, (agent) => pools.settle(agent, peer))
  return Effect.matchEffect(
    flatMapEager(settled, (agent) => start(trip, agent)),
    {
      onFailure: (cause) =>
        cause === STALE
          ? roundTrip(trip)
          : (socketFailure(cause, route) ?? connectionFailure(cause, peer, route.forwarder !== undefined)),
      onSuccess: (incoming) => {
        if (hasAmbiguousLength(incoming.head)) return notHttp(peer, "it has both Content-Length and Transfer-Encoding")
        if (incoming.staysOpen) pools.markPersistent(peer)
        return Effect.succeed(incoming)
      },
    },
  )
}

/** One request and its response over `node:http`. */

import * as http from "node:http"
import type { Socket } from "node:net"
import type { ConnectionOptions } from "node:tls"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Scope from "effect/Scope"
import { targetOf } from "../../../core/backends/builtin/wire.js"
import { codeOf, type InternalError } from "../../../core/diagnostics/errors.js"
import type { SentRequest, Times } from "../../../core/http/exchange.js"
import type { Head } from "../../../core/http/head.js"
import { hasHeader, isRemoval } from "../../../core/http/headers.js"
import type { Header } from "../../../core/http/request.js"
import { fromLatin1, toBytes, toLatin1 } from "../../../core/text/bytes.js"
import { bodyReader, type FilesService } from "../../../services/Files.js"
import { pump, type Writer } from "../../../services/streams.js"
import { addressOf, type Pools, proxyAuthorization, type TunnelOptions } from "./connections.js"
import { connectionFailure, notHttp } from "./failure.js"
import type { Route } from "./route.js"

/** The same as curl's limit. */
const MAX_HEAD_BYTES = 300 * 1024

export interface Trip {
  readonly sent: SentRequest
  readonly route: Route
  readonly tls: ConnectionOptions | undefined
  readonly files: FilesService
  readonly pools: Pools
}

export interface Arrival {
  readonly head: Head
  readonly message: http.IncomingMessage
  /** The times so far. */
  readonly times: () => Times
}

const setHeaders = (request: http.ClientRequest, headers: ReadonlyArray<Header>): void => {
  // Else Node chooses one of these for itself.
  request.removeHeader("content-length")
  request.removeHeader("transfer-encoding")
  for (const header of headers) {
    if (isRemoval(header)) request.removeHeader(header.name)
    else
      request.appendHeader(header.name, /^[ -~]*$/.test(header.value) ? header.value : toLatin1(toBytes(header.value)))
  }
}

const headOf = ({ statusCode = 0, statusMessage, httpVersion, rawHeaders }: http.IncomingMessage): Head => {
  const headers: Array<Header> = []
  for (let at = 0; at < rawHeaders.length; at += 2) {
    headers.push({ name: rawHeaders[at] ?? "", value: fromLatin1(rawHeaders[at + 1] ?? "") })
  }
  return { status: statusCode, headers, statusLine: `HTTP/${httpVersion} ${statusCode} ${statusMessage}` }
}

/** Node's lenient parser lets this pass, and two readers of such a reply would disagree on where it ends. */
const hasAmbiguousLength = ({ headers }: Head): boolean =>
  hasHeader(headers, "transfer-encoding") && hasHeader(headers, "content-length")

const requestOptions = ({ sent, route: { origin, forwarder }, tls }: Trip, agent: http.Agent): http.RequestOptions => {
  const { protocol, host, port } = addressOf(forwarder ?? origin)
  const options = {
    protocol,
    host,
    port,
    agent,
    method: sent.method,
    path: (forwarder ? origin.origin : "") + targetOf(sent.url),
    headers: forwarder && proxyAuthorization(forwarder),
    setHost: false,
    maxHeaderSize: MAX_HEAD_BYTES,
    // As curl does, this takes bare LF line ends and folded headers.
    insecureHTTPParser: true,
  }
  if (tls === undefined) return options
  return { ...options, ...tls, ...(/[a-z]$/i.test(origin.hostname) && { servername: origin.hostname }) }
}

/** A write that fails is reported by the request itself. */
const writerOf =
  (request: http.ClientRequest): Writer =>
  (chunk) =>
    Effect.async<void>((resume) => void request.write(chunk, () => resume(Effect.void)))

/** A body with files goes on being sent while the response is waited for. */
const sendBody = (
  request: http.ClientRequest,
  { sent: { body = [] }, files }: Trip,
): Effect.Effect<unknown, never, Scope.Scope> => {
  const [first] = body
  if (first === undefined || (body.length === 1 && first instanceof Uint8Array))
    return Effect.sync(() => request.end(first))
  return bodyReader(body, files).pipe(
    Effect.flatMap((reader) => pump(reader, writerOf(request))),
    Effect.match({ onSuccess: () => request.end(), onFailure: (error) => request.destroy(error) }),
    Effect.forkScoped,
  )
}

const PHASES = { lookup: "lookupMs", connect: "connectMs", secureConnect: "tlsMs" } as const

/** Listens from now on, and gives the outcome whenever it is asked for. */
const watch = (request: http.ClientRequest): Effect.Effect<Arrival, unknown> => {
  const started = performance.now()
  const phases: Partial<Record<keyof Times, number>> = {}
  const mark = (phase: keyof Times): void => {
    phases[phase] = performance.now() - started
  }
  let outcome: Effect.Effect<Arrival, unknown> | undefined
  let resume = (_: Effect.Effect<Arrival, unknown>): void => {}
  const settle = (result: Effect.Effect<Arrival, unknown>): void => {
    outcome ??= result
    resume(outcome)
  }
  const onResponse = (message: http.IncomingMessage): void => {
    mark("firstByteMs")
    settle(
      Effect.succeed({
        head: headOf(message),
        message,
        times: () => ({ ...phases, totalMs: performance.now() - started }),
      }),
    )
  }
  request.on("response", onResponse).on("error", (cause) => settle(Effect.fail(cause)))
  // What follows a 101 is another protocol.
  request.on("upgrade", (message, socket) => {
    socket.destroy()
    onResponse(message)
  })
  request.on("close", () => outcome ?? settle(Effect.fail(new Error("socket hang up"))))
  request.on("socket", (socket: Socket) => {
    if (!request.reusedSocket)
      for (const [event, phase] of Object.entries(PHASES)) socket.once(event, () => mark(phase))
  })
  return Effect.async((callback) => {
    resume = callback
    if (outcome) callback(outcome)
  })
}

/** A server may close an idle connection just as it is reused. Only such a request is then sent again. */
const IDEMPOTENT = /^(GET|HEAD|OPTIONS|PUT|DELETE)$/

export const roundTrip = (trip: Trip): Effect.Effect<Arrival, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const { sent, route, pools } = trip
    const peer = route.forwarder ?? route.origin
    const mayRepeat = IDEMPOTENT.test(sent.method)
    const agent = yield* pools.agent(peer, route.tunnel)
    if (!mayRepeat) yield* pools.settle(agent, peer)

    const aborts: Array<() => void> = []
    yield* Scope.addFinalizer(
      yield* Effect.scope,
      Effect.sync(() => {
        for (const abort of aborts) abort()
      }),
    )
    const tunnelling: TunnelOptions = { onTunnel: (abort) => aborts.push(abort) }
    const failed = (cause: unknown): InternalError => connectionFailure(cause, peer, route.forwarder !== undefined)
    const request = yield* Effect.try({
      try: () => http.request(Object.assign(requestOptions(trip, agent), tunnelling)),
      catch: failed,
    })
    aborts.push(() => request.destroy())
    const arriving = watch(request)
    yield* Effect.try({ try: () => setHeaders(request, sent.headers), catch: failed })
    yield* sendBody(request, trip)

    const result = yield* Effect.either(arriving)
    if (Either.isLeft(result)) {
      const isStale = mayRepeat && request.reusedSocket && /^(ECONNRESET|EPIPE)$/.test(codeOf(result.left))
      return yield* isStale ? roundTrip(trip) : failed(result.left)
    }
    const { head, message } = result.right
    if (hasAmbiguousLength(head)) return yield* notHttp(peer, "it has both Content-Length and Transfer-Encoding")
    if (request.reusedSocket || /keep-alive/i.test(message.headers.connection ?? "")) pools.keepsOpen(peer)
    return result.right
  })

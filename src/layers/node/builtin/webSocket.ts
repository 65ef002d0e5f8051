/** A WebSocket, whose handshake is an ordinary round trip of the built-in backend. */

import type * as http from "node:http"
import * as Effect from "effect/Effect"
import { WebSocket } from "ws"
import { causeOf, type InternalError } from "../../../core/diagnostics/errors.js"
import type { SentRequest } from "../../../core/http/exchange.js"
import { joinedValue } from "../../../core/http/headers.js"
import { DEFAULT_EVENT, type RawMessage, type WebSocketChannel } from "../../../core/http/messages.js"
import type { Header } from "../../../core/http/request.js"
import type { HttpResponse } from "../../../core/http/response.js"
import { toBytes } from "../../../core/text/bytes.js"
import type { Reader } from "../../../services/streams.js"
import { transportError } from "../../../services/Transport.js"
import { type IncomingResponse, type RoundTripInput, roundTrip } from "./roundTrip.js"

/** `ws` writes these headers itself. */
const HANDSHAKE_HEADER = /^(connection|upgrade|sec-websocket-.*)$/i

const NORMAL_CLOSE = 1000
const CLOSE_TIMEOUT_MS = 1000

/** The socket is paused while this many bytes wait to be read. */
const MAX_QUEUED_BYTES = 64 * 1024

interface Connection {
  readonly body: Reader
  readonly socket: WebSocketChannel
}

/** Adds the listeners at once, since the first message may come with the handshake's response. */
const listenTo = (ws: WebSocket): Connection => {
  const queue: Array<{ readonly message: RawMessage; readonly size: number }> = []
  let queuedBytes = 0
  let current: RawMessage = { event: DEFAULT_EVENT, id: null, text: "" }
  let closed: ReturnType<WebSocketChannel["closed"]>
  let failure: InternalError | undefined
  let wake = (): void => {}

  // With no listener, `ws` would discard the response to a refused handshake.
  ws.on("unexpected-response", () => {})
  ws.on("message", (data: Buffer, isBinary) => {
    const message = {
      event: isBinary ? "binary" : DEFAULT_EVENT,
      id: null,
      text: data.toString(isBinary ? "base64" : "utf8"),
    }
    const size = data.length + 64
    queue.push({ message, size })
    queuedBytes += size
    if (queuedBytes > MAX_QUEUED_BYTES) ws.pause()
    wake()
  })
  ws.on("error", (cause) => {
    failure ??= transportError(56, `the WebSocket failed: ${causeOf(cause)}`)
    wake()
  })
  ws.on("close", (code, reason) => {
    closed = { code, reason: reason.toString() }
    wake()
  })

  const nextEvent = Effect.async<void>((resume) => {
    wake = () => resume(Effect.void)
    if (queue.length > 0 || closed || failure) wake()
  })
  const read: Reader["read"] = Effect.suspend(() => {
    const next = queue.shift()
    if (next) {
      current = next.message
      queuedBytes -= next.size
      return Effect.succeed(toBytes(`${current.text}\n`))
    }
    if (failure) return failure
    if (closed) return Effect.succeed(undefined)
    if (ws.isPaused) ws.resume()
    return Effect.flatMap(nextEvent, () => read)
  })
  const socket: WebSocketChannel = {
    current: () => current,
    send: (text) => ws.send(text),
    close: () => ws.close(NORMAL_CLOSE),
    closed: () => closed,
  }
  return { body: { read }, socket }
}

const headersOf = (request: http.ClientRequest): Array<Header> =>
  request.getRawHeaderNames().map((name) => ({ name, value: String(request.getHeader(name)) }))

/** `toResponse` reads the handshake's response, which has an ordinary body if the server refused. */
export const openWebSocket = (
  trip: RoundTripInput,
  toResponse: (incoming: IncomingResponse, sent: SentRequest) => Effect.Effect<HttpResponse<Reader>, InternalError>,
): Effect.Effect<HttpResponse<Reader>, InternalError> => {
  const { sent, route, finalizers } = trip
  const protocols = joinedValue(sent.headers, "sec-websocket-protocol")?.split(/\s*,\s*/) ?? []
  const ownHeaders = sent.headers.filter(({ name }) => !HANDSHAKE_HEADER.test(name))
  let handshake: Array<Header> = []
  let connection: Connection | undefined

  const makeRequest = (options: http.RequestOptions): http.ClientRequest => {
    const requests: Array<http.ClientRequest> = []
    const host = options.host?.includes(":") ? `[${options.host}]` : options.host
    const ws = new WebSocket(`${route.origin.protocol}//${host}:${options.port}`, protocols, {
      ...(options as http.ClientRequestArgs),
      closeTimeout: CLOSE_TIMEOUT_MS,
      finishRequest: (request) => requests.push(request),
    } as WebSocket.ClientOptions)
    connection = listenTo(ws)
    finalizers.add(() => void ws.terminate())
    const request = requests[0] as http.ClientRequest
    // `ws` passes its address through `URL`, which would change the template's own encoding.
    request.path = options.path ?? "/"
    handshake = headersOf(request)
    return request
  }

  return Effect.gen(function* () {
    const incoming = yield* roundTrip({ ...trip, sent: { ...sent, headers: ownHeaders }, makeRequest })
    const response = yield* toResponse(incoming, { ...sent, headers: [...handshake, ...ownHeaders] })
    if (response.status !== 101 || connection === undefined) return response
    return { ...response, body: connection.body, socket: connection.socket }
  })
}

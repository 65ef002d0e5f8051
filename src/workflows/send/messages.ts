/** Reads a response's body as messages while it passes, and ends the body when the call has seen enough. */

import type * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Call, Streaming } from "../../core/call/call.js"
import { makeStreamProgress, type StreamProgress } from "../../core/call/streamProgress.js"
import { describeWait } from "../../core/call/streamVerdict.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import { toolsFor } from "../../core/expect/expectation.js"
import { makeMessageLog, type OpenMessageLog } from "../../core/http/messageLog.js"
import { DEFAULT_EVENT, type MessageLog, type WebSocketChannel } from "../../core/http/messages.js"
import type { HttpResponse } from "../../core/http/response.js"
import { discard, pump, type Reader } from "../../services/streams.js"
import { loadTools, Toolbox } from "../../services/Toolbox.js"
import { Transport, type TransportService, transportError } from "../../services/Transport.js"
import { monotonicMs } from "../clock.js"
import { MAX_BODY_BYTES, TOO_LARGE } from "./body.js"
import { type Splitter, splitterFor } from "./splitMessages.js"

interface MessageReaderInput {
  readonly streaming: Streaming
  readonly body: Reader
  readonly socket: WebSocketChannel | undefined
  readonly split: Splitter
  readonly progress: StreamProgress
  readonly log: OpenMessageLog
  readonly keepsMessages: boolean
  readonly elapsedMs: () => number
}

const NO_BYTES = new Uint8Array()

/** Gives the body's own chunks. An empty chunk lets the caller show messages that came with no bytes of their own. */
const readerOfMessages = (input: MessageReaderInput): Reader => {
  const { streaming, body, socket, split, progress, log, keepsMessages, elapsedMs } = input
  const { script, until, listenMs } = streaming
  const endsWhenDone = until.length > 0 || (script.length > 0 && listenMs === undefined)
  let hasEnded = false
  let listensUntilMs: number | undefined

  const isDone = (): boolean => endsWhenDone && progress.isScriptDone() && progress.awaited().length === 0

  const closeEarly: Reader["read"] = Effect.suspend(() => {
    hasEnded = true
    log.isClosedEarly = true
    socket?.close()
    // The server's answer holds the close code. Any other body is cut off when its attempt ends.
    return socket ? Effect.as(pump(body, discard), NO_BYTES) : Effect.succeed(NO_BYTES)
  })

  const take = (chunk: Uint8Array | undefined): Reader["read"] =>
    Effect.flatMap(split(chunk), ({ messages, problem }) => {
      const atMs = elapsedMs()
      hasEnded = chunk === undefined
      for (const message of messages) {
        log.add(message, atMs, false)
        progress.receive(message)
        // What follows the last awaited message must not count, however the bytes happened to be split.
        if (isDone()) return Effect.succeed(chunk ?? NO_BYTES)
      }
      log.problem ??= problem
      const isTooLarge = log.size > MAX_BODY_BYTES && (keepsMessages || endsWhenDone)
      return isTooLarge ? transportError(undefined, TOO_LARGE) : Effect.succeed(chunk ?? NO_BYTES)
    })

  const readWithin = (leftMs: number): Reader["read"] =>
    leftMs <= 0
      ? closeEarly
      : Effect.flatten(Effect.timeoutTo(body.read, { duration: leftMs, onSuccess: take, onTimeout: () => closeEarly }))

  const read: Reader["read"] = Effect.suspend(() => {
    if (hasEnded) return Effect.succeed(undefined)
    if (!keepsMessages) log.trim()
    const outgoing = progress.takeOutgoing()
    for (const text of outgoing) socket?.send(text)
    if (outgoing.length > 0) return Effect.succeed(NO_BYTES)
    if (isDone() || (endsWhenDone && log.problem !== undefined)) return closeEarly
    if (listenMs === undefined || !progress.isScriptDone()) return Effect.flatMap(body.read, take)
    listensUntilMs ??= elapsedMs() + listenMs
    return readWithin(listensUntilMs - elapsedMs())
  })
  return { read }
}

const asMessages = (
  response: HttpResponse<Reader>,
  streaming: Streaming,
  keepsMessages: boolean,
  elapsedMs: () => number,
): Effect.Effect<HttpResponse<Reader>, never, Toolbox> =>
  Effect.gen(function* () {
    const waits = streaming.script.flatMap((line) => ("waitFor" in line ? [line.waitFor] : []))
    const tools = yield* loadTools(toolsFor({ assertions: [...waits, ...streaming.until], captures: [] }))
    const progress = makeStreamProgress(streaming, tools)
    const log = makeMessageLog(progress.awaited)
    const send = (text: string): void => {
      log.add({ event: DEFAULT_EVENT, id: null, text }, elapsedMs(), true)
      response.socket?.send(text)
    }
    const socket = response.socket && { ...response.socket, send }
    const split = yield* splitterFor(response)
    const input = { streaming, body: response.body, socket, split, progress, log, keepsMessages, elapsedMs }
    return { ...response, socket, stream: log, body: readerOfMessages(input) }
  })

/**
 * Runs `work` with a transport that reads each of the call's own responses as messages. It stands below the whole
 * chain, so every link sees a body that simply ends.
 */
export const readingMessages = <A, R>(
  call: Call,
  streaming: Streaming,
  discardsBody: ((response: HttpResponse<Reader>) => boolean) | undefined,
  work: Effect.Effect<A, InternalError, R>,
): Effect.Effect<A, InternalError, R | Transport | Toolbox> =>
  Effect.gen(function* () {
    const transport = yield* Transport
    const toolbox = yield* Toolbox
    const clock: Clock.Clock = yield* Effect.clock
    const isStream = streaming.until.length > 0 || streaming.listenMs !== undefined
    let latest: MessageLog | undefined

    const hop: TransportService["hop"] = (request, context) => {
      if (context.call !== call) return transport.hop(request, context)
      const startedAt = monotonicMs(clock)
      return Effect.gen(function* () {
        const response = yield* transport.hop(request, { ...context, options: { ...context.options, isStream } })
        if (call.isWebSocket && response.socket === undefined) return response
        const keepsMessages = call.retry.times > 0 || !discardsBody?.(response)
        const read = yield* asMessages(response, streaming, keepsMessages, () => monotonicMs(clock) - startedAt)
        latest = read.stream
        return read
      }).pipe(Effect.provideService(Toolbox, toolbox))
    }
    const explained = (error: InternalError): InternalError =>
      error.reason === "Timeout" && latest
        ? new InternalError({ reason: "Timeout", detail: `${error.detail}. ${describeWait(latest, call)}` })
        : error
    return yield* Effect.mapError(Effect.provideService(work, Transport, { ...transport, hop }), explained)
  })

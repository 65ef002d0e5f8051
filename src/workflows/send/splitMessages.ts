/** Finds the messages in a body's chunks, whether the body is compressed or comes from a WebSocket. */

import * as Effect from "effect/Effect"
import { causeOf } from "../../core/diagnostics/errors.js"
import { type Framed, makeMessageSplitter } from "../../core/http/framing.js"
import { makeMessageLog } from "../../core/http/messageLog.js"
import type { MessageLog } from "../../core/http/messages.js"
import { codingsOf, type HttpResponse } from "../../core/http/response.js"
import { jsonNestingProblem, jsonSizeProblem } from "../../core/text/jsonLimits.js"
import type { Reader } from "../../services/streams.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { monotonicMs } from "../clock.js"
import { mayBeDecoded } from "./body.js"

/** Takes each chunk in turn, and `undefined` at the end. */
export type Splitter = (chunk: Uint8Array | undefined) => Effect.Effect<Framed>

/** Parsing a message that is over the limits for JSON would exhaust the memory. */
const withinJsonLimits = (framed: Framed): Framed => {
  const problem = framed.messages.map(({ text }) => jsonSizeProblem(text) ?? jsonNestingProblem(text)).find(Boolean)
  return problem ? { messages: [], problem } : framed
}

export const splitterFor = (response: HttpResponse<Reader>): Effect.Effect<Splitter, never, Toolbox> => {
  const { socket, loss, isDecoded } = response
  if (socket)
    return Effect.succeed((chunk) => Effect.succeed(withinJsonLimits({ messages: chunk ? [socket.current()] : [] })))
  if (loss !== undefined) return Effect.succeed(() => Effect.succeed({ messages: [], problem: loss }))
  const splitChunk = makeMessageSplitter(response)
  const split = (chunk: Uint8Array | undefined): Framed => withinJsonLimits(splitChunk(chunk))
  const plain: Splitter = (chunk) => Effect.sync(() => split(chunk))
  const codings = isDecoded ? [] : codingsOf(response)
  if (codings.length === 0) return Effect.succeed(plain)
  return Effect.map(loadTools(["chunkDecompressor"]), (tools) => {
    const decompress = tools("chunkDecompressor")(codings)
    const compressed: Splitter = (chunk) =>
      Effect.promise(() =>
        decompress(chunk).then(
          (bytes): Framed => {
            const framed = split(bytes)
            const last = chunk ? undefined : split(undefined)
            return last ? { messages: [...framed.messages, ...last.messages], problem: last.problem } : framed
          },
          (cause) => ({
            messages: [],
            problem: `a body that is not readable as ${codings.join(", ")}: ${causeOf(cause)}`,
          }),
        ),
      )
    let chosen: Splitter | undefined
    return (chunk) => {
      if (chunk?.length === 0) return plain(chunk)
      chosen ??= chunk === undefined || mayBeDecoded(chunk, isDecoded) ? plain : compressed
      return chosen(chunk)
    }
  })
}

export interface MessageSource {
  readonly log: MessageLog
  readonly feed: (chunk: Uint8Array | undefined) => Effect.Effect<void>
}

/** The chain has already split the body of a call that asks for messages. Any other body is split here. */
export const messageSourceOf = (response: HttpResponse<Reader>): Effect.Effect<MessageSource, never, Toolbox> =>
  Effect.gen(function* () {
    if (response.stream) return { log: response.stream, feed: () => Effect.void }
    const split = yield* splitterFor(response)
    const clock = yield* Effect.clock
    const startedAt = monotonicMs(clock) - (response.headMs ?? 0)
    const log = makeMessageLog()
    const feed: MessageSource["feed"] = (chunk) =>
      Effect.map(split(chunk), ({ messages, problem }) => {
        log.trim()
        for (const message of messages) log.add(message, monotonicMs(clock) - startedAt, false)
        log.problem ??= problem
      })
    return { log, feed }
  })

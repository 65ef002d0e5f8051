/** The end of the chain: makes one hop on the transport, and records it. */

import * as Cause from "effect/Cause"
import type * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { constant } from "effect/Function"
import * as Option from "effect/Option"
import { adapterFor } from "../../core/backends/adapters.js"
import type { Call } from "../../core/call/call.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import type { Hop, Times } from "../../core/http/exchange.js"
import { baseSentRequest } from "../../core/http/exchange.js"
import type { HttpResponse } from "../../core/http/response.js"
import { concatBytes } from "../../core/text/bytes.js"
import { extend } from "../../core/text/objects.js"
import { PREVIEW_BYTES } from "../../core/values/mask.js"
import { mapEager } from "../../services/eager.js"
import type { Reader } from "../../services/streams.js"
import type { HopContext, TransportService } from "../../services/Transport.js"
import { monotonicMs } from "../clock.js"
import { spanOf, traced } from "../trace.js"
import type { Sender } from "./sender.js"

/** Follows each hop of a call, and of its login, as it happens. */
export interface HopObserver {
  /** Called when the response has begun, or when the hop has failed without one. */
  readonly onHead?: (hop: Hop, call: Call) => Effect.Effect<void, InternalError>
  readonly onEnd?: (hop: Hop, call: Call) => Effect.Effect<void, InternalError>
  /** Called for each line that a script prints. */
  readonly onLog?: ((line: string, call: Call) => Effect.Effect<void, InternalError>) | undefined
}

/** `partialBody` is the start of a body that did not arrive whole. */
export type HopListener = (hop: Hop, partialBody?: Uint8Array) => void

export interface Recording extends HopContext {
  readonly transport: TransportService
  readonly clock: Clock.Clock
  readonly observer: HopObserver
  /** Receives each hop once, when it has ended or failed. */
  readonly record: HopListener
}

const failureText = (exit: Exit.Exit<unknown, unknown>): string => {
  const error = Exit.isFailure(exit) ? Option.getOrUndefined(Cause.failureOption(exit.cause)) : undefined
  return error instanceof InternalError && error.reason !== "Timeout" ? error.detail : "it was stopped before its end"
}

export const recordingSender =
  (recording: Recording): Sender =>
  (request) =>
    Effect.suspend(() => {
      const { transport, clock, call, finalizers, record } = recording
      const { onHead, onEnd } = recording.observer
      const { attempt = 1 } = request
      const startedAt = monotonicMs(clock)
      let response: HttpResponse<Reader> | undefined
      let hasEnded = false
      const firstChunks: Array<Uint8Array> = []
      let size = 0

      const hopSoFar = (times?: Times, failure?: string): Hop => ({
        attempt,
        request: response?.sent ?? baseSentRequest(request, adapterFor(request).credentials(request)),
        response: response && { status: response.status, statusLine: response.statusLine, headers: response.headers },
        failure,
        messages: response?.stream && constant(response.stream.recent()),
        times: times ?? { totalMs: monotonicMs(clock) - startedAt },
      })
      const end = (hop: Hop): Effect.Effect<void, InternalError> => {
        hasEnded = true
        record(hop, hop.response && hop.failure !== undefined ? concatBytes(firstChunks) : undefined)
        const head = onHead && response === undefined ? onHead(hop, call) : Effect.void
        return onEnd ? Effect.zipRight(head, onEnd(hop, call)) : head
      }
      const onResponse = (opened: HttpResponse<Reader>): Effect.Effect<HttpResponse<Reader>, InternalError> => {
        response = opened
        const read = Effect.flatMap(opened.body.read, (chunk) => {
          if (chunk === undefined && !hasEnded)
            return mapEager(end(hopSoFar(opened.transferResult?.().times)), () => chunk)
          if (chunk && size < PREVIEW_BYTES) firstChunks.push(chunk)
          size += chunk?.length ?? 0
          return Effect.succeed(chunk)
        })
        const recorded = extend(opened, { attempt, headMs: monotonicMs(clock) - startedAt, body: { read } })
        return onHead ? Effect.as(onHead(hopSoFar(), call), recorded) : Effect.succeed(recorded)
      }
      finalizers.add((exit) => (hasEnded ? undefined : Effect.ignore(end(hopSoFar(undefined, failureText(exit))))))
      return Effect.flatMap(
        traced("request", transport.hop(request, recording), () => spanOf(request)),
        onResponse,
      )
    })

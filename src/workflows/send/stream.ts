/** Sends a request for a response that is read as it arrives. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Request } from "../../core/call/request.js"
import type { Failure, InternalError } from "../../core/diagnostics/errors.js"
import type { Head } from "../../core/http/head.js"
import { joinedValue } from "../../core/http/headers.js"
import { awaiting, iteratorOf } from "../../layers/host/chunks.js"
import type { Transport } from "../../services/Transport.js"
import { withinTimeout } from "../timeout.js"
import { traced } from "../trace.js"
import { ensureSendable, open, spanOf } from "./send.js"

/** A response whose body can be read once, while the scope is open. */
export interface StreamedResponse extends Head {
  readonly header: (name: string) => string | undefined
  readonly body: Stream.Stream<Uint8Array, InternalError>
}

export const stream = (request: Request): Effect.Effect<StreamedResponse, Failure, Transport | Scope.Scope> =>
  Effect.gen(function* () {
    yield* ensureSendable(request)
    const started = yield* Clock.currentTimeMillis
    const { status, statusLine, headers, body } = yield* traced(
      "stream",
      withinTimeout(request, open(request)),
      spanOf(request),
    )
    const chunks = iteratorOf(body)
    // The scope ends the transfer. Waiting for the iterator to return could take as long as the server likes.
    const next = Effect.flatMap(Clock.currentTimeMillis, (now) => {
      const timeout = request.timeout && { ...request.timeout, spentMs: request.timeout.spentMs + now - started }
      return withinTimeout(
        { ...request, timeout },
        awaiting(() => chunks.next()),
      )
    })
    return {
      status,
      statusLine,
      headers,
      header: (name) => joinedValue(headers, name),
      body: Stream.repeatEffect(next).pipe(
        Stream.takeWhile((result) => !result.done),
        Stream.map((result): Uint8Array => result.value),
      ),
    }
  })

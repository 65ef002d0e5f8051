/** Sends a request for a response that is read as it arrives. */

import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Call } from "../../core/call/call.js"
import { type Message, parseMessage } from "../../core/call/response.js"
import type { Failure, InternalError } from "../../core/diagnostics/errors.js"
import type { ResponseHead } from "../../core/http/head.js"
import { joinedValue } from "../../core/http/headers.js"
import type { HttpResponse } from "../../core/http/response.js"
import { beforeDeadline } from "../../services/deadline.js"
import type { Reader } from "../../services/streams.js"
import { Toolbox } from "../../services/Toolbox.js"
import { transportError } from "../../services/Transport.js"
import { streamOf } from "../../services/toStream.js"
import { deadlineOf } from "../timeout.js"
import { spanOf, traced } from "../trace.js"
import { makeChain, type SendServices } from "./chain.js"
import { readingMessages } from "./messages.js"
import { ensureSendable } from "./sendable.js"
import { messageSourceOf } from "./splitMessages.js"

/** A response that can be read once, as `body` or as `messages`, while the scope is open. */
export interface StreamedResponse extends ResponseHead {
  readonly header: (name: string) => string | undefined
  readonly body: Stream.Stream<Uint8Array, InternalError>
  /** Fails if the body is not a list of messages, or ends inside one. */
  readonly messages: Stream.Stream<Message, InternalError>
}

const messagesOf = (response: HttpResponse<Reader>, body: Reader): Stream.Stream<Message, InternalError, Toolbox> =>
  Stream.unwrap(
    Effect.map(messageSourceOf(response), ({ log, feed }) => {
      const take = (chunk: Uint8Array | undefined): Stream.Stream<Message, InternalError> =>
        Stream.unwrap(
          Effect.map(feed(chunk), () => {
            const fresh = Stream.fromIterable(log.takeNew().flatMap((one) => (one.isSent ? [] : [parseMessage(one)])))
            const { problem } = log
            return problem ? Stream.concat(fresh, transportError(undefined, `cannot read ${problem}`)) : fresh
          }),
        )
      return Stream.flatMap(Stream.concat(streamOf(body), Stream.succeed(undefined)), take)
    }),
  )

export const stream = (request: Call): Effect.Effect<StreamedResponse, Failure, SendServices | Scope.Scope> =>
  Effect.gen(function* () {
    yield* ensureSendable(request)
    const { streaming } = request
    const chain = yield* streaming
      ? readingMessages(request, streaming, () => true, makeChain(request))
      : makeChain(request)
    yield* Effect.addFinalizer(chain.close)
    const deadline = deadlineOf(request, yield* Effect.clock)
    const response = yield* traced("stream", beforeDeadline(deadline, chain.sender(chain.request)), () =>
      spanOf(request),
    )
    const { status, statusLine, headers } = response
    const read = beforeDeadline(deadline, response.body.read)
    return {
      status,
      statusLine,
      headers,
      header: (name) => joinedValue(headers, name),
      body: Stream.filter(streamOf({ read }), (chunk) => chunk.length > 0),
      messages: Stream.provideService(messagesOf(response, { read }), Toolbox, yield* Toolbox),
    }
  })

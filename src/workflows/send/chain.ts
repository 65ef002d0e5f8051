/** The one chain that sends every call whose response ain reads: retry → redirects → cookies → one hop. */

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Either from "effect/Either"
import type * as Scope from "effect/Scope"
import type { Judged } from "../../core/call/response.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import type { Hop } from "../../core/http/exchange.js"
import { discard, readerOf, type Writer } from "../../services/streams.js"
import { Toolbox } from "../../services/Toolbox.js"
import { type HopRequest, type Manner, Transport, type TransportService } from "../../services/Transport.js"
import { withinTimeout } from "../timeout.js"
import { type Cookies, carryingCookies } from "./cookies.js"
import { makeRecorder, type Observer, type Recorder } from "./record.js"
import { followingRedirects } from "./redirects.js"
import { judge, readBody } from "./response.js"
import type { Tried } from "./retry.js"
import type { Answer, Sender } from "./sender.js"

export interface ChainOptions {
  readonly manner: Manner
  /** The default is a jar for this call alone. */
  readonly cookies?: Cookies | undefined
  readonly observer?: Observer | undefined
  /** Given the final answer, gives where its body goes as it arrives. */
  readonly show?: (answer: Answer) => Effect.Effect<Writer, InternalError, Scope.Scope>
  /** The response then has an empty body, whatever its size. */
  readonly dropsBody?: boolean
}

export interface Answered extends Judged {
  readonly answer: Answer
}

/** All that happened in a call. It has its hops however it ended. */
export interface Exchange {
  readonly hops: ReadonlyArray<Hop>
  readonly outcome: Either.Either<Answered, InternalError>
}

/** For a caller that prints nothing. */
export const QUIETLY: Manner = { isLooking: false, isDetailed: true, log: discard }

/** One try of a call. */
export const chainOf = (transport: TransportService, { manner, cookies = {}, observer }: ChainOptions): Recorder => {
  const { send, hops } = makeRecorder(transport, manner, observer)
  return { hops, send: followingRedirects(carryingCookies(cookies)(send)) }
}

export const exchange = (
  request: HopRequest,
  options: ChainOptions,
): Effect.Effect<Exchange, never, Transport | Toolbox> =>
  Effect.contextWithEffect((services: Context.Context<Transport | Toolbox>) => {
    const toolbox = Context.get(services, Toolbox)
    const { send, hops } = chainOf(Context.get(services, Transport), options)
    const read = (answer: Answer, write: Writer | undefined, isKept: boolean): Effect.Effect<Answered, InternalError> =>
      readBody(answer.body, write, isKept).pipe(
        Effect.flatMap((body) => judge(request, answer, body, hops, toolbox)),
        Effect.map(({ received, content, verdict }) => ({ received, content, verdict, answer })),
      )
    const weigh = (answer: Answer): Effect.Effect<Tried, InternalError> =>
      Effect.map(read(answer, undefined, true), ({ received, verdict }) => ({
        passed: verdict.passed,
        answer: { ...answer, body: readerOf([received.body]) },
      }))
    const complete = (sender: Sender): Effect.Effect<Answered, InternalError> =>
      Effect.scoped(
        Effect.flatMap(sender(request), (answer) =>
          Effect.flatMap(options.show?.(answer) ?? Effect.succeed(undefined), (write) =>
            read(answer, write, !options.dropsBody),
          ),
        ),
      )
    // The link that retries minds the Timeout itself.
    const completed =
      request.retry.times === 0
        ? withinTimeout(request, complete(send))
        : Effect.flatMap(
            Effect.promise(() => import("./retry.js")),
            ({ retrying }) => complete(retrying(weigh)(send)),
          )
    return Effect.map(Effect.either(completed), (outcome) => ({ hops, outcome }))
  })

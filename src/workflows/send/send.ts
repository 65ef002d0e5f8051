/** Sends a request for its whole response, again and again if `Retry` asks. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type * as Scope from "effect/Scope"
import { objectionsTo } from "../../core/backends/backends.js"
import type { Request } from "../../core/call/request.js"
import { type Response, responseOf } from "../../core/call/response.js"
import { type Failure, Fatal, InternalError } from "../../core/diagnostics/errors.js"
import { fatal } from "../../core/diagnostics/finding.js"
import { evaluate } from "../../core/expect/evaluate.js"
import { toolsFor, type Verdict } from "../../core/expect/expectation.js"
import type { Received } from "../../core/http/received.js"
import { concatBytes } from "../../core/text/bytes.js"
import { awaiting, type Sink } from "../../layers/host/chunks.js"
import { Toolbox } from "../../services/Toolbox.js"
import { type Reply, Transport } from "../../services/Transport.js"
import { withinTimeout } from "../timeout.js"
import { traced } from "../trace.js"

/** More than this would not fit in a string. */
const MAX_BODY_BYTES = 500 * 1024 * 1024

export const ensureSendable = (request: Request): Effect.Effect<void, Fatal> =>
  Effect.suspend(() => {
    const objections = objectionsTo(request)
    return objections.length === 0 ? Effect.void : new Fatal({ findings: objections.map(fatal) })
  })

export const spanOf = ({ method, backend }: Request): Record<string, string> => ({
  "http.request.method": method,
  backend,
})

export const open = (request: Request): Effect.Effect<Reply, InternalError, Transport | Scope.Scope> =>
  Effect.flatMap(Transport, (transport) => traced("request", transport.open(request), spanOf(request)))

const judge = (request: Request, received: Received): Effect.Effect<Verdict, never, Toolbox> =>
  traced(
    "assert",
    Effect.map(
      Effect.flatMap(Toolbox, (toolbox) => toolbox.load(toolsFor(request))),
      (tools) => evaluate(request, received, tools),
    ),
  )

export interface Attempt {
  readonly reply: Reply
  readonly response: Response
}

export interface Reading<R> {
  /** Given the reply, gives where its body goes as it arrives. */
  readonly show?: (reply: Reply) => Effect.Effect<Sink, InternalError, R | Scope.Scope>
  /** The response then has an empty body, whatever its size. */
  readonly discardBody?: boolean
}

export const attempt = <R = never>(
  request: Request,
  { show, discardBody }: Reading<R> = {},
): Effect.Effect<Attempt, InternalError, Transport | Toolbox | Exclude<R, Scope.Scope>> =>
  Effect.scoped(
    Effect.gen(function* () {
      const started = performance.now()
      const reply = yield* open(request)
      const sink = show && (yield* show(reply))
      const kept: Array<Uint8Array> = []
      let size = 0
      yield* awaiting(async () => {
        for await (const chunk of reply.body) {
          size += discardBody ? 0 : chunk.length
          if (size > MAX_BODY_BYTES) {
            throw new InternalError({
              reason: "Transport",
              detail: "the response is over 500 MiB, too large to hold in memory",
            })
          }
          if (!discardBody) kept.push(chunk)
          if (sink) await sink(chunk)
        }
      })
      const { status, statusLine, headers, earlier = [] } = reply
      const received = {
        status,
        statusLine,
        headers,
        earlier,
        body: concatBytes(kept),
        durationMs: performance.now() - started,
      }
      return { reply, response: responseOf(received, yield* judge(request, received)) }
    }),
  )

/** The first attempt that passes, or else the last. If the Timeout ends the tries, the last response still counts. */
export const attemptUntilPassing = (
  request: Request,
): Effect.Effect<Attempt & { readonly timedOut?: boolean }, InternalError, Transport | Toolbox> =>
  Effect.suspend(() => {
    if (request.retry.times === 0) return withinTimeout(request, attempt(request))
    let last: Either.Either<Attempt, InternalError> | undefined
    const tries = Effect.gen(function* () {
      for (let left = request.retry.times; ; left--) {
        last = yield* Effect.either(attempt(request))
        if (left <= 0 || (Either.isRight(last) && last.right.response.passed)) return yield* last
        yield* Effect.sleep(request.retry.delayMs)
      }
    })
    return Effect.catchAll(withinTimeout(request, tries), (error) => {
      if (error.reason !== "Timeout" || last === undefined) return Effect.fail(error)
      if (Either.isRight(last)) return Effect.succeed({ ...last.right, timedOut: true })
      return new InternalError({ reason: "Timeout", detail: `${error.detail}. The last try: ${last.left.detail}` })
    })
  })

export const send = (request: Request): Effect.Effect<Response, Failure, Transport | Toolbox> =>
  traced(
    "send",
    Effect.map(Effect.zipRight(ensureSendable(request), attemptUntilPassing(request)), ({ response }) => response),
    spanOf(request),
  )

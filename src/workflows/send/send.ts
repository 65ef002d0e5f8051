/** Sends a request for its whole response, and prints nothing. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Request } from "../../core/call/request.js"
import { type Response, responseOf } from "../../core/call/response.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { type ChainNeeds, exchangeQuietly } from "./chain.js"
import { ensureSendable } from "./sendable.js"

export const send = (request: Request): Effect.Effect<Response, Failure, ChainNeeds> =>
  ensureSendable(request).pipe(
    Effect.flatMap(() => exchangeQuietly(request)),
    Effect.flatMap(({ outcome }) => Either.map(outcome, (judged) => responseOf(request, judged))),
  )

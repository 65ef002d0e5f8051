/** Sends a request for its whole response, and prints nothing. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Request } from "../../core/call/request.js"
import { type Response, responseOf } from "../../core/call/response.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import type { Toolbox } from "../../services/Toolbox.js"
import { Transport } from "../../services/Transport.js"
import { spanOf, traced } from "../trace.js"
import { type Exchange, exchange, QUIETLY } from "./chain.js"
import type { Cookies } from "./cookies.js"
import { ensureSendable } from "./sendable.js"

export const exchangeQuietly = (
  request: Request,
  cookies?: Cookies,
): Effect.Effect<Exchange, never, Transport | Toolbox> =>
  Transport.pipe(
    Effect.flatMap((transport) => transport.withSettings(request, QUIETLY)),
    Effect.flatMap((settled) => traced("send", exchange(settled, { manner: QUIETLY, cookies }), spanOf(request))),
  )

export const send = (request: Request): Effect.Effect<Response, Failure, Transport | Toolbox> =>
  ensureSendable(request).pipe(
    Effect.flatMap(() => exchangeQuietly(request)),
    Effect.flatMap(({ outcome }) => Either.map(outcome, (judged) => responseOf(request, judged))),
  )

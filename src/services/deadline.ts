/** Limits a wait to what is left of a call's Timeout. */

import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Deadline } from "../core/http/request.js"

export const beforeDeadline = <A, E, R>(
  deadline: Deadline | undefined,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | InternalError, R> =>
  deadline
    ? Effect.suspend(() => Effect.timeoutFail(effect, { duration: deadline.remainingMs(), onTimeout: deadline.error }))
    : effect

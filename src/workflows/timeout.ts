/** The one Timeout of a call. */
import type * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Call } from "../core/call/call.js"
import { InternalError } from "../core/diagnostics/errors.js"
import type { Deadline } from "../core/http/request.js"
import { beforeDeadline } from "../services/deadline.js"
import { monotonicMs } from "./clock.js"

export const timeoutText = (limitMs: number): string => `timed out after ${limitMs / 1000} s`

/** The deadline of a call that is sent now. The call has what its executables left of the Timeout. */
export const deadlineOf = ({ timeout }: Call, clock: Clock.Clock): Deadline | undefined => {
  if (timeout === undefined) return undefined
  const { limitMs, spentMs } = timeout
  const endsAt = monotonicMs(clock) + limitMs - spentMs
  return {
    remainingMs: () => Math.max(0, endsAt - monotonicMs(clock)),
    error: () =>
      new InternalError({
        reason: "Timeout",
        detail: `the call ${timeoutText(limitMs)}. Timeout under [Config] sets the limit`,
      }),
  }
}

export const withinTimeout = <A, E, R>(
  call: Call,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | InternalError, R> =>
  Effect.clockWith((clock) => beforeDeadline(deadlineOf(call, clock), effect))

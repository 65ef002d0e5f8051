/** What every workflow's steps share: a span each, and the Timeout. */

import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as FiberRef from "effect/FiberRef"
import { InternalError } from "../core/diagnostics/errors.js"
import type { Request } from "../core/http/request.js"

/** A span records how its step ended. Values and messages may hold secrets, so only the kind of ending is kept. */
const withoutDetail = (exit: Exit.Exit<unknown, unknown>): Exit.Exit<void, string> => {
  if (Exit.isSuccess(exit)) return Exit.void
  return Cause.isInterruptedOnly(exit.cause) ? Exit.failCause(Cause.stripFailures(exit.cause)) : Exit.fail("failed")
}

export const step = <A, E, R>(
  name: string,
  effect: Effect.Effect<A, E, R>,
  attributes?: Record<string, string | number>,
): Effect.Effect<A, E, R> =>
  Effect.withFiberRuntime<A, E, R>((fiber) =>
    fiber.getFiberRef(FiberRef.currentTracerEnabled)
      ? Effect.acquireUseRelease(
          Effect.makeSpan(`ain.${name}`, { attributes, captureStackTrace: false }),
          (span) => Effect.withParentSpan(effect, span),
          (span, exit) =>
            Effect.clockWith((clock) =>
              Effect.sync(() => span.end(clock.unsafeCurrentTimeNanos(), withoutDetail(exit))),
            ),
        )
      : effect,
  )

export const timeoutText = (limitMs: number): string => `timed out after ${limitMs / 1000} s`

const timeoutError = (limitMs: number): InternalError =>
  new InternalError({
    reason: "Timeout",
    detail: `the call ${timeoutText(limitMs)}. Timeout under [Config] sets the limit`,
  })

/** Gives the call what the executables left of the Timeout. */
export const withinTimeout = <A, E, R>(
  { timeout }: Request,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | InternalError, R> =>
  timeout === undefined
    ? effect
    : Effect.timeoutFail(effect, {
        duration: Math.max(0, timeout.limitMs - timeout.spentMs),
        onTimeout: () => timeoutError(timeout.limitMs),
      })

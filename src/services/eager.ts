/**
 * `flatMap` and `map` that continue at once if the effect is already a success, as Effect 4's functions of the same
 * names do. A flow's step finds most of what it needs in caches, and then need not return to the runtime for each.
 *
 * `next` may run during the call, so use these only in code that a fiber is already running.
 */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"

export const hasSucceeded = <A, E, R>(effect: Effect.Effect<A, E, R>): effect is Exit.Success<A, E> =>
  Exit.isSuccess(effect as Exit.Exit<A, E>)

export const flatMapEager = <A, E, R, B, E2, R2>(
  effect: Effect.Effect<A, E, R>,
  next: (value: A) => Effect.Effect<B, E2, R2>,
): Effect.Effect<B, E | E2, R | R2> => (hasSucceeded(effect) ? next(effect.value) : Effect.flatMap(effect, next))

export const mapEager = <A, E, R, B>(effect: Effect.Effect<A, E, R>, next: (value: A) => B): Effect.Effect<B, E, R> =>
  hasSucceeded(effect) ? Effect.succeed(next(effect.value)) : Effect.map(effect, next)

/**
 * The clean-up of one attempt at a call. It does the job of a `Scope`, which costs a flow's step about 80 Effect
 * operations to provide and close. A transport that needs a real scope opens one with `inScope`.
 */
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"

type AttemptExit = Exit.Exit<unknown, unknown>

/** A finalizer that has to wait returns an Effect. */
type Finalizer = (exit: AttemptExit) => Effect.Effect<void> | undefined

export interface Finalizers {
  readonly add: (finalizer: Finalizer) => void
  /** Runs the finalizers that were added since the last time, the latest first. */
  readonly run: (exit: AttemptExit) => Effect.Effect<void>
}

export const makeFinalizers = (): Finalizers => {
  const pending: Array<Finalizer> = []
  const run: Finalizers["run"] = (exit) => {
    for (let last = pending.pop(); last; last = pending.pop()) {
      const waiting = last(exit)
      if (waiting) return Effect.flatMap(waiting, () => run(exit))
    }
    return Effect.void
  }
  return { add: (finalizer) => void pending.push(finalizer), run }
}

export const inScope = <A, E>(effect: Effect.Effect<A, E, Scope.Scope>, finalizers: Finalizers): Effect.Effect<A, E> =>
  Effect.flatMap(Scope.make(), (scope) => {
    finalizers.add((exit) => Scope.close(scope, exit))
    return Scope.extend(effect, scope)
  })

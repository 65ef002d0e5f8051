/** Loading on demand, which keeps what a plain call does not need off its path. */
import * as Effect from "effect/Effect"

/** Loads once. From then on the effect succeeds without giving up the thread. */
export const lazy = <A>(load: () => Promise<A>): Effect.Effect<A> => {
  let loading: Promise<A> | undefined
  let loaded: Effect.Effect<A> | undefined
  const first = Effect.promise(async () => {
    loading ??= load()
    const value = await loading
    loaded = Effect.succeed(value)
    return value
  })
  return Effect.suspend(() => loaded ?? first)
}

/** Waits for the next turn of Node's event loop, which then has delivered the input that is ready. */
import * as Effect from "effect/Effect"

export const yieldToEventLoop = Effect.async<void>((resume) => void setImmediate(() => resume(Effect.void)))

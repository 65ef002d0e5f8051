/** Long-running work yields to the event loop, so that the server can receive the editor's messages. */
import * as Effect from "effect/Effect"

export const yieldToEventLoop = Effect.async<void>((resume) => void setImmediate(() => resume(Effect.void)))

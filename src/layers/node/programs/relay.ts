/** Runs a backend and passes its output on. */
import * as Effect from "effect/Effect"
import { BACKENDS } from "../../../core/backends/backends.js"
import type { Request } from "../../../core/call/request.js"
import type { InternalError } from "../../../core/diagnostics/errors.js"
import { atMost, awaiting, type Output, pump, type Sink } from "../../host/chunks.js"
import { inTempFolder, type Resources, startBackend, writeCommandFiles } from "./commandFiles.js"

const HOLD_MS = 100
const HOLD_BYTES = 1024 * 1024

interface Hold {
  readonly write: Sink
  readonly release: () => Promise<void>
}

/** Holds stdout back for a moment, so that all of a quick call's stderr comes first. */
const hold = (sink: Sink): Hold => {
  const held: Array<Uint8Array> = []
  let size = 0
  let timer: NodeJS.Timeout | undefined
  let released: Promise<void> | undefined
  let drained = false
  const release = (): Promise<void> => {
    clearTimeout(timer)
    released ??= pump(held, sink).then(() => {
      held.length = 0
      drained = true
    })
    return released
  }
  const write: Sink = (chunk) => {
    if (drained) return sink(chunk)
    if (released) return released.then(() => sink(chunk))
    held.push(chunk)
    size += chunk.length
    // A failure of the sink is seen by the next write, or at the end.
    timer ??= setTimeout(() => release().catch(() => {}), HOLD_MS)
    return size >= HOLD_BYTES ? release() : undefined
  }
  return { write, release }
}

export const relay = (request: Request, output: Output, resources: Resources): Effect.Effect<number, InternalError> =>
  Effect.scoped(
    Effect.gen(function* () {
      const stdout = hold(output.stdout)
      // After a timeout, what came is still printed. This runs once the backend has been ended.
      yield* Effect.addFinalizer(() => Effect.promise(() => atMost(HOLD_MS, stdout.release())))
      const files = yield* writeCommandFiles(request, inTempFolder(request), resources)
      const child = yield* startBackend(request, BACKENDS[request.backend].command(request, files), resources)
      return yield* awaiting(async () => {
        await Promise.all([pump(child.stderr, output.stderr), pump(child.stdout, stdout.write)])
        await stdout.release()
        return child.exitCode
      })
    }),
  )

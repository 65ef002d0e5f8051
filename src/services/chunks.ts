/** Streams of bytes as plain iterables, which cost far less to load than Effect's `Stream`. */
import * as Effect from "effect/Effect"
import { causeOf, InternalError } from "../core/errors.js"
import { concatBytes } from "../core/text.js"

/** Bytes in order, read once. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>

/** Takes bytes. It may give a promise to hold back the next ones. */
export type Sink = (chunk: Uint8Array) => void | Promise<void>

/** Where a call's output goes. */
export interface Output {
  readonly stdout: Sink
  readonly stderr: Sink
}

/** Gives nothing, and stops reading, once there is more than `limit`. */
export const readAtMost = async (chunks: Chunks, limit: number): Promise<Uint8Array | undefined> => {
  const parts: Array<Uint8Array> = []
  let size = 0
  for await (const chunk of chunks) {
    size += chunk.length
    if (size > limit) return undefined
    parts.push(chunk)
  }
  return concatBytes(parts)
}

export const pump = async (chunks: Chunks, sink: Sink): Promise<void> => {
  for await (const chunk of chunks) await sink(chunk)
}

export const asInternalError = (cause: unknown): InternalError =>
  cause instanceof InternalError ? cause : new InternalError({ reason: "Transport", detail: causeOf(cause) })

/** Waits for work that a scope will end if this fiber is interrupted. */
export const awaiting = <A>(work: () => Promise<A>): Effect.Effect<A, InternalError> =>
  Effect.tryPromise({ try: () => work(), catch: asInternalError })

/** Waits for `work`, but for no more than `ms`. */
export const atMost = (ms: number, work: Promise<unknown>): Promise<void> =>
  new Promise((done) => {
    const timer = setTimeout(done, ms)
    const finish = (): void => {
      clearTimeout(timer)
      done()
    }
    work.then(finish, finish)
  })

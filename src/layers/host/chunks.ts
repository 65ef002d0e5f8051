/** Streams of bytes as plain iterables, which cost far less to load than Effect's `Stream`. */

import type { Readable } from "node:stream"
import * as Effect from "effect/Effect"
import { causeOf, InternalError } from "../../core/diagnostics/errors.js"
import { concatBytes } from "../../core/text/bytes.js"

/** Bytes in order, read once. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>

/** Takes bytes. It may give a promise to hold back the next ones. */
export type Sink = (chunk: Uint8Array) => void | Promise<void>

/** Where a call's output goes. */
export interface Output {
  readonly stdout: Sink
  readonly stderr: Sink
}

/**
 * Reads a Node stream. If it closes before its end, `failure` says whether that is an error.
 * Node's own iterator has so much more machinery that it shows in a flow's time, and in start-up.
 */
export const chunksOf = (
  stream: Readable,
  failure: (cause: unknown) => Error | undefined,
): AsyncIterable<Uint8Array> => {
  let wake = (): void => {}
  const onEvent = (): void => wake()
  stream.on("readable", onEvent).on("end", onEvent).on("error", onEvent).on("close", onEvent)
  const next = async (): Promise<IteratorResult<Uint8Array>> => {
    for (;;) {
      const value: Uint8Array | null = stream.destroyed ? null : stream.read()
      if (value !== null) return { value, done: false }
      const error = stream.destroyed && !stream.readableEnded ? failure(stream.errored) : undefined
      if (error) throw error
      if (stream.readableEnded || stream.destroyed) return { value: undefined, done: true }
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
  }
  return { [Symbol.asyncIterator]: () => ({ next }) }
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

export const iteratorOf = (chunks: Chunks): AsyncIterator<Uint8Array> => {
  if (Symbol.asyncIterator in chunks) return chunks[Symbol.asyncIterator]()
  const iterator = chunks[Symbol.iterator]()
  return { next: async () => iterator.next() }
}

export const pump = async (chunks: Chunks, sink: Sink): Promise<void> => {
  for await (const chunk of chunks) await sink(chunk)
}

const asInternalError = (cause: unknown): InternalError =>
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

/** Waits for all of these streams to close, but for no more than `ms`. */
export const untilAllClosed = (ms: number, streams: ReadonlyArray<Readable>): Promise<void> =>
  atMost(ms, Promise.all(streams.map((one) => one.destroyed || new Promise((closed) => one.once("close", closed)))))

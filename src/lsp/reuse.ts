/** Keeps what was made from files for as long as they hold the same bytes, so nothing has to announce a change. */
import * as Effect from "effect/Effect"
import { Files, type FilesService } from "../services/Files.js"

interface Reading {
  readonly path: string
  readonly limit: number
  readonly bytes: Uint8Array
}

export type Reuse<A> = <E, R>(key: string, make: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R | Files>

const isSame = (files: FilesService, { path, limit, bytes }: Reading): Effect.Effect<boolean> =>
  Effect.match(files.read(path, limit), {
    onSuccess: (now) => Buffer.compare(now, bytes) === 0,
    onFailure: () => false,
  })

/** Only files that were read are watched, so `isWhole` must refuse a result that a missing file shaped. */
export const makeReuse = <A>(isWhole: (value: A) => boolean = () => true): Reuse<A> => {
  const kept = new Map<string, { readonly value: A; readonly readings: ReadonlyArray<Reading> }>()
  return (key, make) =>
    Effect.gen(function* () {
      const files = yield* Files
      const earlier = kept.get(key)
      if (earlier && (yield* Effect.every(earlier.readings, (reading) => isSame(files, reading)))) return earlier.value
      const readings: Array<Reading> = []
      const read: FilesService["read"] = (path, limit) =>
        Effect.tap(files.read(path, limit), (bytes) => void readings.push({ path, limit, bytes }))
      const value = yield* Effect.provideService(make, Files, { ...files, read })
      if (isWhole(value)) kept.set(key, { value, readings })
      return value
    })
}

/** The files as one request sees them. Unsaved text overrides the disk, and each file is read only once. */
import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import { type Source, sourceOf } from "../core/diagnostics/source.js"
import { toBytes } from "../core/text/bytes.js"
import type { FileInfo, Files, FilesService } from "../services/Files.js"
import { readSource } from "../workflows/assemble/sources.js"
import type { OpenFile } from "./document.js"

/** Only successful results are stored in `cache`. */
export const memoize =
  <A, E, R>(cache: Map<string, A>, compute: (key: string) => Effect.Effect<A, E, R>) =>
  (key: string): Effect.Effect<A, E, R> =>
    cache.has(key)
      ? Effect.succeed(cache.get(key) as A)
      : Effect.tap(compute(key), (value) => void cache.set(key, value))

/** A stamp identifies one version of a file. Stamps are only compared for equality. */
export type Stamp = string | OpenFile

/** Returns a string that changes whenever the saved file is modified, created or deleted. */
export type StampReader = (path: string) => Effect.Effect<string>

export interface WorkspaceFiles extends FilesService {
  readonly stamp: (path: string) => Effect.Effect<Stamp>
  /** The stamp of each file that has been accessed, taken before the first access. */
  readonly stamps: ReadonlyMap<string, Stamp>
}

const infoOf = ({ path, text }: OpenFile): FileInfo => ({ kind: "file", size: text.length, location: path })

/** Every path is absolute. */
export const snapshotOf = (
  disk: FilesService,
  open: ReadonlyMap<string, OpenFile>,
  stampOf: StampReader,
): WorkspaceFiles => {
  const unsaved = new Map(open)
  const stamps = new Map<string, Stamp>()
  const stamp = memoize(stamps, (path): Effect.Effect<Stamp> => {
    const file = unsaved.get(path)
    return file ? Effect.succeed(file) : stampOf(path)
  })
  const stat = memoize(new Map<string, FileInfo | undefined>(), (path) =>
    Effect.flatMap(stamp(path), (file) => (typeof file === "string" ? disk.stat(path) : Effect.succeed(infoOf(file)))),
  )
  const contents = new Map<string, Uint8Array>()
  const load = (path: string, limit: number): Effect.Effect<Uint8Array, InternalError> =>
    Effect.flatMap(stat(path), (info) => {
      const file = unsaved.get(path)
      if (file) return Effect.succeed(toBytes(file.text))
      // Reading a pipe could block the server forever, and `/dev/stdin` carries the editor's messages.
      return info?.kind === "other" ? Effect.succeed(new Uint8Array()) : disk.read(path, limit)
    })
  const read: FilesService["read"] = (path, limit) => memoize(contents, () => load(path, limit))(path)
  return { ...disk, stat, read, stamp, stamps }
}

/** The source is empty if the file cannot be read. */
export const sourceAt = (path: string): Effect.Effect<Source, never, Files> =>
  Effect.orElseSucceed(readSource(path, undefined), () => sourceOf(path, ""))

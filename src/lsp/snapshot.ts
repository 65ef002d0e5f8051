/** The files as one request sees them: unsaved text over the disk, and each looked at only once. */
import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import { type Source, sourceOf } from "../core/diagnostics/source.js"
import { toBytes } from "../core/text/bytes.js"
import type { FileInfo, Files, FilesService } from "../services/Files.js"
import { readSource } from "../workflows/assemble/sources.js"
import type { OpenFile } from "./document.js"

/** Keeps what succeeds in `known`. */
export const remembering =
  <A, E, R>(known: Map<string, A>, look: (key: string) => Effect.Effect<A, E, R>) =>
  (key: string): Effect.Effect<A, E, R> =>
    known.has(key) ? Effect.succeed(known.get(key) as A) : Effect.tap(look(key), (value) => void known.set(key, value))

/** Tells one state of a file from another. Only whether two are the same counts. */
export type Stamp = string | OpenFile

/** A text that changes whenever the saved file does, or comes or goes. */
export type Stamper = (path: string) => Effect.Effect<string>

export interface Snapshot extends FilesService {
  readonly stamp: (path: string) => Effect.Effect<Stamp>
  /** Of each file that has been looked at, from before the first look. */
  readonly stamps: ReadonlyMap<string, Stamp>
}

/** Every path is absolute. */
export const snapshotOf = (disk: FilesService, open: ReadonlyMap<string, OpenFile>, stampOf: Stamper): Snapshot => {
  const unsaved = new Map(open)
  const stamps = new Map<string, Stamp>()
  const stamp = remembering(stamps, (path): Effect.Effect<Stamp> => {
    const file = unsaved.get(path)
    return file ? Effect.succeed(file) : stampOf(path)
  })
  const stat = remembering(new Map<string, FileInfo | undefined>(), (path) =>
    Effect.flatMap(
      stamp(path),
      (file): Effect.Effect<FileInfo | undefined> =>
        typeof file === "string"
          ? disk.stat(path)
          : Effect.succeed({ kind: "file", size: file.text.length, location: path }),
    ),
  )
  const contents = new Map<string, Uint8Array>()
  const load = (path: string, limit: number): Effect.Effect<Uint8Array, InternalError> =>
    Effect.flatMap(stat(path), (info) => {
      const file = unsaved.get(path)
      if (file) return Effect.succeed(toBytes(file.text))
      // A pipe could keep the server waiting for ever, and `/dev/stdin` is the editor's own messages.
      return info?.kind === "other" ? Effect.succeed(new Uint8Array()) : disk.read(path, limit)
    })
  const read: FilesService["read"] = (path, limit) => remembering(contents, () => load(path, limit))(path)
  return { ...disk, stat, read, stamp, stamps }
}

/** Empty if it cannot be read. */
export const sourceAt = (path: string): Effect.Effect<Source, never, Files> =>
  Effect.orElseSucceed(readSource(path, undefined), () => sourceOf(path, ""))

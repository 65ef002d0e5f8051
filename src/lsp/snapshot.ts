/** The files as one request sees them: unsaved text over the disk, and each looked at only once. */
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type { InternalError } from "../core/diagnostics/errors.js"
import { type Source, sourceOf } from "../core/diagnostics/source.js"
import { toBytes } from "../core/text/bytes.js"
import type { FileInfo, Files, FilesService } from "../services/Files.js"
import { readSource } from "../workflows/assemble/sources.js"
import type { OpenFile } from "./document.js"

const remembering = <A, E>(look: (path: string) => Effect.Effect<A, E>): ((path: string) => Effect.Effect<A, E>) => {
  const seen = new Map<string, Exit.Exit<A, E>>()
  return (path) =>
    seen.get(path) ?? Effect.tap(Effect.exit(look(path)), (exit) => void seen.set(path, exit)).pipe(Effect.flatten)
}

/** Every path is absolute. */
export const snapshotOf = (disk: FilesService, open: ReadonlyMap<string, OpenFile>): FilesService => {
  const unsaved = new Map(open)
  const stat = remembering((path): Effect.Effect<FileInfo | undefined> => {
    const file = unsaved.get(path)
    return file ? Effect.succeed({ kind: "file", size: file.text.length, location: path }) : disk.stat(path)
  })
  const contents = new Map<string, Uint8Array>()
  const load = (path: string, limit: number): Effect.Effect<Uint8Array, InternalError> => {
    const file = unsaved.get(path)
    if (file) return Effect.succeed(toBytes(file.text))
    // A pipe could keep the server waiting for ever, and `/dev/stdin` is the editor's own messages.
    return Effect.flatMap(stat(path), (info) =>
      info?.kind === "other" ? Effect.succeed(new Uint8Array()) : disk.read(path, limit),
    )
  }
  const read: FilesService["read"] = (path, limit) => {
    const known = contents.get(path)
    return known ? Effect.succeed(known) : Effect.tap(load(path, limit), (bytes) => void contents.set(path, bytes))
  }
  return { ...disk, stat, read }
}

/** Empty if it cannot be read. */
export const sourceAt = (path: string): Effect.Effect<Source, never, Files> =>
  Effect.orElseSucceed(readSource(path, undefined), () => sourceOf(path, ""))

/** The few operations that the file services are built on. A failure is its cause in plain words. */

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { fileError, type InternalError } from "../../core/diagnostics/errors.js"
import type { FileInfo, Ownership } from "../../services/Files.js"
import type { Reader, Writer } from "../../services/streams.js"

export interface Creation {
  /** Fails if the file is there. */
  readonly isNew: boolean
  readonly mode: number
}

export interface DiskReader {
  readonly read: Effect.Effect<Uint8Array | undefined, string>
}

export type DiskWriter = (chunk: Uint8Array) => Effect.Effect<void, string>

export interface DiskService {
  readonly resolve: (...parts: ReadonlyArray<string>) => string
  readonly stat: (path: string) => Effect.Effect<FileInfo | undefined>
  readonly ownersOf: (path: string) => Effect.Effect<Ownership>
  /** For a regular file. */
  readonly readAll: (path: string) => Effect.Effect<Uint8Array, string>
  readonly open: (path: string) => Effect.Effect<DiskReader, string, Scope.Scope>
  readonly list: (folder: string) => Effect.Effect<ReadonlyArray<string>, string>
  readonly create: (path: string, creation: Creation) => Effect.Effect<DiskWriter, string, Scope.Scope>
  /** Where a file that is there really is, with links resolved, and its mode. */
  readonly realFile: (path: string) => Effect.Effect<{ readonly path: string; readonly mode: number }, string>
  readonly rename: (from: string, to: string) => Effect.Effect<void, string>
  /** With the folders above it. */
  readonly makeFolder: (path: string) => Effect.Effect<void, string>
  /** With all that is in it. Whatever cannot be removed is left. */
  readonly remove: (path: string) => Effect.Effect<void>
}

export class Disk extends Context.Tag("ain-effect/layers/Disk")<Disk, DiskService>() {}

export const openReader = (disk: DiskService, path: string): Effect.Effect<Reader, InternalError, Scope.Scope> => {
  const onFailure = fileError("read", path)
  return Effect.mapBoth(disk.open(path), {
    onFailure,
    onSuccess: ({ read }) => ({ read: Effect.mapError(read, onFailure) }),
  })
}

export const createWriter = (
  disk: DiskService,
  path: string,
  creation: Creation,
  onFailure: (cause: string) => InternalError,
): Effect.Effect<Writer, InternalError, Scope.Scope> =>
  Effect.mapBoth(disk.create(path, creation), {
    onFailure,
    onSuccess: (write) => (chunk) => Effect.mapError(write(chunk), onFailure),
  })

/** `Files` on a disk. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { fileError, type InternalError } from "../../core/diagnostics/errors.js"
import { Files, type FilesService, tooLarge } from "../../services/Files.js"
import { readAtMost } from "../../services/streams.js"
import { Disk, type DiskService, openReader } from "./Disk.js"

const read = (disk: DiskService, path: string, limit: number): Effect.Effect<Uint8Array, InternalError> =>
  Effect.flatMap(disk.stat(path), (info) => {
    const failed = fileError("read", path)
    if (info && info.size > limit) return failed(tooLarge(limit))
    if (info?.kind !== "other") return Effect.mapError(disk.readAll(path), failed)
    // A pipe or a device has no size to go by.
    return Effect.scoped(Effect.flatMap(openReader(disk, path), (reader) => readAtMost(reader, limit))).pipe(
      Effect.flatMap((bytes) => (bytes ? Effect.succeed(bytes) : failed(tooLarge(limit)))),
    )
  })

export const makeFiles = (disk: DiskService): FilesService => ({
  stat: disk.stat,
  ownersOf: disk.ownersOf,
  realPath: (path) => Effect.match(disk.realFile(path), { onSuccess: (real) => real.path, onFailure: () => path }),
  read: (path, limit) => read(disk, path, limit),
  open: (path) => openReader(disk, path),
  list: (folder) => Effect.mapError(disk.list(folder), fileError("list", folder)),
})

export const filesLayer: Layer.Layer<Files, never, Disk> = Layer.function(Disk, Files, makeFiles)

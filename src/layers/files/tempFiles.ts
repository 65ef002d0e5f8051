/** `TempFiles` on a disk. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { fileError, type InternalError } from "../../core/diagnostics/errors.js"
import { pump } from "../../services/streams.js"
import { type TempFile, TempFiles, type TempFilesService } from "../../services/TempFiles.js"
import { createWriter, Disk, type DiskService, openReader } from "./Disk.js"

export const randomDigits = (): string => String(Math.random()).slice(2, 14).replace(/\D/g, "")

const create = (disk: DiskService, file: TempFile): Effect.Effect<string, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const path = disk.resolve(file.folder, file.prefix + randomDigits() + (file.suffix ?? ""))
    const failed = fileError("write a temporary file in", disk.resolve(file.folder))
    let state: "absent" | "begun" | "whole" = "absent"
    yield* Effect.addFinalizer((exit) =>
      state === "absent" || (state === "whole" && file.keep?.(exit)) ? Effect.void : disk.remove(path),
    )
    const created = Effect.tap(createWriter(disk, path, { isNew: true, mode: 0o600 }, failed), () => {
      state = "begun"
    })
    yield* Effect.scoped(Effect.flatMap(Effect.uninterruptible(created), (write) => pump(file.content, write)))
    state = "whole"
    return path
  })

export const makeTempFiles = (disk: DiskService): TempFilesService => ({
  create: (file) => create(disk, file),
  open: (path) => openReader(disk, path),
})

export const tempFilesLayer: Layer.Layer<TempFiles, never, Disk> = Layer.function(Disk, TempFiles, makeTempFiles)

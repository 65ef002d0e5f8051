/** The disk, as the platform's `FileSystem` and `Path` give it. */

import type { PlatformError } from "@effect/platform/Error"
import { type File, FileSystem } from "@effect/platform/FileSystem"
import { Path } from "@effect/platform/Path"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { causeOf } from "../../core/diagnostics/errors.js"
import type { FileInfo } from "../../services/Files.js"
import { Disk, type DiskService } from "../files/Disk.js"
import { nodeDisk, statOnDisk } from "../node/disk.js"

const CHUNK_BYTES = 256 * 1024

const REASONS: Readonly<Record<string, string>> = {
  NotFound: "no such file or folder",
  PermissionDenied: "permission denied",
  AlreadyExists: "it already exists",
}

const inWords = (error: PlatformError): string => {
  if (error.cause instanceof Error) return causeOf(error.cause)
  return (error._tag === "SystemError" ? REASONS[error.reason] : undefined) ?? error.description ?? error.message
}

const KINDS: Partial<Record<File.Type, FileInfo["kind"]>> = { File: "file", Directory: "folder" }

/** A host's `FileSystem` may be in memory or have a root of its own, and a program cannot open such files. */
const isOnDisk = (path: string, { dev, ino }: File.Info): boolean => {
  const stats = statOnDisk(path)
  return stats?.dev === dev && Option.contains(ino, stats.ino)
}

const diskOver = (fileSystem: FileSystem, paths: Path): DiskService => {
  const infoOf = (path: string, info: File.Info): Effect.Effect<FileInfo, PlatformError> => {
    const kind = KINDS[info.type] ?? "other"
    const size = Number(info.size)
    if (kind !== "folder")
      return Effect.succeed({ kind, size, location: isOnDisk(path, info) ? paths.resolve(path) : undefined })
    const real = Effect.orElseSucceed(fileSystem.realPath(path), () => paths.resolve(path))
    return Effect.map(real, (location) => ({ kind, size: 0, location }))
  }
  const stat = (path: string): Effect.Effect<FileInfo | undefined> =>
    Effect.orElseSucceed(
      Effect.flatMap(fileSystem.stat(path), (info) => infoOf(path, info)),
      () => undefined,
    )

  /** The platform reads and writes at an offset, which a pipe or a device does not have. */
  const unlessSpecial = <A>(
    path: string,
    usual: Effect.Effect<A, string, Scope.Scope>,
    special: Effect.Effect<A, string, Scope.Scope>,
  ): Effect.Effect<A, string, Scope.Scope> =>
    Effect.flatMap(stat(path), (info) => (info?.kind === "other" && info.location !== undefined ? special : usual))

  const open: DiskService["open"] = (path) =>
    Effect.mapBoth(fileSystem.open(path, { flag: "r" }), {
      onFailure: inWords,
      onSuccess: (file) => ({
        read: Effect.mapBoth(
          Effect.suspend(() => file.readAlloc(CHUNK_BYTES)),
          { onFailure: inWords, onSuccess: Option.getOrUndefined },
        ),
      }),
    })
  const create: DiskService["create"] = (path, { isNew, mode }) =>
    Effect.mapBoth(fileSystem.open(path, { flag: isNew ? "wx" : "w", mode }), {
      onFailure: inWords,
      // The platform takes a write of nothing for a failure.
      onSuccess: (file) => (chunk) =>
        chunk.length === 0 ? Effect.void : Effect.mapError(file.writeAll(chunk), inWords),
    })

  return {
    resolve: paths.resolve,
    stat,
    // The platform cannot tell who owns a link.
    ownersOf: (path) =>
      Effect.flatMap(stat(path), (info) => (info?.location ? nodeDisk.ownersOf(path) : Effect.succeed({ owners: [] }))),
    readAll: (path) => Effect.mapError(fileSystem.readFile(path), inWords),
    open: (path) => unlessSpecial(path, open(path), nodeDisk.open(path)),
    list: (folder) => Effect.mapError(fileSystem.readDirectory(folder), inWords),
    create: (path, creation) =>
      creation.isNew
        ? create(path, creation)
        : unlessSpecial(path, create(path, creation), nodeDisk.create(path, creation)),
    realFile: (path) =>
      Effect.mapError(
        Effect.zipWith(fileSystem.realPath(path), fileSystem.stat(path), (real, { mode }) => ({ path: real, mode })),
        inWords,
      ),
    rename: (from, to) => Effect.mapError(fileSystem.rename(from, to), inWords),
    makeFolder: (path) => Effect.mapError(fileSystem.makeDirectory(path, { recursive: true }), inWords),
    remove: (path) => Effect.ignore(fileSystem.remove(path, { recursive: true })),
  }
}

export const platformDisk: Layer.Layer<Disk, never, FileSystem | Path> = Layer.effect(
  Disk,
  Effect.zipWith(FileSystem, Path, diskOver),
)

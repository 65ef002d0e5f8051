/** `OutputFiles` on a disk. */
import * as Effect from "effect/Effect"
import * as ExecutionStrategy from "effect/ExecutionStrategy"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import { fileError, type InternalError } from "../../core/diagnostics/errors.js"
import { toBytes } from "../../core/text/bytes.js"
import {
  type NewFile,
  type Opening,
  OutputFiles,
  type OutputFilesService,
  type WholeFile,
} from "../../services/OutputFiles.js"
import type { Writer } from "../../services/streams.js"
import { createWriter, Disk, type DiskService } from "./Disk.js"
import { randomDigits } from "./tempFiles.js"

/** The highest of the folders that would have to be made for this one to exist. */
const firstMissing = (disk: DiskService, folder: string): Effect.Effect<string | undefined> =>
  Effect.flatMap(disk.stat(folder), (info) => {
    const parent = disk.resolve(folder, "..")
    if (info !== undefined || parent === folder) return Effect.succeed(undefined)
    return Effect.map(firstMissing(disk, parent), (higher) => higher ?? folder)
  })

/** Enough to keep the disk busy, and far below any limit on open files. */
const FILES_AT_ONCE = 16

const createAll = (disk: DiskService, files: ReadonlyArray<NewFile>): Effect.Effect<void, InternalError> => {
  const made: Array<string> = []
  const folders = new Set<string>()
  const makeFolderOf = ({ path }: NewFile): Effect.Effect<void, InternalError> =>
    Effect.gen(function* () {
      const folder = disk.resolve(path, "..")
      if (folders.has(folder)) return
      folders.add(folder)
      const missing = yield* firstMissing(disk, folder)
      if (missing === undefined) return
      yield* Effect.mapError(disk.makeFolder(folder), fileError("create", path))
      made.push(missing)
    })
  const create = ({ path, content, secret }: NewFile): Effect.Effect<void, InternalError> =>
    Effect.gen(function* () {
      const write = yield* disk.create(path, { isNew: true, mode: secret ? 0o600 : 0o666 })
      made.push(path)
      if (content !== "") yield* write(toBytes(content))
    }).pipe(Effect.scoped, Effect.mapError(fileError("create", path)))
  return Effect.gen(function* () {
    yield* Effect.forEach(files, makeFolderOf, { discard: true })
    for (let from = 0; from < files.length; from += FILES_AT_ONCE) {
      // A failure must not cut its neighbours short, or a file could be made and not be known to the clean-up.
      const batch = files.slice(from, from + FILES_AT_ONCE).map((file) => Effect.either(create(file)))
      for (const outcome of yield* Effect.all(batch, { concurrency: "unbounded" })) yield* outcome
    }
  }).pipe(Effect.onError(() => Effect.forEach(made.toReversed(), disk.remove, { discard: true })))
}

const freeName = (disk: DiskService, path: string, number = 0): Effect.Effect<string> => {
  const name = number === 0 ? path : `${path}.${number}`
  return Effect.flatMap(disk.stat(name), (info) =>
    info?.kind === "file" ? freeName(disk, path, number + 1) : Effect.succeed(name),
  )
}

const open = (
  disk: DiskService,
  path: string,
  { createsFolders, ifThere }: Opening,
): Effect.Effect<Writer, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const failed = fileError("write", path)
    if (createsFolders) yield* Effect.mapError(disk.makeFolder(disk.resolve(path, "..")), failed)
    const name = ifThere === "number" ? yield* freeName(disk, path) : path
    return yield* createWriter(disk, name, { isNew: ifThere === "fail", mode: 0o666 }, failed)
  })

/** It is written under another name in the same folder, and then renamed. */
const openWhole = (disk: DiskService, path: string): Effect.Effect<WholeFile, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const failed = fileError("write", path)
    const info = yield* disk.stat(path)
    // A device or a pipe cannot be replaced, and a folder gives its own error.
    if (info && info.kind !== "file") return { write: yield* open(disk, path, {}), keep: Effect.void }
    const target = info ? yield* Effect.mapError(disk.realFile(path), failed) : { path, mode: 0o666 }
    const draft = disk.resolve(target.path, "..", `.ain-part${randomDigits()}`)
    yield* Effect.addFinalizer(() => disk.remove(draft))
    const writing = yield* Scope.fork(yield* Effect.scope, ExecutionStrategy.sequential)
    const write = yield* Scope.extend(
      createWriter(disk, draft, { isNew: true, mode: target.mode & 0o777 }, failed),
      writing,
    )
    return {
      write,
      keep: Effect.zipRight(Scope.close(writing, Exit.void), Effect.mapError(disk.rename(draft, target.path), failed)),
    }
  })

export const makeOutputFiles = (disk: DiskService): OutputFilesService => ({
  // No interruption may come between the first file and the last.
  createAll: (files) => Effect.uninterruptible(Effect.suspend(() => createAll(disk, files))),
  openWhole: (path) => openWhole(disk, path),
  open: (path, opening = {}) => open(disk, path, opening),
})

export const outputFilesLayer: Layer.Layer<OutputFiles, never, Disk> = Layer.function(
  Disk,
  OutputFiles,
  makeOutputFiles,
)

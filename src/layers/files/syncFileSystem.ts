/** The command's file system: synchronous `node:fs` calls. The platform's own takes several times as long to load. */
import * as fs from "node:fs"
import { resolve } from "node:path"
import type { Readable } from "node:stream"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import { readerOfStream } from "../node/streams.js"
import type { BasicFileSystem, FileHandle, FilePlatform, FileStats, OpenOptions } from "./fileSystem.js"

export const CHUNK_BYTES = 256 * 1024
const SMALL_FILE_BYTES = 32 * 1024

const asError = (cause: unknown): Error => (cause instanceof Error ? cause : new Error("it was closed early"))

const attempt = <A>(work: () => A): Effect.Effect<A, Error> => Effect.try({ try: work, catch: asError })

export const statOnDisk = (path: string): fs.Stats | undefined => {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** Like `rmSync` with `force`, but that function first loads a module which removing a file does not need. */
export const removeOnDisk = (path: string, { recursive = false } = {}): void => {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false })
  if (stats?.isDirectory()) fs.rmSync(path, { force: true, recursive })
  else if (stats) fs.unlinkSync(path)
}

const typeOf = (stats: fs.Stats): FileStats["type"] => {
  if (stats.isFile()) return "File"
  return stats.isDirectory() ? "Directory" : "Unknown"
}

const stat = (path: string): FileStats => {
  const stats = fs.statSync(path)
  return {
    type: typeOf(stats),
    size: BigInt(stats.size),
    mode: stats.mode,
    dev: stats.dev,
    ino: Option.some(stats.ino),
  }
}

/** A named pipe is opened as a socket, because a read that blocks on it could not be interrupted. */
const openStream = async (path: string): Promise<Readable> => {
  if (!statOnDisk(path)?.isFIFO())
    return fs.createReadStream(path, { fd: fs.openSync(path, "r"), highWaterMark: CHUNK_BYTES })
  const { Socket } = await import("node:net")
  return new Socket({ fd: fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK), writable: false })
}

const openAsStream = (path: string): Effect.Effect<FileHandle, Error, Scope.Scope> =>
  Effect.acquireRelease(Effect.tryPromise({ try: () => openStream(path), catch: asError }), (stream) =>
    Effect.sync(() => stream.destroy()),
  ).pipe(
    Effect.map((stream) => {
      const { read } = readerOfStream(stream, asError)
      return {
        readAlloc: () => Effect.map(read, Option.fromNullable),
        writeAll: () => Effect.dieMessage("the file was opened for reading"),
      }
    }),
  )

const readChunk = (fd: number): Option.Option<Uint8Array> => {
  const buffer = Buffer.allocUnsafeSlow(SMALL_FILE_BYTES)
  const size = fs.readSync(fd, buffer)
  return size === 0 ? Option.none() : Option.some(buffer.subarray(0, size))
}

const openDirectly = (path: string, { flag, mode }: OpenOptions): Effect.Effect<FileHandle, Error, Scope.Scope> =>
  Effect.acquireRelease(
    attempt(() => fs.openSync(path, flag, mode)),
    (fd) => Effect.sync(() => fs.closeSync(fd)),
  ).pipe(
    Effect.map((fd) => ({
      readAlloc: () => attempt(() => readChunk(fd)),
      writeAll: (chunk) => attempt(() => fs.writeFileSync(fd, chunk)),
    })),
  )

/** Node's file streams take milliseconds to load, so only a read that could keep a signal waiting uses one. */
const open: BasicFileSystem["open"] = (path, options) =>
  Effect.suspend(() => {
    const stats = options.flag === "r" ? statOnDisk(path) : undefined
    const mayBeSlow = stats !== undefined && (!stats.isFile() || stats.size > SMALL_FILE_BYTES)
    return mayBeSlow ? openAsStream(path) : openDirectly(path, options)
  })

export const syncFileSystem: BasicFileSystem = {
  stat: (path) => attempt(() => stat(path)),
  realPath: (path) => attempt(() => fs.realpathSync(path)),
  readFile: (path) => attempt(() => fs.readFileSync(path)),
  readDirectory: (path) => attempt(() => fs.readdirSync(path)),
  open,
  makeDirectory: (path, options) => attempt(() => void fs.mkdirSync(path, options)),
  rename: (from, to) => attempt(() => fs.renameSync(from, to)),
  remove: (path, options) => attempt(() => removeOnDisk(path, options)),
}

export const syncPlatform: FilePlatform = { fileSystem: syncFileSystem, resolve }

/** Gives a text that changes whenever the file is changed, created or removed. */
export const stampOnDisk = (path: string): Effect.Effect<string> =>
  Effect.sync(() => {
    const stats = statOnDisk(path)
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ""
  })

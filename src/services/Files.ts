/** Reading templates and the files that they name. */

import * as fs from "node:fs"
import { posix, resolve } from "node:path"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { fileError, type InternalError } from "../core/diagnostics/errors.js"
import type { Body } from "../core/http/request.js"
import { toBytes } from "../core/text/bytes.js"
import { type Chunks, readAtMost } from "../layers/host/chunks.js"

/** What a path names. */
export interface FileInfo {
  readonly kind: "file" | "folder" | "other"
  readonly size: number
  /** Its absolute path with links resolved, if a backend can open it directly. */
  readonly location?: string
}

/** Read access to templates, flows, `.env` files and uploads. */
export interface FilesService {
  /** Gives nothing if there is no such file. */
  readonly stat: (path: string) => Effect.Effect<FileInfo | undefined>
  /** Fails if the file is larger than `limit` bytes. */
  readonly read: (path: string, limit: number) => Effect.Effect<Uint8Array, InternalError>
  readonly chunks: (path: string) => Chunks
  /** The names in a folder. */
  readonly list: (folder: string) => Effect.Effect<ReadonlyArray<string>, InternalError>
}

const tooLarge = (limit: number): Error => new Error(`it is larger than ${limit / 1024 / 1024} MiB`)

const stat = (path: string): FileInfo | undefined => {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false })
    if (stats === undefined) return undefined
    if (stats.isDirectory()) return { kind: "folder", size: 0, location: fs.realpathSync(path) }
    return { kind: stats.isFile() ? "file" : "other", size: stats.size, location: resolve(path) }
  } catch {
    return undefined
  }
}

/** Reads a pipe or a device. A pipe is polled: a read blocked on it could not be interrupted. */
const readStream = async (path: string, isPipe: boolean, limit: number, signal: AbortSignal): Promise<Uint8Array> => {
  const { Socket } = await import("node:net")
  const stream = isPipe
    ? new Socket({ fd: fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK), writable: false, signal })
    : fs.createReadStream(path, { signal, highWaterMark: 1024 * 1024 })
  const bytes = await readAtMost(stream, limit)
  if (bytes === undefined) throw tooLarge(limit)
  return bytes
}

const read = (path: string, limit: number): Effect.Effect<Uint8Array, InternalError> =>
  Effect.suspend(() => {
    const failed = fileError("read", path)
    try {
      const stats = fs.statSync(path)
      if (stats.size > limit) throw tooLarge(limit)
      // A synchronous read spares each small template four trips through the thread pool.
      if (stats.isFile() || stats.isDirectory()) return Effect.succeed(fs.readFileSync(path))
      return Effect.tryPromise({ try: (signal) => readStream(path, stats.isFIFO(), limit, signal), catch: failed })
    } catch (cause) {
      return Effect.fail(failed(cause))
    }
  })

export const diskFiles: FilesService = {
  stat: (path) => Effect.sync(() => stat(path)),
  read,
  chunks: (path) => fs.createReadStream(path),
  list: (folder) => Effect.try({ try: () => fs.readdirSync(folder), catch: fileError("list", folder) }),
}

const memoryFiles = (contents: Readonly<Record<string, string | Uint8Array>>): FilesService => {
  const key = (path: string): string => posix.resolve("/", path.replaceAll("\\", "/"))
  const files = new Map(
    Object.entries(contents).map(([path, content]) => [
      key(path),
      typeof content === "string" ? toBytes(content) : content,
    ]),
  )
  const namesIn = (folder: string): Array<string> => {
    const prefix = posix.join(key(folder), "/")
    const inside = [...files.keys()].filter((path) => path.startsWith(prefix))
    return [...new Set(inside.map((path) => path.slice(prefix.length).replace(/\/.*/s, "")))]
  }
  const get = (path: string, limit = Number.POSITIVE_INFINITY): Uint8Array => {
    const bytes = files.get(key(path))
    if (bytes === undefined) throw new Error("no such file or folder")
    if (bytes.length > limit) throw tooLarge(limit)
    return bytes
  }
  return {
    stat: (path) =>
      Effect.sync(() => {
        const size = files.get(key(path))?.length
        if (size !== undefined) return { kind: "file", size }
        return namesIn(path).length > 0 ? { kind: "folder", size: 0 } : undefined
      }),
    read: (path, limit) => Effect.try({ try: () => get(path, limit), catch: fileError("read", path) }),
    chunks: (path) => [get(path)],
    list: (folder) => Effect.sync(() => namesIn(folder)),
  }
}

/** Where templates and the files that they name come from. The default is the disk. */
export class Files extends Context.Tag("ain-effect/Files")<Files, FilesService>() {
  /** These files, by path, and no others. */
  static layerMemory(contents: Readonly<Record<string, string | Uint8Array>>): Layer.Layer<Files> {
    return Layer.succeed(Files, memoryFiles(contents))
  }
}

export async function* bodyChunks(body: Body, files: FilesService): AsyncGenerator<Uint8Array> {
  for (const part of body) {
    if (part instanceof Uint8Array) yield part
    else {
      let size = 0
      for await (const chunk of files.chunks(part.path)) {
        size += chunk.length
        if (size <= part.size) yield chunk
      }
      // Its size has been promised to the server.
      if (size !== part.size) throw fileError("send", part.path)("its size changed")
    }
  }
}

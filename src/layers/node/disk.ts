/** The disk, straight through `node:fs`. It loads at once, so the command's shortcut uses it. */

import * as fs from "node:fs"
import { resolve } from "node:path"
import type { Readable } from "node:stream"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { causeOf } from "../../core/diagnostics/errors.js"
import type { FileInfo } from "../../services/Files.js"
import { Disk, type DiskService } from "../files/Disk.js"
import { readerOfStream } from "./streams.js"

const attempt = <A>(work: () => A): Effect.Effect<A, string> => Effect.try({ try: work, catch: causeOf })

export const statOnDisk = (path: string): fs.Stats | undefined => {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

const stat = (path: string): FileInfo | undefined => {
  const stats = statOnDisk(path)
  if (stats === undefined) return undefined
  if (stats.isDirectory()) return { kind: "folder", size: 0, location: fs.realpathSync(path) }
  return { kind: stats.isFile() ? "file" : "other", size: stats.size, location: resolve(path) }
}

/** A pipe is polled: a read blocked on it could not be interrupted. */
const openStream = async (path: string): Promise<Readable> => {
  if (!statOnDisk(path)?.isFIFO()) return fs.createReadStream(path, { fd: fs.openSync(path, "r") })
  const { Socket } = await import("node:net")
  return new Socket({ fd: fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK), writable: false })
}

export const nodeDisk: DiskService = {
  resolve,
  stat: (path) => Effect.sync(() => stat(path)),
  ownersOf: (path) =>
    Effect.map(
      Effect.orElseSucceed(
        attempt(() => [fs.lstatSync(path).uid, fs.statSync(path).uid]),
        () => [],
      ),
      (owners) => ({ owners, user: process.getuid?.() }),
    ),
  readAll: (path) => attempt(() => fs.readFileSync(path)),
  open: (path) =>
    Effect.acquireRelease(Effect.tryPromise({ try: () => openStream(path), catch: causeOf }), (stream) =>
      Effect.sync(() => stream.destroy()),
    ).pipe(Effect.map((stream) => readerOfStream(stream, causeOf))),
  list: (folder) => attempt(() => fs.readdirSync(folder)),
  create: (path, { isNew, mode }) =>
    Effect.acquireRelease(
      attempt(() => fs.openSync(path, isNew ? "wx" : "w", mode)),
      (fd) => Effect.sync(() => fs.closeSync(fd)),
    ).pipe(Effect.map((fd) => (chunk) => attempt(() => fs.writeFileSync(fd, chunk)))),
  realFile: (path) => attempt(() => ({ path: fs.realpathSync(path), mode: fs.statSync(path).mode })),
  rename: (from, to) => attempt(() => fs.renameSync(from, to)),
  makeFolder: (path) => attempt(() => void fs.mkdirSync(path, { recursive: true })),
  remove: (path) => Effect.ignore(attempt(() => fs.rmSync(path, { recursive: true, force: true }))),
}

export const directDisk: Layer.Layer<Disk> = Layer.succeed(Disk, nodeDisk)

/** A text that changes whenever the file does, or comes or goes. */
export const stampOnDisk = (path: string): Effect.Effect<string> =>
  Effect.sync(() => {
    const stats = statOnDisk(path)
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ""
  })

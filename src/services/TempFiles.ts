/** Private files that last as long as a scope: the body file, a backend's log, the editor's copy. */

import * as fs from "node:fs"
import { resolve } from "node:path"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import { fileError, InternalError } from "../core/diagnostics/errors.js"
import type { Chunks } from "../layers/host/chunks.js"

/** A file to make. Its name is the prefix, random digits and the suffix. */
export interface TempFile {
  readonly folder: string
  readonly prefix: string
  readonly suffix?: string
  readonly content: Chunks
  /** Whether the file outlives a scope that ends in this way. */
  readonly keep?: (exit: Exit.Exit<unknown, unknown>) => boolean
}

/** Makes temporary files. */
export interface TempFilesService {
  /** Gives the absolute path of a new file with mode 0600, which is removed when the scope closes. */
  readonly create: (file: TempFile) => Effect.Effect<string, InternalError, Scope.Scope>
  /** Reads back what a program wrote to one. */
  readonly chunks: (path: string) => Chunks
}

/** Where the body file and other temporary files are written. */
export class TempFiles extends Context.Tag("ain-effect/TempFiles")<TempFiles, TempFilesService>() {}

/** `chosen` is the call's `TMPDIR`. */
export const tempFolder = (chosen: string | undefined): string =>
  chosen || (process.platform === "win32" ? (process.env.TEMP ?? ".") : "/tmp")

const create = (file: TempFile): Effect.Effect<string, InternalError, Scope.Scope> =>
  Effect.suspend(() => {
    const digits = String(Math.random()).slice(2, 14).replace(/\D/g, "")
    const path = resolve(file.folder, file.prefix + digits + (file.suffix ?? ""))
    const failed = fileError("write a temporary file in", resolve(file.folder))
    let complete = false
    const fill = async (fd: number, signal: AbortSignal): Promise<string> => {
      for await (const chunk of file.content) {
        // By now the descriptor is closed, and its number may be another file's.
        if (signal.aborted) return path
        fs.writeFileSync(fd, chunk)
      }
      complete = true
      return path
    }
    const open = Effect.acquireRelease(
      Effect.try({ try: () => fs.openSync(path, "wx", 0o600), catch: failed }),
      (fd, exit) =>
        Effect.sync(() => {
          fs.closeSync(fd)
          if (!(complete && file.keep?.(exit))) fs.rmSync(path, { force: true })
        }),
    )
    return Effect.flatMap(open, (fd) =>
      Effect.tryPromise({
        try: (signal) => fill(fd, signal),
        catch: (cause) => (cause instanceof InternalError ? cause : failed(cause)),
      }),
    )
  })

export const diskTempFiles: TempFilesService = { create, chunks: (path) => fs.createReadStream(path) }

/** Files that the user asked for: a saved response, starter templates, an import. */

import * as fs from "node:fs"
import { dirname, resolve } from "node:path"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { fileError, type InternalError } from "../core/diagnostics/errors.js"
import { toBytes } from "../core/text/bytes.js"
import type { Sink } from "../layers/host/chunks.js"

/** A file to write. A secret one is readable by its owner alone. */
export interface NewFile {
  readonly path: string
  readonly content: string
  readonly secret?: boolean
}

/** Writes the files that outlast a run. */
export interface OutputFilesService {
  /** Writes all of them or none, with their folders, and overwrites nothing. */
  readonly createAll: (files: ReadonlyArray<NewFile>) => Effect.Effect<void, InternalError>
  /** Opens a file in place of any that is there. */
  readonly open: (path: string) => Effect.Effect<Sink, InternalError, Scope.Scope>
}

/** Where saved responses, starter templates and imports are written. */
export class OutputFiles extends Context.Tag("ain-effect/OutputFiles")<OutputFiles, OutputFilesService>() {}

/** Synchronous, so that no interruption can come between the first file and the last. */
const createAll = (files: ReadonlyArray<NewFile>): Effect.Effect<void, InternalError> =>
  Effect.suspend(() => {
    const made: Array<string> = []
    const folders = new Set<string>()
    for (const { path, content, secret } of files) {
      try {
        const folder = dirname(resolve(path))
        const first = folders.has(folder) ? undefined : fs.mkdirSync(folder, { recursive: true })
        if (first !== undefined) made.push(first)
        folders.add(folder)
        const fd = fs.openSync(path, "wx", secret ? 0o600 : 0o666)
        made.push(path)
        try {
          fs.writeFileSync(fd, toBytes(content))
        } finally {
          fs.closeSync(fd)
        }
      } catch (cause) {
        for (const one of made.reverse()) fs.rmSync(one, { recursive: true, force: true })
        return Effect.fail(fileError("create", path)(cause))
      }
    }
    return Effect.void
  })

const open = (path: string): Effect.Effect<Sink, InternalError, Scope.Scope> => {
  const failed = fileError("write", path)
  const opened = Effect.try({ try: () => fs.openSync(path, "w"), catch: failed })
  return Effect.map(
    Effect.acquireRelease(opened, (fd) => Effect.sync(() => fs.closeSync(fd))),
    (fd) => (chunk) => {
      try {
        fs.writeFileSync(fd, chunk)
      } catch (cause) {
        throw failed(cause)
      }
    },
  )
}

export const diskOutputFiles: OutputFilesService = { createAll, open }

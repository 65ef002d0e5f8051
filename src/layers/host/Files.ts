/** `Files`, as a host replaces it. */

import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { InternalError } from "../../core/diagnostics/errors.js"
import type { FileInfo, FilesService } from "../../services/Files.js"
import { memoryFiles } from "../memory/files.js"
import { type Chunks, readerOfChunks } from "./chunks.js"

/** Read access to templates, flows, `.env` files and uploads. */
export interface HostFilesService {
  /** Gives nothing if there is no such file. */
  readonly stat: (path: string) => Effect.Effect<FileInfo | undefined>
  /** Fails if the file is larger than `limit` bytes. */
  readonly read: (path: string, limit: number) => Effect.Effect<Uint8Array, InternalError>
  readonly chunks: (path: string) => Chunks
  /** The names in a folder. */
  readonly list: (folder: string) => Effect.Effect<ReadonlyArray<string>, InternalError>
}

/** Where templates and the files that they name come from. The default is the platform's `FileSystem`. */
export class HostFiles extends Context.Tag("ain-effect/Files")<HostFiles, HostFilesService>() {
  /** These files, by path, and no others. */
  static layerMemory(contents: Readonly<Record<string, string | Uint8Array>>): Layer.Layer<HostFiles> {
    return Layer.succeed(HostFiles, memoryFiles(contents))
  }
}

export const filesOfHost = (host: HostFilesService): FilesService => ({
  stat: (path) => host.stat(path),
  read: (path, limit) => host.read(path, limit),
  open: (path) => readerOfChunks(() => host.chunks(path)),
  list: (folder) => host.list(folder),
})

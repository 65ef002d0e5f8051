/** What a backend's command needs before it can run: its files on disk, and its process. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { CommandFiles } from "../../../core/backends/backend.js"
import { BACKENDS } from "../../../core/backends/backends.js"
import { argvOf, type Command } from "../../../core/backends/command.js"
import type { Request } from "../../../core/call/request.js"
import type { InternalError } from "../../../core/diagnostics/errors.js"
import type { Body } from "../../../core/http/request.js"
import { toBytes } from "../../../core/text/bytes.js"
import { bodyChunks, type FilesService } from "../../../services/Files.js"
import type { Child, ProcessesService } from "../../../services/Processes.js"
import { type TempFile, type TempFilesService, tempFolder } from "../../../services/TempFiles.js"

export interface Resources {
  readonly files: FilesService
  readonly tempFiles: TempFilesService
  readonly processes: ProcessesService
}

export type Placement = Pick<TempFile, "folder" | "keep">

export const inTempFolder = (request: Request): Placement => ({
  folder: tempFolder(request.environment.get("TMPDIR")),
})

/** A body that is one file on disk is used where it is. */
export const writeBody = (
  body: Body,
  placement: Placement,
  { files, tempFiles }: Omit<Resources, "processes">,
): Effect.Effect<string, InternalError, Scope.Scope> => {
  const [first] = body
  return body.length === 1 && !(first instanceof Uint8Array) && first?.location !== undefined
    ? Effect.succeed(first.location)
    : tempFiles.create({ ...placement, prefix: "ain-body", content: bodyChunks(body, files) })
}

export const writeCommandFiles = (
  request: Request,
  placement: Placement,
  resources: Omit<Resources, "processes">,
): Effect.Effect<CommandFiles, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const body = request.body && (yield* writeBody(request.body, placement, resources))
    const side = new Map<string, string>()
    for (const [key, text] of BACKENDS[request.backend].sideFiles(request)) {
      side.set(key, yield* resources.tempFiles.create({ ...placement, prefix: `ain-${key}`, content: [toBytes(text)] }))
    }
    return { body, side }
  })

export const startBackend = (
  request: Request,
  command: Command,
  { processes }: Resources,
): Effect.Effect<Child, InternalError, Scope.Scope> => {
  const { args = [], env } = BACKENDS[request.backend].unbuffered ?? {}
  const opensOwnOutput = request.options.flat().some((word) => /\/dev\/(std|fd\/)|\/proc\/self\/fd/.test(word))
  return processes.start({
    argv: [...argvOf(command), ...args],
    environment: { ...request.environment.all(), ...env },
    output: opensOwnOutput ? "pipes" : "sockets",
    ifMissing: `it is not installed. Install ${request.backend} with your package manager, or use --backend builtin`,
  })
}

/** Files that the user asked for: a saved response, starter templates, an import. */

import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Writer } from "./streams.js"

/** A file to write. A secret one is readable by its owner alone. */
export interface NewFile {
  readonly path: string
  readonly content: string
  readonly secret?: boolean
}

export interface Opening {
  readonly createsFolders?: boolean | undefined
  /** What to do about a file that is there. `number` takes the first free name of `path.1`, `path.2` and so on. */
  readonly ifThere?: "replace" | "fail" | "number" | undefined
}

export interface WholeFile {
  readonly write: Writer
  /** Puts the file in its place. Without this, it goes when the scope closes. */
  readonly keep: Effect.Effect<void, InternalError>
}

export interface OutputFilesService {
  /** Opens a file that takes the place of any that is there only once it is whole. */
  readonly openWhole: (path: string) => Effect.Effect<WholeFile, InternalError, Scope.Scope>
  /** Writes all of them or none, with their folders, and overwrites nothing. */
  readonly createAll: (files: ReadonlyArray<NewFile>) => Effect.Effect<void, InternalError>
  readonly open: (path: string, opening?: Opening) => Effect.Effect<Writer, InternalError, Scope.Scope>
}

export class OutputFiles extends Context.Tag("ain-effect/services/OutputFiles")<OutputFiles, OutputFilesService>() {}

/** Writes new files: starter templates, or an import. */

import { join } from "node:path"
import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import { type NewFile, OutputFiles } from "../services/OutputFiles.js"
import { traced } from "./trace.js"

export const writeFiles = (
  files: ReadonlyArray<NewFile>,
  folder?: string,
): Effect.Effect<void, InternalError, OutputFiles> => {
  const placed = files.map((file) => (folder === undefined ? file : { ...file, path: join(folder, file.path) }))
  return traced(
    "write",
    Effect.flatMap(OutputFiles, (output) => output.createAll(placed)),
  )
}

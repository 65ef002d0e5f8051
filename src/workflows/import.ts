/** Reads a source, and works out the templates that it becomes. */

import { basename, dirname, relative } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { SOURCE_LIMIT } from "../core/contract/document.js"
import { InternalError } from "../core/diagnostics/errors.js"
import { slug } from "../core/import/names.js"
import { importSource } from "../core/import/source.js"
import type { Imported, Layout } from "../core/import/write.js"
import { Files } from "../services/Files.js"
import { type FolderInput, within } from "../services/paths.js"
import { traced } from "./trace.js"

/** A path, or the content with a name for messages. */
export type ImportSource = string | { readonly name: string; readonly content: string | Uint8Array }

/** What to import. */
export interface ImportInput extends FolderInput {
  /** A curl command, a Postman collection or an OpenAPI description. */
  readonly source: ImportSource
  /** A Postman environment. */
  readonly environment?: ImportSource | undefined
  /** The template's path for a curl command, and else the folder. The files' paths are worked out from it. */
  readonly out?: string | undefined
}

/** The files of an import, not yet written. Their paths are relative to `folder`. */
export interface ImportPlan extends Imported {
  readonly folder: string
}

const contentOf = (
  source: ImportSource,
  cwd: string | undefined,
): Effect.Effect<string | Uint8Array, InternalError, Files> =>
  typeof source === "string"
    ? Effect.flatMap(Files, (files) => files.read(within(cwd, source), SOURCE_LIMIT))
    : Effect.succeed(source.content)

export const planImport = ({
  source,
  environment,
  out,
  cwd,
}: ImportInput): Effect.Effect<ImportPlan, InternalError, Files> =>
  traced(
    "import",
    Effect.gen(function* () {
      const files = yield* Files
      const content = yield* contentOf(source, cwd)
      const environmentContent = environment === undefined ? undefined : yield* contentOf(environment, cwd)
      const isFolder =
        out !== undefined && (/[\\/]$/.test(out) || (yield* files.stat(within(cwd, out)))?.kind === "folder")
      const folderFor = (format: Imported["format"], title: string): string => {
        if (format !== "curl") return out ?? slug(title, "api")
        return out === undefined || isFolder ? (out ?? ".") : dirname(out)
      }
      let folder = "."
      const layout = (format: Imported["format"], title: string): Layout => {
        folder = within(cwd, folderFor(format, title))
        // The source's paths are relative to the current folder, and a template's to the template.
        const way = relative(folder, cwd ?? ".").replaceAll("\\", "/")
        return {
          file: format === "curl" && !isFolder ? basename(out ?? `ain-${Date.now()}.ain`) : undefined,
          pathFromOutput: (path) => (way === "" ? path : `${way}/${path}`),
        }
      }
      const imported = importSource(content, environmentContent, layout)
      if (Either.isRight(imported)) return { ...imported.right, folder }
      const name = typeof source === "string" ? source : source.name
      return yield* new InternalError({ reason: "Import", detail: `cannot import ${name}: ${imported.left}` })
    }),
  )

export { SOURCE_LIMIT } from "../core/contract/document.js"

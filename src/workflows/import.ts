/** Reads a source, and works out the templates that it becomes. */

import { basename, dirname, relative } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InternalError } from "../core/diagnostics/errors.js"
import { slug } from "../core/import/names.js"
import { importSource, SOURCE_LIMIT } from "../core/import/source.js"
import type { Imported, Layout } from "../core/import/write.js"
import { Files } from "../services/Files.js"
import { traced } from "./trace.js"

/** A path, or the content with a name for messages. */
export type ImportSource = string | { readonly name: string; readonly content: string | Uint8Array }

/** What to import. */
export interface ImportInput {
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

const contentOf = (source: ImportSource): Effect.Effect<string | Uint8Array, InternalError, Files> =>
  typeof source === "string"
    ? Effect.flatMap(Files, (files) => files.read(source, SOURCE_LIMIT))
    : Effect.succeed(source.content)

export const planImport = ({
  source,
  environment,
  out,
}: ImportInput): Effect.Effect<ImportPlan, InternalError, Files> =>
  traced(
    "import",
    Effect.gen(function* () {
      const files = yield* Files
      const content = yield* contentOf(source)
      const environmentContent = environment === undefined ? undefined : yield* contentOf(environment)
      const isFolder = out !== undefined && (/[\\/]$/.test(out) || (yield* files.stat(out))?.kind === "folder")
      const template = out === undefined || isFolder ? undefined : basename(out)
      let folder = "."
      const layout = (format: Imported["format"], title: string): Layout => {
        if (format !== "curl") folder = out ?? slug(title, "api")
        else if (out !== undefined) folder = isFolder ? out : dirname(out)
        // The source's paths are relative to the current folder, and a template's to the template.
        const way = relative(folder, ".").replaceAll("\\", "/")
        return {
          file: format === "curl" ? (template ?? (out === undefined ? `ain-${Date.now()}.ain` : undefined)) : undefined,
          pathFromOutput: (path) => (way === "" ? path : `${way}/${path}`),
        }
      }
      const imported = importSource(content, environmentContent, layout)
      if (Either.isRight(imported)) return { ...imported.right, folder }
      const name = typeof source === "string" ? source : source.name
      return yield* new InternalError({ reason: "Import", detail: `cannot import ${name}: ${imported.left}` })
    }),
  )

/** Reads a source, and plans the files that the import will write. */

import { basename, dirname, relative } from "node:path"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { SOURCE_LIMIT } from "../core/contract/jsonOrYaml.js"
import { type Failure, InternalError, usageError } from "../core/diagnostics/errors.js"
import { fitToProject } from "../importers/curl/project.js"
import type { ImporterInput, NamedContent, Neighbour } from "../importers/input.js"
import type { Model } from "../importers/model.js"
import { slug } from "../importers/names.js"
import { importSource, tryImportStage } from "../importers/source.js"
import { type ImportResult, type OutputLayout, writeModel } from "../importers/write.js"
import { Files } from "../services/Files.js"
import { type FolderInput, within } from "../services/paths.js"
import { type Environment, Variables } from "../services/Variables.js"
import { readNeighbour } from "./importNeighbours.js"
import { type ProjectServices, readProjectDefaults } from "./importProject.js"
import { traced } from "./trace.js"

/** A path, or the content with a name for messages. */
export type ImportSource = string | { readonly name: string; readonly content: string | Uint8Array }

/** The options of an import. */
export interface ImportInput extends FolderInput {
  /** A source in any format that `ain import` reads. */
  readonly source: ImportSource
  /** One Postman environment or several. Each becomes a profile, and the first also fills `.env`. */
  readonly environment?: ImportSource | ReadonlyArray<ImportSource> | undefined
  /** The template's path for a curl command, or the output folder for other formats. The files' paths depend on it. */
  readonly out?: string | undefined
  /** Keeps every script as JavaScript. By default, a simple script is translated into assertions and captures. */
  readonly keepScripts?: boolean | undefined
}

/** The files of an import, not yet written. Their paths are relative to `folder`. */
export interface ImportPlan extends ImportResult {
  readonly folder: string
}

const CURL_AS_NAME = "ain import takes a file. To import a curl command, pipe it to ain import -"

const loadSource = (
  source: ImportSource,
  cwd: string | undefined,
): Effect.Effect<NamedContent, InternalError, Files> =>
  typeof source === "string"
    ? Effect.flatMap(Files, (files) => files.read(within(cwd, source), SOURCE_LIMIT)).pipe(
        Effect.map((content) => ({ name: source, content })),
        Effect.mapError((error) => (/^\s*curl\s/.test(source) ? usageError(CURL_AS_NAME) : error)),
      )
    : Effect.succeed(source)

/** Importers are pure, so the import is repeated until every file that the importer asks for is loaded. */
const importWithNeighbours = (
  input: Omit<ImporterInput, "getNeighbour">,
  cwd: string | undefined,
): Effect.Effect<Either.Either<Model, string>, never, Files> =>
  Effect.gen(function* () {
    const folder = input.folder === undefined ? undefined : within(cwd, input.folder)
    const loaded = new Map<string, Neighbour>()
    while (true) {
      const missing = new Set<string>()
      const getNeighbour = (path: string): Neighbour | undefined => {
        if (!loaded.has(path)) missing.add(path)
        return loaded.get(path)
      }
      const imported = importSource({ ...input, getNeighbour })
      if (missing.size === 0) return imported
      for (const path of missing) loaded.set(path, yield* readNeighbour(folder, path))
    }
  })

/** A curl command becomes one template, and `out` may name its file. Every other format makes a project of its own. */
const destinationOf = (
  { format, title }: Model,
  { out, cwd }: ImportInput,
): Effect.Effect<{ readonly folder: string; readonly file?: string }, never, Files> =>
  Effect.gen(function* () {
    if (format !== "curl") return { folder: out ?? slug(title, "api") }
    if (out === undefined) return { folder: ".", file: `ain-${yield* Clock.currentTimeMillis}.ain` }
    const isFolder = /[\\/]$/.test(out) || (yield* (yield* Files).stat(within(cwd, out)))?.kind === "folder"
    return isFolder ? { folder: out } : { folder: dirname(out), file: basename(out) }
  })

const environmentWarnings = ({ variables }: ImportResult, environment: Environment): Array<string> =>
  variables
    .filter((name) => Object.hasOwn(environment, name))
    .map((name) => `${name} is set in your environment, so the templates will send that value`)

export const planImport = (options: ImportInput): Effect.Effect<ImportPlan, Failure, ProjectServices> =>
  traced(
    "import",
    Effect.gen(function* () {
      const { source, environment, keepScripts, cwd } = options
      const input = {
        ...(yield* loadSource(source, cwd)),
        environments: yield* Effect.forEach([environment ?? []].flat(), (file) => loadSource(file, cwd)),
        keepScripts,
        folder: typeof source === "string" ? dirname(source) : undefined,
      }
      const cannotImport = (reason: string): InternalError =>
        new InternalError({ reason: "Import", detail: `cannot import ${input.name}: ${reason}` })
      const model = yield* Either.mapLeft(yield* importWithNeighbours(input, cwd), cannotImport)
      const destination = yield* destinationOf(model, options)
      const project = model.format === "curl" ? yield* readProjectDefaults(destination.folder, cwd) : undefined
      const folder = within(cwd, destination.folder)
      // The source's paths are relative to the current folder, but a template's paths are relative to the template.
      const prefix = relative(folder, cwd ?? ".").replaceAll("\\", "/")
      const layout: OutputLayout = {
        file: destination.file,
        pathFromOutput: (path) => (prefix === "" ? path : `${prefix}/${path}`),
      }
      const written = tryImportStage(() => writeModel(project ? fitToProject(model, project) : model, layout))
      const result = yield* Either.mapLeft(written, cannotImport)
      const inherited = environmentWarnings(result, yield* (yield* Variables).environment)
      return { ...result, folder, warnings: [...result.warnings, ...inherited] }
    }),
  )

export { SOURCE_LIMIT } from "../core/contract/jsonOrYaml.js"

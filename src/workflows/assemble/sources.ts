/** Reads templates, and finds the files that they and the command line name. */

import { basename, dirname, isAbsolute, join } from "node:path"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import { type Failure, Fatal, fileError, InternalError } from "../../core/diagnostics/errors.js"
import { type Findings, fatalIn } from "../../core/diagnostics/finding.js"
import type { FilePart } from "../../core/http/request.js"
import type { Entry } from "../../core/sections/sections.js"
import { type Line, type Source, sourceOf } from "../../core/syntax/pieces.js"
import { decodeFile, TEXT_LIMIT, toBytes } from "../../core/text/bytes.js"
import { awaiting, readAtMost } from "../../services/chunks.js"
import { Editor } from "../../services/Editor.js"
import { Files, readText } from "../../services/Files.js"
import { TempFiles, tempFolder } from "../../services/TempFiles.js"
import type { Environment } from "../../services/Variables.js"

/** A path, or a template with a name and its text. With `edit`, it is opened in the editor for this call. */
export type Template = string | { readonly name: string; readonly text?: string; readonly edit?: boolean }

export const decoded = (file: string, content: Uint8Array | string): Effect.Effect<string, Fatal> => {
  const { text, brokenLine } = decodeFile(content)
  if (brokenLine === undefined) return Effect.succeed(text)
  return new Fatal({
    findings: [{ severity: "fatal", file, line: brokenLine, message: "The file is not valid UTF-16" }],
  })
}

export const readDecoded = (path: string): Effect.Effect<string, Failure, Files> =>
  Effect.flatMap(readText(path), (bytes) => decoded(path, bytes))

export const readSource = (path: string): Effect.Effect<Source, Failure, Files> =>
  Effect.map(readDecoded(path), (text) => sourceOf(path, text))

export const readTemplate = (template: Template): Effect.Effect<Source, Failure, Files> => {
  if (typeof template === "string") return readSource(template)
  const { name, text } = template
  return text === undefined ? readSource(name) : Effect.map(decoded(name, text), (clean) => sourceOf(name, clean))
}

/** Lets the user change a copy. The copy is kept if the scope fails, and `notes` gets a line that says where. */
export const editSource = (
  source: Source,
  environment: Environment,
  notes: Array<string>,
): Effect.Effect<Source, Failure, Editor | TempFiles | Scope.Scope> =>
  Effect.gen(function* () {
    const tempFiles = yield* TempFiles
    let edited = false
    const path = yield* tempFiles.create({
      folder: tempFolder(environment.TMPDIR),
      prefix: `ain-${basename(source.name, ".ain")
        .replace(/[^\w.-]/g, "_")
        .slice(0, 40)}-`,
      suffix: ".ain",
      content: [toBytes(source.lines.join("\n"))],
      keep: (exit) => edited && Exit.isFailure(exit) && !Exit.isInterrupted(exit),
    })
    yield* (yield* Editor).edit(path, environment)
    edited = true
    notes.push(`Your edited copy of ${source.name} is kept in ${path}`)
    const bytes = yield* awaiting(() => readAtMost(tempFiles.chunks(path), TEXT_LIMIT))
    if (bytes === undefined) return yield* fileError("read", path)("it is larger than 64 MiB")
    return sourceOf(source.name, yield* decoded(source.name, bytes))
  })

/** A path that a template or a flow names is relative to that file. */
export const beside = (file: string, path: string): string => (isAbsolute(path) ? path : join(dirname(file), path))

export const locateFiles = (
  named: ReadonlyArray<Entry<string>>,
  findings: Findings,
): Effect.Effect<Map<Line, FilePart>, never, Files> =>
  Effect.gen(function* () {
    const found = new Map<Line, FilePart>()
    for (const { value, line } of named) {
      const path = beside(line.source.name, value)
      const info = yield* (yield* Files).stat(path)
      if (info?.kind === "file") found.set(line, { path, size: info.size, location: info.location })
      else findings.push(fatalIn(line, info ? `${path} is not a regular file` : `Cannot find the file ${path}`))
    }
    return found
  })

/** The files named, and those with these endings in the folders named. Hidden folders and `node_modules` are skipped. */
export const findFiles = (
  paths: ReadonlyArray<string>,
  endings: ReadonlyArray<string>,
): Effect.Effect<Array<string>, InternalError, Files> =>
  Effect.gen(function* () {
    const files = yield* Files
    const found = new Set<string>()
    // Links can lead back to a folder.
    const seen = new Set<string>()
    const visit = (path: string, named: boolean): Effect.Effect<void, InternalError> =>
      Effect.gen(function* () {
        const info = yield* files.stat(path)
        if (info === undefined && named) return yield* fileError("read", path)("no such file or folder")
        if (info?.kind !== "folder") {
          if (named || (info?.kind === "file" && endings.some((ending) => path.endsWith(ending)))) found.add(join(path))
        } else if (!seen.has(info.location ?? path) && (named || !/^(\.|node_modules$)/.test(basename(path)))) {
          seen.add(info.location ?? path)
          for (const name of [...(yield* files.list(path))].sort()) yield* visit(join(path, name), false)
        }
      })
    for (const path of paths.length > 0 ? paths : ["."]) yield* visit(path, true)
    if (found.size > 0) return [...found]
    const detail = `found no ${endings.join(" or ")} file in ${paths.join(", ") || "the current folder"}`
    return yield* new InternalError({ reason: "File", detail })
  })

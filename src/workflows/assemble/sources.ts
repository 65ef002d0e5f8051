/** Reads templates and flows, and finds the files that they name. */

import { dirname, relative } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { type Failure, Fatal, InternalError } from "../../core/diagnostics/errors.js"
import { type Finding, fatal, fatalAt } from "../../core/diagnostics/finding.js"
import { type Place, type Source, sourceOf } from "../../core/diagnostics/source.js"
import type { FilePart } from "../../core/http/request.js"
import type { SectionEntries } from "../../core/sections/section.js"
import { fatalIn, type Line } from "../../core/syntax/line.js"
import { decodeFile, TEXT_LIMIT } from "../../core/text/file.js"
import { hasSucceeded } from "../../services/eager.js"
import { type FileInfo, Files } from "../../services/Files.js"
import { beside, within } from "../../services/paths.js"

/** A path, or a template with a name and its text. With `edit`, it is opened in the editor for this call. */
export type Template = string | { readonly name: string; readonly text?: string; readonly edit?: boolean }

export const decodeSource = (file: string, content: Uint8Array | string): Effect.Effect<Source, Fatal> => {
  const { text, brokenLine } = decodeFile(content)
  if (brokenLine === undefined) return Effect.succeed(sourceOf(file, text))
  return new Fatal({
    findings: [{ severity: "fatal", file, line: brokenLine, message: "The file is not valid UTF-16" }],
  })
}

export const readSource = (path: string, cwd: string | undefined): Effect.Effect<Source, Failure, Files> =>
  Files.pipe(
    Effect.flatMap((files) => files.read(within(cwd, path), TEXT_LIMIT)),
    Effect.flatMap((bytes) => decodeSource(path, bytes)),
  )

export const readTemplate = (template: Template, cwd: string | undefined): Effect.Effect<Source, Failure, Files> => {
  if (typeof template === "string") return readSource(template, cwd)
  return template.text === undefined ? readSource(template.name, cwd) : decodeSource(template.name, template.text)
}

export const notAFile = (path: string, info: FileInfo | undefined): string =>
  info ? `${path} is not a regular file` : `Cannot find the file ${path}`

/** Makes a fatal that points at the word of the line that names `path`. */
export const fatalOnFile = (place: Place, path: string, message: string): Finding =>
  fatalAt(place, { message, word: relative(dirname(place.source.name), path) })

/** Finds the file that each line names. */
export const locateFiles = (
  named: SectionEntries<string>,
  cwd: string | undefined,
): Effect.Effect<Checked<Map<Line, FilePart>>, never, Files> =>
  Effect.gen(function* () {
    const files = yield* Files
    const found = new Map<Line, FilePart>()
    const findings: Array<Finding> = []
    for (const { value, line } of named) {
      const path = within(cwd, beside(line.source.name, value))
      const info = yield* files.stat(path)
      if (info?.kind === "file") found.set(line, { path, size: info.size, location: info.location })
      else findings.push(fatalIn(line, { message: notAFile(path, info), word: value }))
    }
    return { value: found, findings }
  })

const combineFailures = (failures: ReadonlyArray<Failure>): Failure => {
  if (failures.some(({ _tag }) => _tag === "Fatal")) {
    return new Fatal({
      findings: failures.flatMap((failure) => (failure._tag === "Fatal" ? failure.findings : [fatal(failure.detail)])),
    })
  }
  return new InternalError({ reason: "File", detail: [...new Set(failures.map(({ message }) => message))].join("\n") })
}

/** Runs every read even after a failure, so that one error names every file that cannot be read. */
export const readAll = <A, R>(
  reads: ReadonlyArray<Effect.Effect<A, Failure, R>>,
): Effect.Effect<Array<A>, Failure, R> =>
  // The steps of a flow mostly name templates that have been read already.
  reads.every(hasSucceeded)
    ? Effect.succeed(reads.map(({ value }) => value))
    : Effect.flatMap(Effect.forEach(reads, Effect.either), (results) => {
        const failures = results.filter(Either.isLeft).map(({ left }) => left)
        return failures.length === 0
          ? Effect.succeed(results.map(Either.getOrThrow))
          : Effect.fail(combineFailures(failures))
      })

/** Turns a failure to read a file into findings. */
export const orFindings = <A, R>(
  read: Effect.Effect<A, Failure, R>,
  report: (message: string) => Finding,
): Effect.Effect<Checked<A | undefined>, never, R> =>
  Effect.match(read, {
    onSuccess: clean,
    onFailure: (error) => ({
      value: undefined,
      findings: error._tag === "Fatal" ? error.findings : [report(error.detail)],
    }),
  })

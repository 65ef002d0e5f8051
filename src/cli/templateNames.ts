/** Turns the names on a command line into templates. Names that exist as paths load no further code. */

import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import { statOnDisk } from "../layers/files/syncFileSystem.js"
import type { Files } from "../services/Files.js"
import type { ProjectInput } from "../workflows/assemble/project.js"
import type { Template } from "../workflows/assemble/sources.js"
import { startsWithRequestLine } from "./callArguments.js"

export const isFile = (path: string): boolean => statOnDisk(path)?.isFile() === true

/** A file that is named like a method or a URL is still a template. */
export const isTypedCall = (words: ReadonlyArray<string>): boolean =>
  startsWithRequestLine(words) && !isFile(words[0] ?? "")

export const templateNamed = (word: string, input: ProjectInput): Effect.Effect<Template, InternalError, Files> => {
  const edit = word.endsWith("!")
  const name = edit ? word.slice(0, -1) : word
  const templateAt = (path: string): Template => (edit ? { name: path, edit } : path)
  if (statOnDisk(name)?.isDirectory() === false) return Effect.succeed(templateAt(name))
  return Effect.promise(() => import("../workflows/list/names.js")).pipe(
    Effect.flatMap(({ resolveName }) => resolveName(name, input)),
    Effect.map(templateAt),
  )
}

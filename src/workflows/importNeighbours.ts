/** Reads the files that an imported source refers to, and none outside its folder. */

import { isAbsolute, join, relative, resolve, sep } from "node:path"
import * as Effect from "effect/Effect"
import { SOURCE_LIMIT } from "../core/contract/jsonOrYaml.js"
import type { Neighbour } from "../importers/input.js"
import { Files } from "../services/Files.js"

const isInside = (folder: string, path: string): boolean => {
  const relativePath = relative(folder, path)
  return !isAbsolute(relativePath) && relativePath.split(sep)[0] !== ".."
}

const OUTSIDE: Neighbour = { problem: "it is outside the source's folder" }

/** An untrusted source must not be able to copy the user's files into a template, through `..` or a symbolic link. */
export const readNeighbour = (folder: string | undefined, path: string): Effect.Effect<Neighbour, never, Files> =>
  Effect.gen(function* () {
    if (folder === undefined) return { problem: "the source is not a file, so it has no folder" }
    if (!isInside(folder, resolve(folder, path))) return OUTSIDE
    const files = yield* Files
    if ((yield* files.stat(join(folder, path)))?.kind !== "file") return { problem: "there is no such file" }
    const { realPath = Effect.succeed } = files
    if (!isInside(yield* realPath(folder), yield* realPath(join(folder, path)))) return OUTSIDE
    return yield* Effect.match(files.read(join(folder, path), SOURCE_LIMIT), {
      onSuccess: (content) => ({ content }),
      onFailure: ({ detail }) => ({ problem: detail }),
    })
  })

/** Standard input: template names from a pipe, a request's body, or a source to import. */

import * as fs from "node:fs"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { fileError, type InternalError, usageError } from "../core/diagnostics/errors.js"
import { fileOfRow } from "../core/syntax/listingRow.js"
import { splitText } from "../core/syntax/words.js"
import { decodeFile, splitLines, TEXT_LIMIT } from "../core/text/file.js"
import { readerOfStream } from "../layers/node/streams.js"
import { tooLarge } from "../services/Files.js"
import { readAtMost } from "../services/streams.js"
import { isFile } from "./templateNames.js"

export const readStdin = (limit: number): Effect.Effect<Uint8Array, InternalError> => {
  const failed = fileError("read", "standard input")
  const readAll = Effect.suspend(() => readAtMost(readerOfStream(process.stdin, failed), limit))
  return Effect.flatMap(readAll, (bytes) => (bytes ? Effect.succeed(bytes) : failed(tooLarge(limit))))
}

/** A line that names a file is taken whole, since fzf and find do not quote. A row of `ain ls` gives its file. */
const parseNames = (line: string): Either.Either<Array<string>, InternalError> => {
  const file = isFile(line) || isFile(line.replace(/!$/, "")) ? line : fileOfRow(line)
  if (file !== undefined) return Either.right([file])
  return Either.mapLeft(splitText(line), (problem) =>
    usageError(`cannot read the template names on standard input. ${problem}`),
  )
}

export const namesFromStdin: Effect.Effect<Array<string>, InternalError> = Effect.gen(function* () {
  const stats = fs.fstatSync(0)
  if (!stats.isFIFO() && !stats.isSocket() && !stats.isFile()) return []
  const { text } = decodeFile(yield* readStdin(TEXT_LIMIT))
  const names = (yield* Either.all(splitLines(text).map(parseNames))).flat()
  // Cancelling `fzf | ain base.ain` must send nothing.
  if (names.length > 0 || !stats.isFIFO()) return names
  return yield* usageError(
    "the pipe on standard input held no template names, so nothing was sent. Use -n to leave it unread",
  )
})

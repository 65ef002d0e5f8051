/** Reads a flow's file, and its table of rows. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { after, type Checked, orRefused } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { fatalAt, warningAt } from "../../core/diagnostics/finding.js"
import { pathIn } from "../../core/flow/arguments.js"
import type { Table } from "../../core/flow/columns.js"
import { type ParsedFlow, parseFlow } from "../../core/flow/parse.js"
import { joinedLines, keywordLikeWords } from "../../core/flow/statements.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import { hasRawBytes } from "../../core/text/bytes.js"
import { decodeFile, TEXT_LIMIT } from "../../core/text/file.js"
import { fromWindows1252 } from "../../core/text/windows1252.js"
import { Files } from "../../services/Files.js"
import { beside, within } from "../../services/paths.js"
import type { CallContext } from "../assemble/context.js"
import { fatalOnFile, orFindings, readSource } from "../assemble/sources.js"

export const readFlow = (file: string, cwd: string | undefined): Effect.Effect<Checked<ParsedFlow>, Failure, Files> =>
  Effect.gen(function* () {
    const files = yield* Files
    const source = yield* readSource(file, cwd)
    const lines = joinedLines(source)
    const fileNames = new Set<string>()
    for (const word of new Set(lines.flatMap(keywordLikeWords))) {
      if ((yield* files.stat(within(cwd, beside(file, word))))?.kind === "file") fileNames.add(word)
    }
    return parseFlow(source, lines, fileNames)
  })

export const fileNamedBy = (line: WrittenLine, context: CallContext): Checked<string | undefined> => {
  const { value, findings } = pathIn(line, context)
  return { value: value === undefined ? undefined : beside(line.source.name, value), findings }
}

export const readTable = (
  line: WrittenLine,
  context: CallContext,
): Effect.Effect<Checked<Table | undefined>, never, Files> =>
  Effect.gen(function* () {
    const { value: path, findings } = fileNamedBy(line, context)
    if (path === undefined) return { value: undefined, findings }
    const read = Effect.flatMap(Files, (files) => files.read(within(context.cwd, path), TEXT_LIMIT))
    const bytes = yield* orFindings(read, (message) => fatalOnFile(line, path, message))
    if (bytes.value === undefined) return { value: undefined, findings: bytes.findings }
    const { tableOf } = yield* Effect.promise(() => import("../../core/flow/rows.js"))
    const { text, brokenLine } = decodeFile(bytes.value)
    const isLegacy = hasRawBytes(text)
    const table =
      brokenLine === undefined
        ? tableOf(path, isLegacy ? fromWindows1252(bytes.value) : text)
        : Either.left(`line ${brokenLine} is not valid UTF-16`)
    return after(
      isLegacy ? [warningAt(line, `${path} is not UTF-8, so it is read as Windows-1252`)] : [],
      orRefused(table, (problem) => fatalAt(line, `Cannot read the rows of ${path}: ${problem}`)),
    )
  })

/** Reads a description and the files that it refers to. Nothing comes from the network. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Contract } from "../../core/contract/contract.js"
import {
  fileOfReference,
  followed,
  type Part,
  placeOfPart,
  referencesUnder,
  referredTo,
  rootOf,
  type Sheet,
  sheetOf,
} from "../../core/contract/description.js"
import { asString, SOURCE_LIMIT } from "../../core/contract/document.js"
import { versionOf } from "../../core/contract/openApi.js"
import { operationsOf } from "../../core/contract/operations.js"
import { type Checked, clean, refused } from "../../core/diagnostics/checked.js"
import { causeOf } from "../../core/diagnostics/errors.js"
import type { Finding } from "../../core/diagnostics/finding.js"
import type { Place } from "../../core/diagnostics/source.js"
import { excerpt } from "../../core/text/display.js"
import { Files } from "../../services/Files.js"
import { beside, within } from "../../services/paths.js"
import { Toolbox } from "../../services/Toolbox.js"
import { absolute } from "../assemble/project.js"
import { fatalOnFile, notAFile } from "../assemble/sources.js"

const MAX_FILES = 10_000

const unusable = (file: string, cause: unknown): Finding => {
  const why = cause instanceof RangeError ? "it is nested too deeply, or too large" : causeOf(cause)
  const [, line, column] = /at line (\d+), column (\d+)/.exec(why) ?? []
  return {
    severity: "fatal",
    file,
    ...(line && { line: Number(line), column: Number(column) }),
    message: `The description cannot be used: ${why.replace(/at line \d+, column/, "at column")}`,
  }
}

const fatalOn = (part: Part, message: string): Finding => ({ severity: "fatal", ...placeOfPart(part), message })

/** `missing` makes the finding for a file that is not there. */
const readSheet = (
  path: string,
  cwd: string | undefined,
  missing: (message: string) => Finding,
): Effect.Effect<Sheet, Finding, Files> =>
  Effect.gen(function* () {
    const files = yield* Files
    const info = yield* files.stat(within(cwd, path))
    if (info?.kind !== "file") return yield* Effect.fail(missing(notAFile(path, info)))
    const bytes = yield* Effect.mapError(files.read(within(cwd, path), SOURCE_LIMIT), ({ detail }) => missing(detail))
    return yield* Either.try({ try: () => sheetOf(path, bytes), catch: (cause) => unusable(path, cause) })
  })

/** Follows every reference once, so that a broken one is a fatal before anything is sent. */
const link = (main: Sheet, cwd: string | undefined): Effect.Effect<void, Finding, Files> =>
  Effect.gen(function* () {
    const sheets = new Map([[absolute(cwd, main.path), main]])
    const [seen, done] = [new Set<unknown>(), new Map<string, Part>()]
    const under = (part: Part): Either.Either<Array<Part>, Finding> =>
      Either.try({ try: () => referencesUnder(part, seen), catch: (cause) => unusable(part.sheet.path, cause) })
    const sheetFor = (file: string, part: Part): Effect.Effect<Sheet, Finding, Files> => {
      if (/^([a-z][\w+.-]+:|\/\/)/i.test(file))
        return Effect.fail(fatalOn(part, `ain fetches nothing, so save ${excerpt(file)} as a file and refer to that`))
      if (sheets.size > MAX_FILES) return Effect.fail(fatalOn(part, `The description has more than ${MAX_FILES} files`))
      const path = beside(part.sheet.path, file)
      const known = sheets.get(absolute(cwd, path))
      return known
        ? Effect.succeed(known)
        : Effect.tap(
            readSheet(path, cwd, (message) => fatalOn(part, message)),
            (sheet) => void sheets.set(absolute(cwd, path), sheet),
          )
    }
    const pending = yield* under(rootOf(main))
    for (const part of pending) {
      const [reference, { sheet }] = [asString(part.value), part]
      if (done.has(`${sheet.path}\0${reference}`)) continue
      done.set(`${sheet.path}\0${reference}`, part)
      const file = fileOfReference(reference)
      if (file !== "") sheet.others.set(file, yield* sheetFor(file, part))
      for (const found of yield* under(referredTo(reference, sheet))) pending.push(found)
    }
    const broken = [...done.values()].find(
      (part) => followed(referredTo(asString(part.value), part.sheet)).value === undefined,
    )
    if (broken)
      yield* Effect.fail(
        fatalOn(broken, `The reference ${excerpt(asString(broken.value))} leads nowhere, or in a circle`),
      )
  })

export const loadContract = (
  path: string,
  place: Place,
  cwd: string | undefined,
): Effect.Effect<Checked<Contract | undefined>, never, Files | Toolbox> =>
  Effect.gen(function* () {
    const main = yield* readSheet(path, cwd, (message) => fatalOnFile(place, path, message))
    yield* Either.try({ try: () => versionOf(main.root), catch: (cause) => unusable(path, cause) })
    yield* link(main, cwd)
    const tools = yield* (yield* Toolbox).load(["keywords", "patterns"])
    return { main, tools, operations: operationsOf(main), covered: new Map() }
  }).pipe(Effect.match({ onSuccess: clean, onFailure: refused }))

export { judgeBy } from "../../core/contract/contract.js"
export { operationsCovered } from "../../core/contract/coverage.js"

/** Keeps each recorded call in a private file of its own, so that calls made at once need no lock. */

import * as fs from "node:fs"
import { join } from "node:path"
import * as Effect from "effect/Effect"
import { fileError } from "../../core/diagnostics/errors.js"
import { HistoryFiles, type HistoryFilesService } from "../../services/HistoryFiles.js"
import { removeOnDisk } from "../files/syncFileSystem.js"
import { randomDigits } from "../files/tempFiles.js"
import { stateFolder, writeAtomically } from "./stateFolder.js"

const MAX_ENTRIES = 200
const MAX_BYTES = 50_000_000

const isEntry = (name: string): boolean => name.endsWith(".entry")

const folderOf = (key: string): string => {
  const folder = stateFolder()
  if (folder === undefined) throw new Error("neither XDG_STATE_HOME nor HOME is set")
  return join(folder, `${key}.history`)
}

/** The name sorts by time. It holds the size, so that keeping to the limit needs no `stat` of each file. */
const nameFor = (content: Uint8Array): string =>
  `${String(Date.now()).padStart(15, "0")}-${randomDigits()}-${content.length}.entry`

const sizeIn = (name: string): number => Number(/-(\d+)\.entry/.exec(name)?.[1] ?? 0)

const newestFirst = (folder: string): Array<string> => fs.readdirSync(folder).sort().reverse()

/** A temporary file that a killed call left counts towards the size, and is removed with the entries of its age. */
const dropOldest = (folder: string): void => {
  let [count, size] = [0, 0]
  for (const name of newestFirst(folder)) {
    count += Number(isEntry(name))
    size += sizeIn(name)
    if (count > MAX_ENTRIES || size > MAX_BYTES) removeOnDisk(join(folder, name), { recursive: true })
  }
}

const orElse = <A>(work: () => A, fallback: A): Effect.Effect<A> =>
  Effect.orElseSucceed(Effect.try(work), () => fallback)

const historyFolder: HistoryFilesService = {
  add: (key, content) =>
    orElse(() => {
      const folder = folderOf(key)
      writeAtomically(folder, join(folder, nameFor(content)), content)
      dropOldest(folder)
    }, undefined),
  list: (key) => orElse(() => newestFirst(folderOf(key)).filter(isEntry), []),
  read: (key, name) => orElse<Uint8Array | undefined>(() => fs.readFileSync(join(folderOf(key), name)), undefined),
  remove: (key, name = "") =>
    Effect.try({
      try: () => {
        const path = stateFolder() && join(folderOf(key), name)
        if (path && fs.existsSync(path)) fs.rmSync(path, { force: true, recursive: true })
      },
      catch: fileError("remove", "the history"),
    }),
}

export const withHistoryFolder = <A, E, R>(
  work: Effect.Effect<A, E, R>,
): Effect.Effect<A, E, Exclude<R, HistoryFiles>> => Effect.provideService(work, HistoryFiles, historyFolder)

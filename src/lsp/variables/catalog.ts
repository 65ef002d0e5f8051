/**
 * The variables that a project's templates, flows and rows set.
 * The files are scanned in the background, never on a keystroke.
 */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Failure } from "../../core/diagnostics/errors.js"
import { sourceOf } from "../../core/diagnostics/source.js"
import { flatMap } from "../../core/text/lists.js"
import { Files, type FilesService } from "../../services/Files.js"
import { yieldToEventLoop } from "../../services/yieldToEventLoop.js"
import { AINFILE } from "../../workflows/assemble/project.js"
import { readSource } from "../../workflows/assemble/sources.js"
import { findFiles } from "../../workflows/findFiles.js"
import { makeContentCache } from "../contentCache.js"
import { checkedFiles, isUnder, kindOfFile, type OpenFile } from "../document.js"
import { columnOrigins, type FileOrigins, originsIn, type VariableOrigin } from "./origins.js"

type Origins = ReadonlyArray<VariableOrigin>

export interface Catalog {
  /** Reads the files under `root`, unless that has been done since the last `expire`. */
  readonly scan: (root: string) => Effect.Effect<void, never, Files>
  /** Waits only for the first scan of `root`, and not for a rescan. */
  readonly ready: (root: string) => Effect.Effect<void, never, Files>
  readonly expire: () => void
  /** Reads one file again. */
  readonly update: (path: string) => Effect.Effect<void, never, Files>
  /** Open files contribute their unsaved text. The result is `undefined` until the first scan has ended. */
  readonly originsUnder: (
    root: string,
    open: ReadonlyMap<string, OpenFile>,
  ) => Effect.Effect<Origins | undefined, never, Files>
}

/** Outside a project, the root may be a whole home folder. */
const MAX_FOLDERS = 5000
const FILES_PER_YIELD = 50

const filesUnder = (root: string): Effect.Effect<Array<string>, never, Files> => {
  let listed = 0
  const withListingLimit = (files: FilesService): FilesService => ({
    ...files,
    list: (folder) => {
      if (listed++ >= MAX_FOLDERS) return Effect.succeed([])
      return Effect.orElseSucceed(Effect.zipRight(yieldToEventLoop, files.list(folder)), () => [])
    },
  })
  const search = findFiles({ paths: [root] }, [".ain", ".flow"], AINFILE)
  return Effect.orElseSucceed(Effect.updateService(search, Files, withListingLimit), () => [])
}

const columnsOf = (path: string): Effect.Effect<Origins, Failure, Files> =>
  Effect.gen(function* () {
    const { lines } = yield* readSource(path, undefined)
    const { tableOf } = yield* Effect.promise(() => import("../../core/flow/rows.js"))
    const columns = Either.getOrUndefined(tableOf(path, lines.join("\n")))?.columns ?? []
    return columnOrigins(columns, path)
  })

export const makeCatalog = (): Catalog => {
  const byRoot = new Map<string, Map<string, FileOrigins>>()
  const fresh = new Set<string>()
  const withLock = Effect.unsafeMakeSemaphore(1).withPermits(1)
  const unsaved = new WeakMap<OpenFile, FileOrigins>()
  const tables = makeContentCache<Origins>()

  const withColumns = ({ origins, rows }: FileOrigins): Effect.Effect<FileOrigins, never, Files> => {
    if (!rows) return Effect.succeed({ origins })
    const readColumns = Effect.orElseSucceed(tables(rows, columnsOf(rows)), () => [])
    return Effect.map(readColumns, (columns) => ({ origins: [...origins, ...columns], rows }))
  }
  const read = (path: string): Effect.Effect<FileOrigins, never, Files> =>
    readSource(path, undefined).pipe(
      Effect.flatMap((source) => withColumns(originsIn(source))),
      Effect.orElseSucceed(() => ({ origins: [] })),
    )
  const readOpenFile = (file: OpenFile): Effect.Effect<FileOrigins, never, Files> => {
    const own = unsaved.get(file) ?? originsIn(sourceOf(file.path, file.text))
    unsaved.set(file, own)
    return withColumns(own)
  }

  const scan: Catalog["scan"] = (root) =>
    Effect.gen(function* () {
      if (fresh.has(root)) return
      const entries = new Map<string, FileOrigins>()
      for (const path of yield* filesUnder(root)) {
        entries.set(path, yield* read(path))
        if (entries.size % FILES_PER_YIELD === 0) yield* yieldToEventLoop
      }
      byRoot.set(root, entries)
      fresh.add(root)
    }).pipe(withLock)

  const update: Catalog["update"] = (path) =>
    Effect.gen(function* () {
      for (const [root, entries] of byRoot) {
        const dependentFlows = [...entries].filter(([, { rows }]) => rows === path).map(([flow]) => flow)
        const own = kindOfFile(path) !== "other" && isUnder(root, path) ? [path] : []
        for (const file of [...own, ...dependentFlows]) entries.set(file, yield* read(file))
      }
    }).pipe(withLock)

  const originsUnder: Catalog["originsUnder"] = (root, open) =>
    Effect.gen(function* () {
      const saved = byRoot.get(root)
      if (saved === undefined) return undefined
      const entries = new Map(saved)
      for (const file of checkedFiles(open))
        if (isUnder(root, file.path)) entries.set(file.path, yield* readOpenFile(file))
      return flatMap([...entries.values()], ({ origins }) => origins)
    })

  const ready: Catalog["ready"] = (root) => (byRoot.has(root) ? Effect.void : scan(root))

  return { scan, ready, expire: () => fresh.clear(), update, originsUnder }
}

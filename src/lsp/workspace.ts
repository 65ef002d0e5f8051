/** The state that the server keeps between requests, and the view of one open file that a request works on. */

import { dirname, join, relative } from "node:path"
import { pathToFileURL } from "node:url"
import * as Effect from "effect/Effect"
import { type ParsedTemplate, parseTemplate } from "../core/call/template.js"
import type { Checked } from "../core/diagnostics/checked.js"
import { fatal } from "../core/diagnostics/finding.js"
import { type Source, sourceOf } from "../core/diagnostics/source.js"
import type { BackendName } from "../core/http/request.js"
import type { Variable } from "../core/values/scope.js"
import { withoutSecrets } from "../core/values/secrets.js"
import { Files } from "../services/Files.js"
import { beside } from "../services/paths.js"
import type { Store } from "../services/Store.js"
import type { Toolbox } from "../services/Toolbox.js"
import type { Variables } from "../services/Variables.js"
import { TemplateReader } from "../workflows/assemble/caches.js"
import { makeGenerators } from "../workflows/assemble/generators.js"
import type { InspectServices } from "../workflows/assemble/inspect.js"
import { makeLoginInspector } from "../workflows/assemble/loginInspector.js"
import { findProject } from "../workflows/assemble/project.js"
import { orFindings, readSource } from "../workflows/assemble/sources.js"
import { loadVariables } from "../workflows/assemble/variables.js"
import type { CheckContext } from "../workflows/checkFile.js"
import {
  Contracts,
  type ContractsService,
  type LoadedContract,
  makeContracts,
} from "../workflows/contract/contracts.js"
import { type ContentCache, makeContentCache } from "./contentCache.js"
import type { OpenFile } from "./document.js"
import { isUnder } from "./document.js"
import { memoize, type StampReader, snapshotOf, type WorkspaceFiles } from "./snapshot.js"
import { type Catalog, makeCatalog } from "./variables/catalog.js"

export interface ServerOptions {
  readonly profile?: string | undefined
  readonly backend?: BackendName | undefined
  readonly stampOf: StampReader
}

/** None of these services can run a program or send a request. */
export type ServerServices = Files | Toolbox | Variables | Store

export type ServerEffect<A> = Effect.Effect<A, never, ServerServices>

export interface Workspace {
  readonly options: ServerOptions
  /** The editor's workspace folders. */
  readonly folders: Array<string>
  /** The open files, by path. */
  readonly open: Map<string, OpenFile>
  readonly catalog: Catalog
  readonly templates: ContentCache<ParsedTemplate>
  readonly descriptions: ContentCache<Checked<LoadedContract | undefined>>
}

export const makeWorkspace = (options: ServerOptions): Workspace => ({
  options,
  folders: [],
  open: new Map(),
  catalog: makeCatalog(),
  templates: makeContentCache(),
  descriptions: makeContentCache(({ value }) => value !== undefined),
})

export interface FileView {
  readonly workspace: Workspace
  readonly file: OpenFile
  /** The folder in which a call of the file would run. Paths in the context and in findings are relative to it. */
  readonly root: string
  readonly source: Source
  readonly snapshot: WorkspaceFiles
  readonly context: CheckContext
  /** The variables of the environment and the `.env` files, with their secrets. `context.variables` has no secrets. */
  readonly envVariables: Checked<ReadonlyMap<string, Variable>>
}

export type ViewEffect<A> = Effect.Effect<A, never, InspectServices>

/**
 * Outside a project, a call most likely runs beside the nearest `.env` in the workspace folder,
 * or else at that folder's top.
 */
const rootOutsideProject = (path: string, folders: ReadonlyArray<string>): Effect.Effect<string, never, Files> =>
  Effect.gen(function* () {
    const files = yield* Files
    const top = folders.find((folder) => isUnder(folder, path)) ?? dirname(path)
    let folder = dirname(path)
    while (folder.length > top.length && (yield* files.stat(join(folder, ".env")))?.kind !== "file")
      folder = dirname(folder)
    return folder
  })

const makeTemplateReader = (root: string, { templates }: Workspace): TemplateReader["Type"] =>
  memoize(new Map<string, ParsedTemplate>(), (path) =>
    templates(`${root}\0${path}`, Effect.map(readSource(path, root), parseTemplate)),
  )

const makeCachedContracts = (root: string, { descriptions }: Workspace): ContractsService => {
  const current = new Map<string, Checked<LoadedContract | undefined>>()
  const get: ContractsService["get"] = (named) => {
    const key = `${root}\0${beside(named.place.source.name, named.path)}`
    return memoize(current, () => descriptions(key, makeContracts(root).get(named)))(key)
  }
  return { get, coverage: () => [] }
}

/** A refused `Ainfile` or a missing profile becomes a finding, so the view is always made. */
const makeFileView = (workspace: Workspace, file: OpenFile, snapshot: WorkspaceFiles): ServerEffect<FileView> =>
  Effect.gen(function* () {
    const { profile, backend } = workspace.options
    const found = yield* orFindings(findProject(file.path, {}), fatal)
    const root = found.value?.root ?? (yield* rootOutsideProject(file.path, workspace.folders))
    const project = found.value && { folder: ".", root }
    const loaded = yield* orFindings(loadVariables({ cwd: root, profile }, project, "flow"), fatal)
    const { variables = new Map(), stateKey = { root, profile } } = loaded.value?.value ?? {}
    const findings = [...found.findings, ...loaded.findings, ...(loaded.value?.findings ?? [])]
    const context: CheckContext = {
      cwd: root,
      backend,
      project,
      stateKey,
      variables: withoutSecrets(variables),
      hidesSecrets: true,
      generators: makeGenerators(0, yield* Effect.clock),
      inspectLogin: makeLoginInspector(),
    }
    const source = sourceOf(relative(root, file.path), file.text)
    return { workspace, file, root, source, snapshot, context, envVariables: { value: variables, findings } }
  })

/** Runs one request's work on a fresh snapshot of the files. */
export const withFileView = <A>(
  workspace: Workspace,
  file: OpenFile,
  work: (view: FileView) => ViewEffect<A>,
): ServerEffect<A> =>
  Effect.gen(function* () {
    const snapshot = snapshotOf(yield* Files, workspace.open, workspace.options.stampOf)
    const view = yield* Effect.provideService(makeFileView(workspace, file, snapshot), Files, snapshot)
    return yield* work(view).pipe(
      Effect.provideService(TemplateReader, makeTemplateReader(view.root, workspace)),
      Effect.provideService(Contracts, makeCachedContracts(view.root, workspace)),
      Effect.provideService(Files, snapshot),
    )
  })

/** An open file keeps its URI exactly as the editor spelled it. */
export const uriOf = ({ open }: Workspace, path: string): string => open.get(path)?.uri ?? pathToFileURL(path).href

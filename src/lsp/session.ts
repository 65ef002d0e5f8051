/** One editor's session: what each message does, apart from how messages travel. */

import { resolve } from "node:path"
import { fileURLToPath } from "node:url"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type {
  CodeAction,
  CodeActionParams,
  DidChangeTextDocumentParams,
  Position,
  PublishDiagnosticsParams,
  TextDocumentItem,
  TextDocumentPositionParams,
} from "vscode-languageserver"
import { TextDocument } from "vscode-languageserver-textdocument"
import { Files } from "../services/Files.js"
import { quickFixes } from "./diagnostics.js"
import { kindOfFile, type OpenFile, withoutMark } from "./document.js"
import { makePublisher } from "./publisher.js"
import { snapshotOf } from "./snapshot.js"
import {
  type FileView,
  makeWorkspace,
  type ServerNeeds,
  type ServerOptions,
  type Viewing,
  viewing,
} from "./workspace.js"

type Work<A> = Effect.Effect<A, never, ServerNeeds>

/** Each change takes effect at once, so that they keep their order. It gives the work that can wait. */
export interface Session {
  readonly addFolder: (uri: string) => void
  readonly open: (item: TextDocumentItem) => Work<void>
  readonly change: (params: DidChangeTextDocumentParams) => void
  readonly close: (uri: string) => void
  /** A file was saved, made or removed. */
  readonly touch: (uris: ReadonlyArray<string>) => Work<void>
  readonly checkNext: Work<boolean>
  /** Gives nothing for a file that is not open, or is none of ain's. */
  readonly answer: <A>(
    params: TextDocumentPositionParams,
    work: (view: FileView, position: Position) => Viewing<A>,
  ) => Work<A | null>
  readonly fixes: (params: CodeActionParams) => Array<CodeAction>
}

const pathOfUri = (uri: string): string | undefined =>
  Either.getOrUndefined(Either.try(() => resolve(fileURLToPath(uri))))

/** Past this many, as after a change of branch, one scan is quicker than reading each. */
const MOST_UPDATED = 100

export const makeSession = (options: ServerOptions, send: (params: PublishDiagnosticsParams) => void): Session => {
  const workspace = makeWorkspace(options)
  const { catalog, folders, open } = workspace
  const publisher = makePublisher(workspace, send)
  const documents = new Map<string, { readonly path: string; readonly document: TextDocument }>()
  const fileAt = (uri: string): OpenFile | undefined => open.get(documents.get(uri)?.path ?? "")

  const take = (path: string, document: TextDocument): void => {
    const { uri, version, languageId } = document
    const kind = kindOfFile(path, languageId)
    const text = kind === "other" ? document.getText() : withoutMark(document.getText())
    documents.set(uri, { path, document })
    open.set(path, { uri, path, version, kind, text })
    publisher.changed(path)
  }

  /** The catalog holds what is saved, since an open file may be closed unsaved. */
  const onDisk = (work: Work<void>): Work<void> =>
    Effect.updateService(work, Files, (disk) => snapshotOf(disk, new Map(), options.stampOf))

  const rootFor = (file: OpenFile): Work<string> => viewing(workspace, file, ({ root }) => Effect.succeed(root))

  const rescan = (): Work<void> => {
    catalog.expire()
    const files = [...open.values()].filter(({ kind }) => kind !== "other")
    const scanning = Effect.forEach(files, (file) => onDisk(Effect.flatMap(rootFor(file), catalog.scan)))
    return Effect.map(scanning, () => publisher.changed())
  }

  return {
    addFolder: (uri) => {
      const path = pathOfUri(uri)
      if (path) folders.push(path)
    },
    open: ({ uri, languageId, version, text }) => {
      // A file that was never saved is taken to lie at the top of the editor's folder.
      const name = `${uri.replace(/\W/g, "_")}${languageId === "ainflow" ? ".flow" : ""}`
      take(pathOfUri(uri) ?? resolve(folders[0] ?? ".", name), TextDocument.create(uri, languageId, version, text))
      // Not every editor tells of changes that were made outside it.
      return rescan()
    },
    change: ({ textDocument: { uri, version }, contentChanges }) => {
      const known = documents.get(uri)
      if (known) take(known.path, TextDocument.update(known.document, contentChanges, version))
    },
    close: (uri) => {
      const path = documents.get(uri)?.path
      documents.delete(uri)
      if (path !== undefined && open.delete(path)) publisher.changed(path)
    },
    touch: (uris) => {
      if (uris.length > MOST_UPDATED) return rescan()
      const paths = uris.flatMap((uri) => pathOfUri(uri) ?? [])
      return Effect.map(onDisk(Effect.forEach(paths, catalog.update, { discard: true })), () => publisher.changed())
    },
    checkNext: publisher.checkNext,
    answer: ({ textDocument, position }, work) => {
      const file = fileAt(textDocument.uri)
      if (file === undefined || file.kind === "other") return Effect.succeed(null)
      return Effect.zipRight(
        onDisk(Effect.flatMap(rootFor(file), catalog.ready)),
        viewing(workspace, file, (view) => work(view, position)),
      )
    },
    fixes: ({ textDocument: { uri }, range }) =>
      quickFixes(uri, publisher.diagnosticsOf(fileAt(uri)?.path ?? ""), range),
  }
}

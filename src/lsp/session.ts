/** One editor's session: the handling of each message, independent of the transport. */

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
import { blankByteOrderMark, checkedFiles, kindOfFile, type OpenFile } from "./document.js"
import { makePublisher } from "./publisher.js"
import { snapshotOf } from "./snapshot.js"
import type { ServerEffect } from "./workspace.js"
import { type FileView, makeWorkspace, type ServerOptions, type ViewEffect, withFileView } from "./workspace.js"

/** Each method updates the state synchronously, to keep changes in order, and returns any work that can be deferred. */
export interface LspSession {
  readonly addFolder: (uri: string) => void
  readonly open: (item: TextDocumentItem) => ServerEffect<void>
  readonly change: (params: DidChangeTextDocumentParams) => void
  readonly close: (uri: string) => void
  /** Handles files that were saved, created or deleted. */
  readonly touch: (uris: ReadonlyArray<string>) => ServerEffect<void>
  readonly checkNext: ServerEffect<boolean>
  /** The result is `null` for a file that is not open, or is neither a template nor a flow. */
  readonly answer: <A>(
    params: TextDocumentPositionParams,
    work: (view: FileView, position: Position) => ViewEffect<A>,
  ) => ServerEffect<A | null>
  readonly fixes: (params: CodeActionParams) => Array<CodeAction>
}

const pathOfUri = (uri: string): string | undefined =>
  Either.getOrUndefined(Either.try(() => resolve(fileURLToPath(uri))))

/** When more files change, as after a switch of branch, one scan is faster than an update for each file. */
const MAX_UPDATED_FILES = 100

export const makeSession = (options: ServerOptions, send: (params: PublishDiagnosticsParams) => void): LspSession => {
  const workspace = makeWorkspace(options)
  const { catalog, folders, open } = workspace
  const publisher = makePublisher(workspace, send)
  const documents = new Map<string, { readonly path: string; readonly document: TextDocument }>()
  const fileAt = (uri: string): OpenFile | undefined => open.get(documents.get(uri)?.path ?? "")

  const storeDocument = (path: string, document: TextDocument): void => {
    const { uri, version, languageId } = document
    const kind = kindOfFile(path, languageId)
    const text = kind === "other" ? document.getText() : blankByteOrderMark(document.getText())
    documents.set(uri, { path, document })
    open.set(path, { uri, path, version, kind, text })
    publisher.changed(path)
  }

  /** The catalog reads only saved text, because an open file may be closed without saving. */
  const onDisk = (work: ServerEffect<void>): ServerEffect<void> =>
    Effect.updateService(work, Files, (disk) => snapshotOf(disk, new Map(), options.stampOf))

  const rootFor = (file: OpenFile): ServerEffect<string> =>
    withFileView(workspace, file, ({ root }) => Effect.succeed(root))

  const rescan = (): ServerEffect<void> => {
    catalog.expire()
    const scans = Effect.forEach(checkedFiles(open), (file) => onDisk(Effect.flatMap(rootFor(file), catalog.scan)))
    return Effect.map(scans, () => publisher.changed())
  }

  return {
    addFolder: (uri) => {
      const path = pathOfUri(uri)
      if (path) folders.push(path)
    },
    open: ({ uri, languageId, version, text }) => {
      // A file that was never saved is treated as if it were at the top of the first workspace folder.
      const name = `${uri.replace(/\W/g, "_")}${languageId === "ainflow" ? ".flow" : ""}`
      const path = pathOfUri(uri) ?? resolve(folders[0] ?? ".", name)
      storeDocument(path, TextDocument.create(uri, languageId, version, text))
      // Not every editor reports the changes that other programs make.
      return rescan()
    },
    change: ({ textDocument: { uri, version }, contentChanges }) => {
      const known = documents.get(uri)
      if (known) storeDocument(known.path, TextDocument.update(known.document, contentChanges, version))
    },
    close: (uri) => {
      const path = documents.get(uri)?.path
      documents.delete(uri)
      if (path !== undefined && open.delete(path)) publisher.changed(path)
    },
    touch: (uris) => {
      if (uris.length > MAX_UPDATED_FILES) return rescan()
      const paths = uris.flatMap((uri) => pathOfUri(uri) ?? [])
      return Effect.map(onDisk(Effect.forEach(paths, catalog.update, { discard: true })), () => publisher.changed())
    },
    checkNext: publisher.checkNext,
    answer: ({ textDocument, position }, work) => {
      const file = fileAt(textDocument.uri)
      if (file === undefined || file.kind === "other") return Effect.succeed(null)
      return Effect.zipRight(
        onDisk(Effect.flatMap(rootFor(file), catalog.ready)),
        withFileView(workspace, file, (view) => work(view, position)),
      )
    },
    fixes: ({ textDocument: { uri }, range }) =>
      quickFixes(uri, publisher.diagnosticsOf(fileAt(uri)?.path ?? ""), range),
  }
}

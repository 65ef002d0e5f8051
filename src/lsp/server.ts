/**
 * Connects a session to the protocol's messages.
 * The library's `createConnection` is not used: it ends the process itself, which only `bin.ts` may do.
 */

import * as Cause from "effect/Cause"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Runtime from "effect/Runtime"
import * as lsp from "vscode-languageserver/node.js"
import { causeOf } from "../core/diagnostics/errors.js"
import { VERSION } from "../core/text/version.js"
import { AINFILE } from "../workflows/assemble/project.js"
import { complete } from "./completion.js"
import { definition } from "./definition.js"
import { hover } from "./hover.js"
import { enforceLifecycle } from "./lifecycle.js"
import { plainCompletion, plainHover } from "./plainText.js"
import { makeSession } from "./session.js"
import type { FileView, ServerEffect, ServerOptions, ServerServices, ViewEffect } from "./workspace.js"

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ["[", "{", "@", "|", ".", "/", "="] },
  hoverProvider: true,
  definitionProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
}

const FILE_WATCH_REGISTRATION: lsp.Registration = {
  id: "files",
  method: lsp.DidChangeWatchedFilesNotification.method,
  registerOptions: {
    watchers: ["*.{ain,flow,json,yaml,yml,csv,tsv}", AINFILE, ".env", ".env.*"].map((name) => ({
      globPattern: `**/${name}`,
    })),
  },
}

/**
 * The library delivers one message per turn of the event loop,
 * so the last messages are still queued when the input ends.
 */
const LAST_MESSAGES_MS = 100

/** Returns the exit code, which is 1 for an `exit` with no `shutdown` before it, as the protocol requires. */
export const serve = (
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
  options: ServerOptions,
): ServerEffect<number> =>
  Effect.gen(function* () {
    const runtime = yield* Effect.runtime<ServerServices>()
    const ended = yield* Deferred.make<number>()
    const hasWork = yield* Effect.makeLatch()
    const writer = new lsp.StreamMessageWriter(output)
    const connection = lsp.createProtocolConnection(new lsp.StreamMessageReader(input), writer, undefined, {
      messageStrategy: enforceLifecycle((response) => sendToEditor(() => writer.write(response))),
    })
    let client: lsp.ClientCapabilities = {}
    let isShutDown = false

    /** A failure to send is ignored, because the editor may have disconnected. */
    const sendToEditor = (send: () => Promise<unknown>): void =>
      void Effect.runFork(Effect.ignore(Effect.tryPromise(send)))
    /** A defect is logged and fails only one request, so the session continues. */
    const catchDefects = <A>(work: ServerEffect<A>, fallback: A): ServerEffect<A> =>
      Effect.catchAllCause(work, (cause) => {
        const message = `ain itself failed, which is a bug: ${causeOf(Cause.squash(cause))}`
        const params = { type: lsp.MessageType.Error, message }
        sendToEditor(() => connection.sendNotification(lsp.LogMessageNotification.type, params))
        return Effect.succeed(fallback)
      })
    const session = makeSession(options, (params) =>
      sendToEditor(() => connection.sendNotification(lsp.PublishDiagnosticsNotification.type, params)),
    )
    const runInBackground = (work: ServerEffect<void>): void => {
      hasWork.unsafeOpen()
      Runtime.runFork(runtime, Effect.zipRight(catchDefects(work, undefined), hasWork.open))
    }
    const positionHandler =
      <A>(work: (view: FileView, position: lsp.Position) => ViewEffect<A>) =>
      (params: lsp.TextDocumentPositionParams): Promise<A | null> => {
        const answer = Effect.suspend(() => session.answer(params, work))
        return Runtime.runPromise(runtime, catchDefects(answer, null))
      }
    const end = (code: number): void => Deferred.unsafeDone(ended, Exit.succeed(code))

    connection.onRequest(lsp.InitializeRequest.type, ({ workspaceFolders, rootUri, capabilities }) => {
      for (const { uri } of workspaceFolders ?? [{ uri: rootUri ?? "" }]) session.addFolder(uri)
      client = capabilities
      return { capabilities: CAPABILITIES, serverInfo: { name: "ain", version: VERSION } }
    })
    connection.onNotification(lsp.InitializedNotification.type, () => {
      if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
        sendToEditor(() =>
          connection.sendRequest(lsp.RegistrationRequest.type, { registrations: [FILE_WATCH_REGISTRATION] }),
        )
    })
    connection.onNotification(lsp.DidOpenTextDocumentNotification.type, ({ textDocument }) =>
      runInBackground(session.open(textDocument)),
    )
    connection.onNotification(lsp.DidChangeTextDocumentNotification.type, (params) => {
      session.change(params)
      hasWork.unsafeOpen()
    })
    connection.onNotification(lsp.DidCloseTextDocumentNotification.type, ({ textDocument: { uri } }) => {
      session.close(uri)
      hasWork.unsafeOpen()
    })
    connection.onNotification(lsp.DidSaveTextDocumentNotification.type, ({ textDocument: { uri } }) =>
      runInBackground(session.touch([uri])),
    )
    connection.onNotification(lsp.DidChangeWatchedFilesNotification.type, ({ changes }) =>
      runInBackground(session.touch(changes.map(({ uri }) => uri))),
    )
    connection.onRequest(lsp.CompletionRequest.type, async (params) => {
      const items = await positionHandler(complete)(params)
      const formats = client.textDocument?.completion?.completionItem?.documentationFormat
      return formats?.includes(lsp.MarkupKind.Markdown) ? items : items?.map(plainCompletion)
    })
    connection.onRequest(lsp.HoverRequest.type, async (params) => {
      const help = await positionHandler(hover)(params)
      return client.textDocument?.hover?.contentFormat?.includes(lsp.MarkupKind.Markdown) ? help : plainHover(help)
    })
    connection.onRequest(lsp.DefinitionRequest.type, positionHandler(definition))
    connection.onRequest(lsp.CodeActionRequest.type, session.fixes)
    connection.onRequest(lsp.ShutdownRequest.type, () => {
      isShutDown = true
    })
    connection.onNotification(lsp.ExitNotification.type, () => end(isShutDown ? 0 : 1))
    const onDisconnect = (): void => void setTimeout(() => end(0), LAST_MESSAGES_MS)
    connection.onClose(onDisconnect)
    // A file or `/dev/null` ends without closing.
    input.on("end", onDisconnect)
    connection.listen()

    const checkOne = Effect.gen(function* () {
      yield* hasWork.await
      // The sleep lets queued messages be handled first, so that a burst of changes is checked once.
      yield* Effect.sleep(1)
      yield* hasWork.close
      if (yield* catchDefects(session.checkNext, true)) yield* hasWork.open
    })
    yield* Effect.fork(Effect.forever(checkOne))
    const code = yield* Deferred.await(ended)
    // A client may send `exit` before it has read the answer to `shutdown`.
    return yield* Effect.as(Effect.sleep(10), code)
  })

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
import { makeSession } from "./session.js"
import type { FileView, ServerNeeds, ServerOptions, Viewing } from "./workspace.js"

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ["[", "{", "@", "|", ".", "/", "="] },
  hoverProvider: true,
  definitionProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
}

const WATCHING: lsp.Registration = {
  id: "files",
  method: lsp.DidChangeWatchedFilesNotification.method,
  registerOptions: {
    watchers: ["*.{ain,flow,json,yaml,yml,csv,tsv}", AINFILE, ".env", ".env.*"].map((name) => ({
      globPattern: `**/${name}`,
    })),
  },
}

/** The library hands messages on one turn of the loop at a time, so the last ones are still on their way when the input ends. */
const LAST_MESSAGES_MS = 100

/** Gives the exit code: 1 for an `exit` with no `shutdown` before it, as the protocol asks. */
export const serve = (
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
  options: ServerOptions,
): Effect.Effect<number, never, ServerNeeds> =>
  Effect.gen(function* () {
    const runtime = yield* Effect.runtime<ServerNeeds>()
    const ended = yield* Deferred.make<number>()
    const hasWork = yield* Effect.makeLatch()
    const connection = lsp.createProtocolConnection(
      new lsp.StreamMessageReader(input),
      new lsp.StreamMessageWriter(output),
    )
    let canWatch = false
    let isShutDown = false

    /** The editor may have gone, and then there is nobody to tell. */
    const tell = (sending: () => Promise<unknown>): void =>
      void Effect.runFork(Effect.ignore(Effect.tryPromise(sending)))
    const logFault = (cause: Cause.Cause<never>): void => {
      const message = `ain itself failed, which is a bug: ${causeOf(Cause.squash(cause))}`
      tell(() => connection.sendNotification(lsp.LogMessageNotification.type, { type: lsp.MessageType.Error, message }))
    }
    /** A bug costs one answer, and not the session. */
    const guarded = <A>(
      work: Effect.Effect<A, never, ServerNeeds>,
      otherwise: A,
    ): Effect.Effect<A, never, ServerNeeds> =>
      Effect.catchAllCause(work, (cause) =>
        Effect.as(
          Effect.sync(() => logFault(cause)),
          otherwise,
        ),
      )
    const session = makeSession(options, (params) =>
      tell(() => connection.sendNotification(lsp.PublishDiagnosticsNotification.type, params)),
    )
    const later = (work: Effect.Effect<void, never, ServerNeeds>): void => {
      hasWork.unsafeOpen()
      Runtime.runFork(runtime, Effect.zipRight(guarded(work, undefined), hasWork.open))
    }
    const answering =
      <A>(work: (view: FileView, position: lsp.Position) => Viewing<A>) =>
      (params: lsp.TextDocumentPositionParams): Promise<A | null> =>
        Runtime.runPromise(
          runtime,
          guarded(
            Effect.suspend(() => session.answer(params, work)),
            null,
          ),
        )
    const end = (code: number): void => Deferred.unsafeDone(ended, Exit.succeed(code))

    connection.onRequest(lsp.InitializeRequest.type, ({ workspaceFolders, rootUri, capabilities }) => {
      for (const { uri } of workspaceFolders ?? [{ uri: rootUri ?? "" }]) session.addFolder(uri)
      canWatch = capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true
      return { capabilities: CAPABILITIES, serverInfo: { name: "ain", version: VERSION } }
    })
    connection.onNotification(lsp.InitializedNotification.type, () => {
      if (canWatch) tell(() => connection.sendRequest(lsp.RegistrationRequest.type, { registrations: [WATCHING] }))
    })
    connection.onNotification(lsp.DidOpenTextDocumentNotification.type, ({ textDocument }) =>
      later(session.open(textDocument)),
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
      later(session.touch([uri])),
    )
    connection.onNotification(lsp.DidChangeWatchedFilesNotification.type, ({ changes }) =>
      later(session.touch(changes.map(({ uri }) => uri))),
    )
    connection.onRequest(lsp.CompletionRequest.type, answering(complete))
    connection.onRequest(lsp.HoverRequest.type, answering(hover))
    connection.onRequest(lsp.DefinitionRequest.type, answering(definition))
    connection.onRequest(lsp.CodeActionRequest.type, session.fixes)
    connection.onRequest(lsp.ShutdownRequest.type, () => {
      isShutDown = true
    })
    connection.onNotification(lsp.ExitNotification.type, () => end(isShutDown ? 0 : 1))
    const onGone = (): void => void setTimeout(() => end(0), LAST_MESSAGES_MS)
    connection.onClose(onGone)
    // A file or `/dev/null` ends without closing.
    input.on("end", onGone)
    connection.listen()

    const checkOne = Effect.gen(function* () {
      yield* hasWork.await
      // The messages that have come meanwhile go first, so that a burst of changes is checked once.
      yield* Effect.sleep(1)
      yield* hasWork.close
      if (yield* guarded(session.checkNext, true)) yield* hasWork.open
    })
    yield* Effect.fork(Effect.forever(checkOne))
    const code = yield* Deferred.await(ended)
    // A client may send `exit` before it has read the answer to `shutdown`.
    return yield* Effect.as(Effect.sleep(10), code)
  })

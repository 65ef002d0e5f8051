/** Makes a call whose response ain must read itself, and prints what the backend would have. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Scope from "effect/Scope"
import type { OutputOptions, ReadMode } from "../../core/backends/adapter.js"
import { adapterFor } from "../../core/backends/adapters.js"
import type { Call } from "../../core/call/call.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { readsBody } from "../../core/expect/expectation.js"
import { joinedValue } from "../../core/http/headers.js"
import type { HttpResponse } from "../../core/http/response.js"
import { codingsOf } from "../../core/http/response.js"
import { OutputFiles } from "../../services/OutputFiles.js"
import { within } from "../../services/paths.js"
import type { Reader } from "../../services/streams.js"
import { discard, type Output, pump, readerOf, type Writer } from "../../services/streams.js"
import { Toolbox } from "../../services/Toolbox.js"
import { ProgramFailure, Transport, transportError } from "../../services/Transport.js"
import { performCall } from "../call.js"
import type { SendServices } from "./chain.js"
import { type DisplayOptions, overrideOutputOptions, printsMessages, readModeOf } from "./displayOptions.js"
import { finishOutput } from "./finishOutput.js"
import type { CommandResult } from "./result.js"
import { showHead } from "./show.js"
import type { MessagePrinter } from "./showMessages.js"

/** A backend's stderr. Unless it is live, it is held until the response arrives, and dropped if the hop fails. */
interface Log {
  readonly write: Writer
  readonly flush: Effect.Effect<void, InternalError>
  readonly drop: () => void
}

const makeLog = (stderr: Writer, isLive: boolean): Log => {
  const held: Array<Uint8Array> = []
  return {
    write: isLive ? stderr : (chunk) => Effect.sync(() => void held.push(chunk)),
    flush: Effect.suspend(() => pump(readerOf(held.splice(0)), stderr)),
    drop: () => void held.splice(0),
  }
}

/** The length that the body will have as it is written. */
const expectedSize = (response: HttpResponse<Reader>): number | undefined =>
  response.isDecoded !== false && codingsOf(response).length > 0
    ? undefined
    : Number(joinedValue(response.headers, "content-length")) || undefined

/** A failure gives only an exit code if the backend has printed the cause already, or if curl's `-s` asks for silence. */
const afterFailure = (
  error: InternalError,
  { isDisplayOnly, isDetailed }: ReadMode,
  { silent }: OutputOptions,
): Effect.Effect<CommandResult, InternalError> => {
  const isReported = isDisplayOnly && !isDetailed && (error instanceof ProgramFailure || silent)
  return isReported && error.exitCode !== undefined ? Effect.succeed({ exitCode: error.exitCode, misses: [] }) : error
}

type ReadServices = SendServices | OutputFiles

const readInScope = (
  call: Call,
  display: DisplayOptions,
  output: Output,
): Effect.Effect<CommandResult, InternalError, ReadServices | Scope.Scope> =>
  Effect.gen(function* () {
    const mode = readModeOf(call, display)
    const withSettings = yield* (yield* Transport).withSettings(call, mode)
    const files = yield* OutputFiles
    const scope = yield* Effect.scope
    const toolbox = yield* Toolbox
    // The output file is opened first, so that nothing is sent if it cannot be written.
    const saved = display.output === undefined ? undefined : yield* files.openAtomic(within(call.cwd, display.output))
    const outputOptions = overrideOutputOptions(adapterFor(call).display(withSettings), display)
    const context = { call, outputOptions, display, output, files, isDisplayOnly: mode.isDisplayOnly }
    const log = makeLog(display.get === undefined ? output.stderr : discard, mode.isDisplayOnly && !mode.isDetailed)
    const { onHead, onEnd, onTransfer, onSocket } = display.watcher ?? {}
    let size = 0
    let printer: MessagePrinter | undefined

    const bodyWriter = (response: HttpResponse<Reader>): Effect.Effect<Writer, InternalError, Scope.Scope> =>
      Effect.gen(function* () {
        const shown = yield* Effect.zipRight(log.flush, showHead(response, context))
        const write = saved?.write ?? shown
        if (response.socket && onSocket && !call.streaming?.script.length) yield* onSocket(response.socket)
        if (!printsMessages(response, display)) return write
        const { makeMessagePrinter } = yield* Effect.promise(() => import("./showMessages.js"))
        printer = yield* Effect.provideService(makeMessagePrinter(response, write, context), Toolbox, toolbox)
        return printer.write
      })
    const show = (response: HttpResponse<Reader>): Effect.Effect<Writer, InternalError, Scope.Scope> => {
      if (saved && response.loss) return transportError(undefined, `nothing was saved: there is ${response.loss}`)
      display.recorder?.onResponse(response)
      const total = expectedSize(response)
      const reportProgress = (): void => saved && onTransfer?.({ isUpload: false, done: size, total })
      reportProgress()
      return Effect.map(bodyWriter(response), (write) => (chunk) => {
        size += chunk.length
        display.recorder?.onChunk(chunk)
        reportProgress()
        return write(chunk)
      })
    }
    const performed = performCall(call, {
      hopOptions: { ...mode, log: log.write, onUpload: onTransfer },
      observer: {
        onHead,
        onLog: display.watcher?.onLog,
        onEnd: (hop, sent) => {
          if (hop.failure !== undefined) log.drop()
          return onEnd?.(hop, sent) ?? Effect.void
        },
      },
      onHop: display.recorder?.onHop,
      show: (response) => Scope.extend(show(response), scope),
      discardsBody: (response) =>
        !readsBody(call) &&
        call.contract === undefined &&
        (display.select === undefined || printsMessages(response, display)),
    })
    const outcome = yield* Effect.either(performed)
    yield* log.flush
    if (Either.isLeft(outcome)) return yield* afterFailure(outcome.left, mode, outputOptions)
    if (saved) yield* saved.commit
    const { exchange } = outcome.right
    const summary = { head: exchange, durationMs: exchange.durationMs, size }
    return { ...(yield* finishOutput(outcome.right, { ...context, printer })), summary, result: outcome.right }
  })

export const readAndShow = (
  call: Call,
  display: DisplayOptions,
  output: Output,
): Effect.Effect<CommandResult, InternalError, ReadServices> => Effect.scoped(readInScope(call, display, output))

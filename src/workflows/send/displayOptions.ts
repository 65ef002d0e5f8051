/** What the command line asks to see of a call, and where the body goes. */

import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { OutputOptions, ReadMode } from "../../core/backends/adapter.js"
import type { OutputFlags } from "../../core/backends/outputFlags.js"
import type { Call } from "../../core/call/call.js"
import { hasNoChecks } from "../../core/call/call.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { encodingFromHeaders } from "../../core/http/charset.js"
import { hasHeader } from "../../core/http/headers.js"
import { isJsonType, mediaTypeOf } from "../../core/http/mediaType.js"
import {
  announcesMessages,
  type RawMessage,
  type TimedMessage,
  type WebSocketChannel,
} from "../../core/http/messages.js"
import type { HttpResponse } from "../../core/http/response.js"
import type { TransferProgress } from "../../core/report/progress.js"
import type { HopListener, HopObserver } from "./record.js"

/** Receives a call's events as they happen. */
export interface CallObserver extends HopObserver {
  readonly onTransfer?: ((transfer: TransferProgress) => void) | undefined
  /** Prints messages on stdout, in place of the body's bytes. */
  readonly showMessages?: ((messages: ReadonlyArray<RawMessage>) => Effect.Effect<void, InternalError>) | undefined
  /** Receives the messages that were sent too, wherever the body goes. */
  readonly noteMessages?: (messages: ReadonlyArray<TimedMessage>, call: Call) => Effect.Effect<void, InternalError>
  /** Takes a WebSocket that has no `[Messages]` to send. */
  readonly onSocket?: ((socket: WebSocketChannel) => Effect.Effect<void, never, Scope.Scope>) | undefined
}

/** Receives the call's own hops and its final response, and changes nothing that is shown. */
export interface ResponseRecorder {
  readonly onHop: HopListener
  readonly onResponse: (response: HttpResponse<unknown>) => void
  readonly onChunk: (chunk: Uint8Array) => void
}

export interface DisplayOptions extends OutputFlags {
  readonly recorder?: ResponseRecorder | undefined
  /** As `--get`. */
  readonly get?: string | undefined
  readonly watcher?: CallObserver | undefined
}

/** Whether a flag overrides where the backend's options send the body. */
const divertsBody = ({ get, select, output }: DisplayOptions): boolean => (get ?? select ?? output) !== undefined

/** The command's flags override the template's own output options. */
export const overrideOutputOptions = (own: OutputOptions, display: DisplayOptions): OutputOptions => {
  const fail = display.fail ? "withBody" : own.fail
  if (divertsBody(display))
    return { head: display.include === true, body: false, fail, silent: own.silent, headFile: own.headFile }
  // The headers go to stdout even when the template sends the body to a file.
  if (display.include && own.file !== undefined) return { ...own, fail, headFile: "-" }
  return display.include ? { ...own, fail, head: true, body: true, earlier: own.head && own.earlier } : { ...own, fail }
}

export const readModeOf = (call: Call, display: DisplayOptions): ReadMode => ({
  isDisplayOnly: hasNoChecks(call) && !divertsBody(display),
  isUnchecked: hasNoChecks(call),
  // ain's own report and progress line take the place of the backend's meter.
  isDetailed: display.verbose === true || (display.output ?? display.select) !== undefined,
})

/** Whether the response is printed message by message. JSON of no stated length may be a stream too, as from a watch. */
export const printsMessages = (response: HttpResponse<unknown>, { select, watcher }: DisplayOptions): boolean => {
  const { headers, stream } = response
  const isStream = stream !== undefined || announcesMessages(response)
  if (select === undefined) return isStream && (watcher?.showMessages ?? watcher?.noteMessages) !== undefined
  const isJson = isJsonType(mediaTypeOf(headers)) && encodingFromHeaders(response) === "utf-8"
  return isStream || (isJson && !hasHeader(headers, "content-length"))
}

/** Prints a stream's messages as they arrive: for `--select`, for a terminal, and for `--verbose`. */

import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import { causeOf, type InternalError } from "../../core/diagnostics/errors.js"
import { jsonOfMessage } from "../../core/expect/subjects/messages.js"
import type { JsonPaths } from "../../core/expect/tools.js"
import { plainText } from "../../core/expect/value.js"
import { announcesMessages, type RawMessage, type TimedMessage } from "../../core/http/messages.js"
import type { HttpResponse } from "../../core/http/response.js"
import { excerpt } from "../../core/text/display.js"
import { type Output, type Reader, type Writer, writeText } from "../../services/streams.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { transportError } from "../../services/Transport.js"
import type { DisplayOptions } from "./displayOptions.js"
import { messageSourceOf } from "./splitMessages.js"

export interface MessagePrinter {
  /** Takes the body's chunks. */
  readonly write: Writer
  /** Prints the last messages. Gives what went wrong, if anything. */
  readonly end: Effect.Effect<string | undefined, InternalError>
}

const matchesIn = (message: RawMessage, path: string, paths: JsonPaths): Array<string> => {
  const json = jsonOfMessage(message)
  return paths.select(json === undefined ? message.text : json, path).values.map((value) => `${plainText(value)}\n`)
}

export interface MessageContext {
  readonly call: Call
  readonly display: DisplayOptions
  readonly output: Output
}

/** `writeBody` is where the body would go otherwise. */
export const makeMessagePrinter = (
  response: HttpResponse<Reader>,
  writeBody: Writer,
  { call, display: { select, watcher = {} }, output }: MessageContext,
): Effect.Effect<MessagePrinter, never, Toolbox> =>
  Effect.gen(function* () {
    const { log, feed } = yield* messageSourceOf(response)
    const tools = yield* loadTools(select === undefined ? [] : ["jsonPath"])
    const isList = announcesMessages(response) || response.socket !== undefined
    const showMessages = isList && writeBody === output.stdout ? watcher.showMessages : undefined
    const noteMessages = isList || call.streaming ? watcher.noteMessages : undefined
    let hasMatched = false

    const printMatches = (messages: ReadonlyArray<TimedMessage>, path: string): Effect.Effect<void, InternalError> =>
      Effect.flatMap(
        Effect.try({
          try: () => messages.flatMap((message) => matchesIn(message, path, tools("jsonPath"))),
          catch: (cause) => transportError(undefined, `cannot search the response: ${causeOf(cause)}`),
        }),
        (lines) => {
          hasMatched ||= lines.length > 0
          return writeText(output.stdout, lines.join(""))
        },
      )
    const printNew = (chunk: Uint8Array | undefined): Effect.Effect<void, InternalError> => {
      const messages = log.takeNew()
      const received = messages.filter(({ isSent }) => !isSent)
      const steps = [
        messages.length > 0 ? noteMessages?.(messages, call) : undefined,
        select === undefined ? undefined : printMatches(received, select),
        showMessages ? showMessages(received) : chunk && writeBody(chunk),
      ]
      return Effect.all(
        steps.filter((step) => step !== undefined),
        { discard: true },
      )
    }
    const print = (chunk: Uint8Array | undefined): Effect.Effect<void, InternalError> =>
      Effect.flatMap(feed(chunk), () => printNew(chunk))
    const problem = (): string | undefined => {
      const status = response.status >= 400 ? `, with status ${response.status}` : ""
      if (select === undefined)
        return showMessages && log.problem && `cannot show all of ${log.problem}. Try --no-pretty`
      if (log.problem !== undefined) return `--select needs JSON, and got ${log.problem}${status}`
      return hasMatched ? undefined : `nothing matches ${excerpt(select)}${status}`
    }
    return { write: print, end: Effect.map(print(undefined), problem) }
  })

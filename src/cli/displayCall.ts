/** Runs a call whose response ain displays itself: on a terminal, or with a flag that needs the response read. */

import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Call } from "../core/call/call.js"
import { secretsInBodies } from "../core/call/secrets.js"
import type { Failure } from "../core/diagnostics/errors.js"
import type { Colors } from "../core/diagnostics/render.js"
import type { Hop } from "../core/http/exchange.js"
import { renderHopEnd, renderHopHead, renderLogs, type ShownHop, shownHop } from "../core/report/hops.js"
import { formatMessage, messageLine } from "../core/report/messages.js"
import { statusLineOf } from "../core/report/statusLine.js"
import { masker, textPreview, UNMASKED } from "../core/values/mask.js"
import { secretsInText } from "../core/values/namedSecrets.js"
import { secretsInHop, secretsInRequest } from "../core/values/secrets.js"
import type { Capability } from "../layers/capabilities.js"
import { sinkOf, writerOfSink } from "../layers/host/chunks.js"
import type { Writer } from "../services/streams.js"
import { writeText } from "../services/streams.js"
import type { CallObserver, ResponseRecorder } from "../workflows/send/displayOptions.js"
import type { CommandResult } from "../workflows/send/result.js"
import { run } from "../workflows/send/run.js"
import type { CallArguments } from "./callArguments.js"
import { backendStderr, escapingWriter } from "./escapeControls.js"
import { prettySink } from "./pretty.js"
import { makeScreen, type Screen } from "./screen.js"
import { Terminal } from "./terminal.js"

/** Implements `--verbose`. A secret that is found in one hop stays masked in the later hops. */
const verboseObserver = (screen: Screen, colors: Colors, showsSecrets: boolean): CallObserver => {
  const secrets: Array<string> = []
  let attempt = 0
  const maskOf: typeof masker = showsSecrets ? () => UNMASKED : masker
  const shown = (hop: Hop, call: Call): ShownHop => {
    secrets.push(
      ...(call.secrets?.() ?? []),
      ...secretsInRequest(call),
      ...secretsInHop(hop, call.notSecret),
      ...secretsInText(hop.request.url, call.notSecret),
      ...secretsInBodies(call, undefined),
    )
    return shownHop(hop, maskOf(secrets, call.notSecret))
  }
  return {
    onHead: (hop, call) => {
      const text = renderHopHead(shown(hop, call), attempt > 0 && hop.attempt > attempt, colors)
      const gap = attempt > 0 ? "\n" : ""
      attempt = hop.attempt
      return screen.note(gap + text)
    },
    onLog: (line, call) => {
      const mask = maskOf([...secrets, ...(call.secrets?.() ?? [])])
      return screen.note(renderLogs([textPreview(line, mask)], colors))
    },
    onEnd: (hop, call) => screen.note(renderHopEnd(shown(hop, call), colors)),
    noteMessages: (messages) => {
      const mask = maskOf(secrets)
      return screen.note(messages.map((message) => `${colors.dim(messageLine(message, mask))}\n`).join(""))
    },
  }
}

const streamObserver = (screen: Screen, colors: Colors): CallObserver => ({
  showMessages: (messages) =>
    writeText(screen.stdout, messages.map((message) => formatMessage(message, colors)).join("")),
  onSocket: (socket) =>
    Effect.flatMap(
      Effect.promise(() => import("./typedMessages.js")),
      ({ sendTypedLines }) => (process.stdin.isTTY ? sendTypedLines(socket) : Effect.void),
    ),
})

/**
 * Returns the writer for a response. On a terminal it indents JSON, but not a value that `--get` or `--select` prints.
 * Buffered output is flushed when the scope closes.
 */
export const responseWriter = (
  screen: Screen,
  { get, select, include }: Partial<CallArguments>,
): Effect.Effect<Writer, never, Terminal | Scope.Scope> =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    if (!terminal.isPrettyOn("stdout")) return screen.stdout
    if (get !== undefined || (select !== undefined && !include)) return yield* escapingWriter(screen.stdout)
    const colors = yield* terminal.colors("stdout")
    const { write, end } = prettySink({ stdout: sinkOf(screen.stdout), stderr: sinkOf(screen.stderr) }, colors)
    yield* Effect.addFinalizer(() => Effect.promise(end))
    return writerOfSink(write)
  })

export const runAndDisplay = (
  call: Call,
  args: CallArguments,
  recorder?: ResponseRecorder,
): Effect.Effect<CommandResult, Failure, Capability | Terminal> =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    const { leave, get, select, include, fail, verbose, output } = args
    const colors = yield* terminal.colors("stderr")
    const screen = yield* makeScreen(terminal, colors)
    const isOnTerminal = terminal.isPrettyOn("stdout")
    const watcher = {
      ...(verbose && verboseObserver(screen, colors, args.showSecrets === true)),
      onTransfer: screen.onTransfer,
      ...(isOnTerminal && streamObserver(screen, yield* terminal.colors("stdout"))),
    }
    const ended = yield* Effect.scoped(
      Effect.gen(function* () {
        const stdout = yield* responseWriter(screen, args)
        const stderr = yield* backendStderr(screen.stderr, terminal)
        const display = { select, include, fail, verbose, output, watcher, recorder }
        return yield* run(call, { output: { stdout, stderr }, leave, get }, display)
      }),
    )
    if (ended.summary && isOnTerminal && terminal.isPrettyOn("stderr"))
      yield* screen.note(statusLineOf(ended.summary, colors, call.home?.profile))
    return ended
  }).pipe(Effect.scoped)

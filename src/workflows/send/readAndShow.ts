/** Makes a call whose response ain must read itself, and prints what the backend would have. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Display } from "../../core/backends/reading.js"
import { readingOf } from "../../core/backends/readings.js"
import { isPlain, type Request } from "../../core/call/request.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { assertsStatus, readsBody, type Verdict } from "../../core/expect/expectation.js"
import type { Head } from "../../core/http/head.js"
import { OutputFiles } from "../../services/OutputFiles.js"
import { discard, pump, readerOf, say, type Writer } from "../../services/streams.js"
import type { Toolbox } from "../../services/Toolbox.js"
import { type Ending, ProgramFailure, Transport } from "../../services/Transport.js"
import { timeoutText } from "../timeout.js"
import { type Answered, exchange } from "./chain.js"
import type { RunOptions, RunResult } from "./run.js"
import type { Answer } from "./sender.js"
import { beginShowing, showEnding } from "./show.js"

const CURL_HTTP_ERROR = 22

/** A backend's stderr. Unless ain only looks on, it waits for the response, and goes with a hop that fails. */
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

/** What the backend makes of the call. */
const backendCode = ({ status }: Head, { exitCode }: Ending, display: Display): number =>
  exitCode ?? (display.fail !== undefined && status >= 400 ? CURL_HTTP_ERROR : 0)

const whyGivenUp = ({ retry, timeout }: Request, { attempt, status }: Answer): string => {
  const why =
    attempt > retry.times ? `gave up after ${attempt} tries` : `the tries ${timeoutText(timeout?.limitMs ?? 0)}`
  return `Error: ${why}. The last status was ${status}\n`
}

const exitCodeOf = (request: Request, verdict: Verdict, ofBackend: number): number => {
  if (verdict.misses.length > 0 || (request.retry.times > 0 && !verdict.passed)) return 1
  // A status that the template asserts is no failure, whatever the backend makes of it.
  return assertsStatus(request) ? 0 : ofBackend
}

const conclude = (
  request: Request,
  { verdict, answer }: Answered,
  display: Display,
  { output, get }: RunOptions,
): Effect.Effect<RunResult, InternalError> =>
  Effect.gen(function* () {
    const ending = yield* answer.ending
    // wget fails every error status unasked, which must not keep a capture of that status back.
    const code = get !== undefined && display.fail === undefined ? 0 : backendCode(answer, ending, display)
    const exitCode = exitCodeOf(request, verdict, code)
    if (get === undefined) yield* showEnding(ending, output)
    else if (exitCode === 0) yield* say(output.stdout, `${verdict.captures[get]}\n`)
    const isUntold = code !== 0 && !display.silent && (ending.exitCode === undefined || get !== undefined)
    if (isUntold && exitCode !== 0)
      yield* say(output.stderr, `Error: the server answered with status ${answer.status}\n`)
    if (request.retry.times > 0 && !verdict.passed) yield* say(output.stderr, whyGivenUp(request, answer))
    return { exitCode, misses: verdict.misses, warnings: verdict.warnings }
  })

export const readAndShow = (
  given: Request,
  options: RunOptions,
): Effect.Effect<RunResult, InternalError, Transport | OutputFiles | Toolbox> =>
  Effect.gen(function* () {
    const { output, get } = options
    const purpose = { isLooking: isPlain(given), isDetailed: false }
    const request = yield* (yield* Transport).withSettings(given, purpose)
    const display = readingOf(request).display(request)
    const showing = { request, display, output, files: yield* OutputFiles, isLooking: purpose.isLooking }
    const log = makeLog(output.stderr, purpose.isLooking)
    const { outcome } = yield* exchange(request, {
      manner: { ...purpose, log: get === undefined ? log.write : discard },
      observer: { onEnd: ({ failure }) => Effect.sync(() => failure && log.drop()) },
      show: (answer) =>
        get === undefined ? Effect.zipRight(log.flush, beginShowing(answer, showing)) : Effect.succeed(discard),
      dropsBody: !readsBody(request),
    })
    yield* log.flush
    if (Either.isRight(outcome)) return yield* conclude(request, outcome.right, display, options)
    // A program has said why it failed, unless curl's `-s` leaves that to the exit code.
    const { exitCode } = outcome.left
    const isTold = purpose.isLooking && (outcome.left instanceof ProgramFailure || display.silent)
    return isTold && exitCode !== undefined ? { exitCode, misses: [] } : yield* outcome.left
  })

/** A call as the command makes it: output passed on, and an exit code. */
import * as Effect from "effect/Effect"
import { BACKENDS } from "../../core/backends/backends.js"
import type { Request } from "../../core/call/request.js"
import { type Failure, Fatal, type InternalError } from "../../core/diagnostics/errors.js"
import { fatal } from "../../core/diagnostics/finding.js"
import { assertsStatus, type Miss, readsBody } from "../../core/expect/expectation.js"
import { sizeOf } from "../../core/http/request.js"
import { toBytes } from "../../core/text/bytes.js"
import { hint } from "../../core/text/suggest.js"
import type { Output } from "../../layers/host/chunks.js"
import { inTempFolder, writeBody } from "../../layers/node/programs/commandFiles.js"
import { Files } from "../../services/Files.js"
import type { OutputFiles } from "../../services/OutputFiles.js"
import { TempFiles } from "../../services/TempFiles.js"
import type { Toolbox } from "../../services/Toolbox.js"
import { Transport } from "../../services/Transport.js"
import { timeoutText, withinTimeout } from "../timeout.js"
import { traced } from "../trace.js"
import { type Attempt, attempt, attemptUntilPassing, ensureSendable, spanOf } from "./send.js"
import { beginShowing, endShowing, write } from "./show.js"

/** How `run` makes a call. */
export interface RunOptions {
  readonly output: Output
  /** As `-l`. */
  readonly leave?: boolean | undefined
  /** As `--get`. */
  readonly get?: string | undefined
}

/** How a call ended. */
export interface RunResult {
  readonly exitCode: number
  readonly misses: ReadonlyArray<Miss>
}

/** Writes the body file now, so that it stays whatever happens to the call. */
const leaveBody = (request: Request, output: Output): Effect.Effect<Request, InternalError, Files | TempFiles> =>
  Effect.gen(function* () {
    const { body } = request
    if (body === undefined) return request
    const resources = { files: yield* Files, tempFiles: yield* TempFiles }
    const location = yield* Effect.scoped(writeBody(body, { ...inTempFolder(request), keep: () => true }, resources))
    yield* write(output.stderr, toBytes(`The body is kept in ${location}\n`))
    return request.backend === "builtin"
      ? request
      : { ...request, body: [{ path: location, location, size: sizeOf(body) }] }
  })

const ensureCaptured = ({ captures }: Request, name: string | undefined): Effect.Effect<void, Fatal> => {
  const names = captures.map((capture) => capture.name)
  if (name === undefined || names.includes(name)) return Effect.void
  const help = names.length > 0 ? hint(name, names) : "These templates have no [Capture] section"
  return new Fatal({ findings: [fatal(`No capture is named ${name}. ${help}`)] })
}

/** For calls whose response ain must read itself. */
const readAndShow = (
  request: Request,
  { output, get }: RunOptions,
): Effect.Effect<RunResult, InternalError, Transport | OutputFiles | Toolbox> =>
  Effect.gen(function* () {
    const display = BACKENDS[request.backend].display(request)
    const conclude = ({ response }: Attempt, backendCode: number): RunResult => ({
      // A status that the template asserts is no failure, whatever the backend makes of it.
      exitCode: response.misses.length > 0 ? 1 : assertsStatus(request) ? 0 : backendCode,
      misses: response.misses,
    })

    if (get === undefined && request.retry.times === 0) {
      const discardBody = !readsBody(request)
      const reading = { discardBody, show: (reply: Attempt["reply"]) => beginShowing(reply, display, output) }
      const done = yield* withinTimeout(request, attempt(request, reading))
      return conclude(done, yield* endShowing(done.reply, display, output))
    }

    const done = yield* attemptUntilPassing(request)
    const { reply, response } = done
    const gaveUp = request.retry.times > 0 && !response.passed
    let backendCode = 0
    if (get === undefined) {
      yield* Effect.scoped(Effect.flatMap(beginShowing(reply, display, output), (sink) => write(sink, response.body)))
      backendCode = yield* endShowing(reply, display, output)
    } else if (response.misses.length === 0 && !gaveUp)
      yield* write(output.stdout, toBytes(`${response.captures[get]}\n`))
    if (!gaveUp) return conclude(done, backendCode)
    const why = done.timedOut
      ? `the tries ${timeoutText(request.timeout?.limitMs ?? 0)}`
      : `gave up after ${request.retry.times + 1} tries`
    yield* write(output.stderr, toBytes(`Error: ${why}. The last status was ${response.status}\n`))
    return { exitCode: 1, misses: response.misses }
  })

export const run = (
  given: Request,
  options: RunOptions,
): Effect.Effect<RunResult, Failure, Transport | Files | TempFiles | OutputFiles | Toolbox> =>
  traced(
    "run",
    Effect.gen(function* () {
      yield* ensureSendable(given)
      yield* ensureCaptured(given, options.get)
      const request = options.leave ? yield* leaveBody(given, options.output) : given
      const isPlain = request.assertions.length + request.captures.length + request.retry.times === 0
      const relayed = isPlain ? (yield* Transport).relay?.(request, options.output) : undefined
      if (relayed) return { exitCode: yield* withinTimeout(request, relayed), misses: [] }
      // curl's `-s` hides a failure to connect, and leaves the exit code to tell.
      return yield* Effect.catchAll(readAndShow(request, options), (error) =>
        isPlain && error.exitCode !== undefined && BACKENDS[request.backend].display(request).silent
          ? Effect.succeed({ exitCode: error.exitCode, misses: [] })
          : Effect.fail(error),
      )
    }),
    spanOf(given),
  )

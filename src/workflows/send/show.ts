/** Prints a response that ain read itself, as the backend's output options ask. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Display } from "../../core/backends/backend.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import { formatHead } from "../../core/http/head.js"
import { toBytes } from "../../core/text/bytes.js"
import { awaiting, type Output, type Sink } from "../../layers/host/chunks.js"
import { OutputFiles } from "../../services/OutputFiles.js"
import type { Reply } from "../../services/Transport.js"

const CURL_HTTP_ERROR = 22
const CURL_WRITE_ERROR = 23

const discard: Sink = () => {}

const sinkFor = (
  path: string | undefined,
  output: Output,
): Effect.Effect<Sink, InternalError, OutputFiles | Scope.Scope> => {
  if (path === undefined || path === "-" || path === "/dev/stdout") return Effect.succeed(output.stdout)
  if (path === "/dev/stderr") return Effect.succeed(output.stderr)
  return Effect.mapError(
    Effect.flatMap(OutputFiles, (files) => files.open(path)),
    ({ reason, detail }) => new InternalError({ reason, detail, exitCode: CURL_WRITE_ERROR }),
  )
}

export const write = (sink: Sink, bytes: Uint8Array | undefined): Effect.Effect<void, InternalError> =>
  bytes?.length ? awaiting(async () => sink(bytes)) : Effect.void

/** Prints what comes before the body, and gives where the body goes. */
export const beginShowing = (
  reply: Reply,
  display: Display,
  output: Output,
): Effect.Effect<Sink, InternalError, OutputFiles | Scope.Scope> =>
  Effect.gen(function* () {
    const heads = (): Uint8Array =>
      toBytes([...((display.earlier && reply.earlier) || []), reply].map(formatHead).join(""))
    yield* write(output.stderr, reply.program?.takeStderr())
    if (display.headFile !== undefined) yield* write(yield* sinkFor(display.headFile, output), heads())
    const showsBody = display.body && !(display.fail === "withoutBody" && reply.status >= 400)
    if (!showsBody && !display.head) return discard
    const sink = yield* sinkFor(display.file, output)
    if (display.head) yield* write(sink, heads())
    return showsBody ? sink : discard
  })

/** Prints what comes after the body, and gives the backend's exit code. */
export const endShowing = (reply: Reply, display: Display, output: Output): Effect.Effect<number, InternalError> =>
  Effect.gen(function* () {
    if (reply.program) {
      const { exitCode, stdout } = reply.program.ending()
      yield* write(output.stderr, reply.program.takeStderr())
      yield* write(output.stdout, stdout)
      return exitCode
    }
    if (display.fail === undefined || reply.status < 400) return 0
    if (!display.silent)
      yield* write(output.stderr, toBytes(`Error: the server answered with status ${reply.status}\n`))
    return CURL_HTTP_ERROR
  })

/** Prints a response that ain read itself, as the backend's output options ask. */

import { dirname, join } from "node:path"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { OutputOptions } from "../../core/backends/adapter.js"
import type { Call } from "../../core/call/call.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import type { SentRequest } from "../../core/http/exchange.js"
import { formatHead, type ResponseHead } from "../../core/http/head.js"
import { joinedValue } from "../../core/http/headers.js"
import type { HttpResponse, TransferResult } from "../../core/http/response.js"
import { splitUrl } from "../../core/http/url.js"
import { fromBytes } from "../../core/text/bytes.js"
import type { OutputFileOptions, OutputFilesService } from "../../services/OutputFiles.js"
import { within } from "../../services/paths.js"
import type { Reader } from "../../services/streams.js"
import { discard, type Output, type Writer, writeText } from "../../services/streams.js"

const CURL_WRITE_ERROR = 23

export interface ShowContext {
  readonly call: Call
  readonly outputOptions: OutputOptions
  readonly output: Output
  readonly files: OutputFilesService
  readonly isDisplayOnly: boolean
}

const writerFor = (
  path: string | undefined,
  opening: OutputFileOptions,
  { call, output, files }: ShowContext,
): Effect.Effect<Writer, InternalError, Scope.Scope> => {
  if (path === undefined || path === "-" || path === "/dev/stdout") return Effect.succeed(output.stdout)
  if (path === "/dev/stderr") return Effect.succeed(output.stderr)
  return Effect.mapError(
    files.open(within(call.cwd, path), opening),
    ({ reason, detail }) => new InternalError({ reason, detail, exitCode: CURL_WRITE_ERROR }),
  )
}

/** The server chooses a name only, and never a folder. */
const nameFromServer = ({ headers }: ResponseHead): string | undefined => {
  const [, inQuotes, bare] =
    /\bfilename=(?:"([^"]*)"|([^;\s]*))/i.exec(joinedValue(headers, "content-disposition") ?? "") ?? []
  return (inQuotes ?? bare)?.replace(/.*[\\/]/s, "") || undefined
}

const bodyWriter = (
  response: HttpResponse<Reader>,
  context: ShowContext,
): Effect.Effect<Writer, InternalError, Scope.Scope> => {
  const { file, isNamedByServer, createsFolders, noClobber } = context.outputOptions
  const name = isNamedByServer ? nameFromServer(response) : undefined
  const opening: OutputFileOptions = { createsFolders, ifExists: noClobber ? "number" : "replace" }
  if (file === undefined || name === undefined) return writerFor(file, opening, context)
  // As in curl, a name that the server chose overwrites nothing.
  return writerFor(join(dirname(file), name), noClobber ? opening : { createsFolders, ifExists: "fail" }, context)
}

/** HTTPie's echo of the request: `H` is its head, and `B` its body. */
const echoOf = (sent: SentRequest | undefined, letters = ""): string => {
  if (sent === undefined) return ""
  const { path, query } = splitUrl(sent.url)
  const head = formatHead({
    status: 0,
    statusLine: `${sent.method} ${path || "/"}${query} HTTP/1.1`,
    headers: sent.headers,
  })
  const body = (sent.body ?? [])
    .map((part) => (part instanceof Uint8Array ? fromBytes(part) : `(file ${part.path})`))
    .join("")
  return (letters.includes("H") ? head : "") + (letters.includes("B") && body !== "" ? `${body}\n\n` : "")
}

/** Prints the headers that the options ask for, and returns the writer for the body. */
export const showHead = (
  response: HttpResponse<Reader>,
  context: ShowContext,
): Effect.Effect<Writer, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const { outputOptions } = context
    const heads = (): string => [...(outputOptions.earlier ? response.earlier : []), response].map(formatHead).join("")
    if (outputOptions.headFile !== undefined) {
      yield* writeText(
        yield* writerFor(outputOptions.headFile, { createsFolders: outputOptions.createsFolders }, context),
        heads(),
      )
    }
    const showsBody = outputOptions.body && !(outputOptions.fail === "withoutBody" && response.status >= 400)
    const echo = context.isDisplayOnly ? echoOf(response.sent, outputOptions.extras) : ""
    if (!showsBody && !outputOptions.head && echo === "") return discard
    const write = yield* bodyWriter(response, context)
    yield* writeText(write, echo)
    if (outputOptions.head) yield* writeText(write, heads())
    return showsBody ? write : discard
  })

/** Prints the backend's own output that follows the response, such as curl's `-w`. */
export const showTrailingOutput = (
  { stdout, stderr }: TransferResult,
  output: Output,
): Effect.Effect<void, InternalError> =>
  Effect.zipRight(
    stderr?.length ? output.stderr(stderr) : Effect.void,
    stdout?.length ? output.stdout(stdout) : Effect.void,
  )

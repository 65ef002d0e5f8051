/**
 * The built-in backend.
 *
 * It stands on `node:http`. The platform's `HttpClient` lower-cases header names, keeps one value for
 * each, and passes the target through `URL`, so it cannot send what a template says.
 */

import type { IncomingMessage } from "node:http"
import type { Transform } from "node:stream"
import type { ConnectionOptions } from "node:tls"
import * as Effect from "effect/Effect"
import * as Scope from "effect/Scope"
import { firstHop, type Hop, nextHop } from "../../../core/backends/builtin/wire.js"
import { scanCurl } from "../../../core/backends/curl/options.js"
import { has, lastValue, type Option } from "../../../core/backends/options.js"
import type { Request } from "../../../core/call/request.js"
import { causeOf, type InternalError } from "../../../core/diagnostics/errors.js"
import type { Head } from "../../../core/http/head.js"
import { TEXT_LIMIT } from "../../../core/text/file.js"
import type { FilesService } from "../../../services/Files.js"
import type { Reply } from "../../../services/Transport.js"
import { awaiting, type Chunks, chunksOf, pump } from "../../host/chunks.js"
import { connections } from "./connections.js"
import { bodyFailure, curlFailure } from "./failure.js"
import { exchange, type Session } from "./roundTrip.js"

const MAX_REDIRECTS = 50

const tlsOptions = (
  options: ReadonlyArray<Option>,
  environment: Request["environment"],
  files: FilesService,
): Effect.Effect<ConnectionOptions, InternalError> =>
  Effect.gen(function* () {
    const read = (path: string | undefined, exitCode: number): Effect.Effect<Buffer | undefined, InternalError> =>
      path === undefined
        ? Effect.succeed(undefined)
        : Effect.mapBoth(files.read(path, TEXT_LIMIT), {
            onSuccess: (bytes) => Buffer.from(bytes),
            onFailure: ({ detail }) => curlFailure(exitCode, detail),
          })
    // `--cert file:passphrase`, where the colon of a Windows drive is part of the file.
    const [, certPath, passphrase] =
      /^((?:[a-z]:[\\/])?[^:]+)(?::(.*))?$/is.exec(lastValue(options, "cert") ?? "") ?? []
    const ca = yield* read(lastValue(options, "cacert") ?? (environment.get("CURL_CA_BUNDLE") || undefined), 77)
    const cert = yield* read(certPath, 58)
    const key = (yield* read(lastValue(options, "key"), 58)) ?? cert
    if (cert !== undefined) {
      const tls = yield* Effect.promise(() => import("node:tls"))
      yield* Effect.try({
        try: () => tls.createSecureContext({ cert, key, passphrase }),
        catch: (cause) => curlFailure(58, `cannot use the client certificate ${certPath}: ${causeOf(cause)}`),
      })
    }
    return { ca, cert, key, passphrase, rejectUnauthorized: !has(options, "insecure") }
  })

const decoderFor = async (encoding: string | undefined): Promise<Transform | undefined> => {
  if (encoding === undefined || encoding === "identity") return undefined
  const zlib = await import("node:zlib")
  // An empty body, as after HEAD, is no error.
  if (encoding === "br") return zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH })
  if (/^(x-)?gzip$|^deflate$/.test(encoding)) return zlib.createUnzip({ finishFlush: zlib.constants.Z_SYNC_FLUSH })
  throw curlFailure(61, `builtin cannot decode the Content-Encoding ${encoding}`)
}

const bodyOf = async (message: IncomingMessage, decompress: boolean): Promise<Chunks> => {
  const decoder = decompress ? await decoderFor(message.headers["content-encoding"]?.toLowerCase()) : undefined
  return chunksOf(decoder ? (await import("node:stream")).pipeline(message, decoder, () => {}) : message, bodyFailure)
}

const follow = (hop: Hop, head: Head): Hop | undefined => {
  try {
    return nextHop(hop, head)
  } catch {
    throw curlFailure(3, "a redirect's Location is not a URL")
  }
}

const call = async (request: Request, options: ReadonlyArray<Option>, session: Session): Promise<Reply> => {
  const earlier: Array<Head> = []
  for (let hop = firstHop(request, options); ; ) {
    const { head, message } = await exchange(hop, session)
    const next = has(options, "location") ? follow(hop, head) : undefined
    if (next === undefined) return { earlier, body: await bodyOf(message, has(options, "compressed")), ...head }
    if (earlier.push(head) > MAX_REDIRECTS) throw curlFailure(47, `gave up after ${MAX_REDIRECTS} redirects`)
    // Read to its end, so that the connection can be used again.
    await pump(chunksOf(message, bodyFailure), () => {})
    hop = next
  }
}

export interface BuiltinClient {
  readonly open: (request: Request) => Effect.Effect<Reply, InternalError, Scope.Scope>
  readonly close: () => void
}

export const builtinClient = (files: FilesService): BuiltinClient => {
  const pools = connections()
  const open = (request: Request): Effect.Effect<Reply, InternalError, Scope.Scope> =>
    Effect.gen(function* () {
      const options = scanCurl(request.options.flat())
      const { environment } = request
      const mayUseTls = /^https:/i.test(request.url) || has(options, "location")
      const tls = mayUseTls ? yield* tlsOptions(options, environment, files) : {}
      const aborts: Array<() => void> = []
      let closed = false
      const onClose = (abort: () => void): void => (closed ? abort() : void aborts.push(abort))
      yield* Scope.addFinalizer(
        yield* Scope.Scope,
        Effect.sync(() => {
          closed = true
          for (const abort of aborts) abort()
        }),
      )
      return yield* awaiting(() => call(request, options, { pools, files, environment, tls, onClose }))
    })
  return { open, close: pools.close }
}

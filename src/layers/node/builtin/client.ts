/**
 * The built-in backend.
 *
 * It stands on `node:http`. The platform's `HttpClient` lower-cases header names, keeps one value for
 * each, and passes the target through `URL`, so it cannot send what a template says.
 */

import type { IncomingMessage } from "node:http"
import type { ConnectionOptions } from "node:tls"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { wireRequest } from "../../../core/backends/builtin/wire.js"
import { scanCurl } from "../../../core/backends/curl/options.js"
import { type BackendOption, has, lastValue } from "../../../core/backends/options.js"
import { causeOf, type InternalError } from "../../../core/diagnostics/errors.js"
import { codingsOf } from "../../../core/http/received.js"
import type { Outgoing } from "../../../core/http/request.js"
import { TEXT_LIMIT } from "../../../core/text/file.js"
import type { FilesService } from "../../../services/Files.js"
import { within } from "../../../services/paths.js"
import { type Reader, readerOf } from "../../../services/streams.js"
import { type Reply, transportError } from "../../../services/Transport.js"
import { readerOfStream } from "../streams.js"
import type { Pools } from "./connections.js"
import { bodyFailure } from "./failure.js"
import { roundTrip } from "./roundTrip.js"
import { routeOf } from "./route.js"

export { makePools } from "./connections.js"

const tlsOptions = (
  request: Outgoing,
  options: ReadonlyArray<BackendOption>,
  files: FilesService,
): Effect.Effect<ConnectionOptions, InternalError> =>
  Effect.gen(function* () {
    const read = (path: string | undefined, exitCode: number): Effect.Effect<Buffer | undefined, InternalError> =>
      path === undefined
        ? Effect.succeed(undefined)
        : Effect.mapBoth(files.read(within(request.cwd, path), TEXT_LIMIT), {
            onSuccess: (bytes) => Buffer.from(bytes),
            onFailure: ({ detail }) => transportError(exitCode, detail),
          })
    // `--cert file:passphrase`, where the colon of a Windows drive is part of the file.
    const [, certPath, passphrase] =
      /^((?:[a-z]:[\\/])?[^:]+)(?::(.*))?$/is.exec(lastValue(options, "cert") ?? "") ?? []
    const ca = yield* read(lastValue(options, "cacert") ?? (request.environment.get("CURL_CA_BUNDLE") || undefined), 77)
    const cert = yield* read(certPath, 58)
    const key = (yield* read(lastValue(options, "key"), 58)) ?? cert
    if (cert !== undefined) {
      const tls = yield* Effect.promise(() => import("node:tls"))
      yield* Effect.try({
        try: () => tls.createSecureContext({ cert, key, passphrase }),
        catch: (cause) => transportError(58, `cannot use the client certificate ${certPath}: ${causeOf(cause)}`),
      })
    }
    return { ca, cert, key, passphrase, rejectUnauthorized: !has(options, "insecure") }
  })

const bodyOf = (message: IncomingMessage, codings: ReadonlyArray<string>): Effect.Effect<Reader, InternalError> => {
  if (codings.length === 0) return Effect.succeed(readerOfStream(message, bodyFailure))
  const decoding = Effect.tryPromise({
    try: async () => (await import("../decompress.js")).decompressStream(message, codings),
    catch: (cause) => transportError(61, `builtin ${causeOf(cause)}`),
  })
  return Effect.map(decoding, (stream) => readerOfStream(stream, bodyFailure))
}

export const builtinHop = (
  request: Outgoing,
  files: FilesService,
  pools: Pools,
): Effect.Effect<Reply, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const options = scanCurl(request.options.flat())
    const route = yield* routeOf(request)
    const tls = route.origin.protocol === "https:" ? yield* tlsOptions(request, options, files) : undefined
    const sent = wireRequest(request, options, route.origin.host)
    const { head, message, times } = yield* roundTrip({ sent, route, tls, files, pools })
    const isDecoded = has(options, "compressed")
    const body = head.status === 101 ? readerOf([]) : yield* bodyOf(message, isDecoded ? codingsOf(head) : [])
    const { status, statusLine, headers } = head
    return { status, statusLine, headers, sent, body, isDecoded, ending: Effect.sync(() => ({ times: times() })) }
  })

/**
 * The built-in backend.
 *
 * It is built on `node:http`. The platform's `HttpClient` lower-cases header names, keeps one value for
 * each, and passes the target through `URL`, so it cannot send what a template says.
 */

import type { ConnectionOptions } from "node:tls"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { ReadMode } from "../../../core/backends/adapter.js"
import { isChecked } from "../../../core/backends/adapter.js"
import { wireRequest } from "../../../core/backends/builtin/wire.js"
import { CURL_BAD_ENCODING, scanCurl } from "../../../core/backends/curl/options.js"
import { type BackendOption, has, lastValue } from "../../../core/backends/options.js"
import { causeOf, type InternalError } from "../../../core/diagnostics/errors.js"
import type { SentRequest } from "../../../core/http/exchange.js"
import { hasHeader } from "../../../core/http/headers.js"
import type { Deadline, HttpRequest } from "../../../core/http/request.js"
import type { HttpResponse, TransferResult } from "../../../core/http/response.js"
import { codingsOf } from "../../../core/http/response.js"
import { TEXT_LIMIT } from "../../../core/text/file.js"
import { flat } from "../../../core/text/lists.js"
import { memoizeLast } from "../../../core/text/once.js"
import { beforeDeadline } from "../../../services/deadline.js"
import type { FilesService } from "../../../services/Files.js"
import { within } from "../../../services/paths.js"
import { type Reader, readerOf } from "../../../services/streams.js"
import type { HopContext } from "../../../services/Transport.js"
import { transportError } from "../../../services/Transport.js"
import { readerOfStream } from "../streams.js"
import { makePools } from "./connections.js"
import { bodyFailure } from "./failure.js"
import type { IncomingResponse } from "./roundTrip.js"
import { roundTrip } from "./roundTrip.js"
import { routeOf } from "./route.js"

const tlsOptions = (
  request: HttpRequest,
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
          }).pipe((reading) => beforeDeadline(request.deadline, reading))
    // The option is `--cert file:passphrase`. The colon of a Windows drive is part of the file's name.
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

const toResponse = (
  { head, message, times }: IncomingResponse,
  sent: SentRequest,
  isDecoded: boolean,
  mode: ReadMode,
  deadline: Deadline | undefined,
): Effect.Effect<HttpResponse<Reader>, InternalError> => {
  const { status, statusLine, headers } = head
  const transferResult = (): TransferResult => ({ times: times() })
  const withBody = (body: Reader): HttpResponse<Reader> => ({
    status,
    statusLine,
    headers,
    earlier: [],
    sent,
    body,
    isDecoded,
    transferResult,
  })
  if (status === 101) return Effect.succeed(withBody(readerOf([])))
  const body = readerOfStream(message, bodyFailure)
  if (!hasHeader(headers, "content-encoding") || !(isDecoded || isChecked(mode))) return Effect.succeed(withBody(body))
  return Effect.map(
    Effect.promise(() => import("../decodeBody.js")),
    ({ decodeBody, verifyCodings }) => {
      const response = isDecoded
        ? withBody(decodeBody(body, codingsOf(head), CURL_BAD_ENCODING))
        : verifyCodings(withBody(body))
      // A small body can take very long to decode, after all of it has arrived.
      return { ...response, body: { read: beforeDeadline(deadline, response.body.read) } }
    },
  )
}

export interface BuiltinClient {
  readonly hop: (
    request: HttpRequest,
    context: HopContext,
    files: FilesService,
  ) => Effect.Effect<HttpResponse<Reader>, InternalError>
  readonly close: () => void
}

const loadWebSocket = Effect.promise(() => import("./webSocket.js"))

export const makeClient = (): BuiltinClient => {
  const pools = makePools()
  const parseUrl = memoizeLast((text: string) => new URL(text))
  const curlOptionsOf = memoizeLast((options: HttpRequest["options"]) => scanCurl(flat(options)))
  const hop: BuiltinClient["hop"] = (request, { options: mode, finalizers }, files) => {
    const { onUpload } = mode
    const options = curlOptionsOf(request.options)
    const route = routeOf(request, options, parseUrl)
    if (Either.isLeft(route)) return route.left
    const { origin } = route.right
    const sent = wireRequest(request, options, origin.host)
    const send = (tls?: ConnectionOptions): ReturnType<BuiltinClient["hop"]> => {
      const trip = { sent, route: route.right, tls, files, pools, onUpload, finalizers, deadline: request.deadline }
      const respond = (incoming: IncomingResponse, actual = sent): ReturnType<BuiltinClient["hop"]> =>
        toResponse(incoming, actual, has(options, "compressed"), mode, request.deadline)
      return request.isWebSocket
        ? Effect.flatMap(loadWebSocket, ({ openWebSocket }) => openWebSocket(trip, respond))
        : Effect.flatMap(roundTrip(trip), (incoming) => respond(incoming))
    }
    return origin.protocol === "https:" ? Effect.flatMap(tlsOptions(request, options, files), send) : send()
  }
  return { hop, close: pools.close }
}

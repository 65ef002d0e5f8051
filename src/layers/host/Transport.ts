/** `Transport`, as a host replaces it. */

import type { HttpClient } from "@effect/platform/HttpClient"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type { Request } from "../../core/call/request.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import type { Head } from "../../core/http/head.js"
import { Files, type FilesService } from "../../services/Files.js"
import type { Writer } from "../../services/streams.js"
import type { Ending, Reply, TransportService } from "../../services/Transport.js"
import { type Chunks, type HostOutput, readerOfChunks, sinkOf } from "./chunks.js"

/** A response whose body is still to be read. */
export interface HostReply extends Head {
  readonly body: Chunks
  /** The heads of the redirects and other responses that came first. */
  readonly earlier?: ReadonlyArray<Head>
  /** Present when a program made the call. */
  readonly program?: {
    /** What it has written to stderr since the last time of asking. */
    readonly takeStderr: () => Uint8Array
    /** Once the body is read: its exit code, and any output that was not the response. */
    readonly ending: () => { readonly exitCode: number; readonly stdout: Uint8Array }
  }
}

/** Sends requests. */
export interface HostTransportService {
  /** Sends the request once. ain follows a redirect that it gives, if the options say to. The body can be read until the scope closes. */
  readonly open: (request: Request) => Effect.Effect<HostReply, InternalError, Scope.Scope>
  /**
   * Runs the request's backend with its output passed on, and gives its exit code.
   * Where this is absent or gives nothing, ain calls `open` and prints the response itself.
   */
  readonly relay?: (request: Request, output: HostOutput) => Effect.Effect<number, InternalError> | undefined
}

/** What sends requests. The default uses the backend that each one names. */
export class HostTransport extends Context.Tag("ain-effect/Transport")<HostTransport, HostTransportService>() {
  /** Sends every request through the platform's `HttpClient`, whatever backend it names. */
  static get layerHttpClient(): Layer.Layer<HostTransport, never, HttpClient> {
    const loading = Effect.promise(() => import("../platform/httpClient.js"))
    return Layer.effect(
      HostTransport,
      Effect.flatMap(loading, ({ httpClientTransport }) => httpClientTransport),
    )
  }
}

const replyOfHost = (reply: HostReply, log: Writer): Effect.Effect<Reply, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const { status, statusLine, headers, earlier, program } = reply
    if (program) yield* log(program.takeStderr())
    const body = yield* readerOfChunks(() => reply.body)
    const ending = Effect.sync((): Ending => (program ? { ...program.ending(), stderr: program.takeStderr() } : {}))
    return { status, statusLine, headers, earlier, body, ending }
  })

export const transportOfHost = (host: HostTransportService, files: FilesService): TransportService => ({
  withSettings: Effect.succeed,
  hop: (request, { log }) =>
    Effect.flatMap(Effect.provideService(host.open(request), Files, files), (reply) => replyOfHost(reply, log)),
  relay: (request, { stdout, stderr }) => host.relay?.(request, { stdout: sinkOf(stdout), stderr: sinkOf(stderr) }),
})

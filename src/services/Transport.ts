/** Getting a request to its server. */

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Request } from "../core/call/request.js"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Head } from "../core/http/head.js"
import type { Chunks, Output } from "../layers/host/chunks.js"
import { lazy } from "../layers/lazy.js"
import type { BuiltinClient } from "../layers/node/builtin/client.js"
import type { Resources } from "../layers/node/programs/commandFiles.js"
import { relay } from "../layers/node/programs/relay.js"

/** A response whose body is still to be read. */
export interface Reply extends Head {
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
export interface TransportService {
  /** Sends the request once. The body can be read until the scope closes. */
  readonly open: (request: Request) => Effect.Effect<Reply, InternalError, Scope.Scope>
  /**
   * Runs the request's backend with its output passed on, and gives its exit code.
   * Where this is absent or gives nothing, ain calls `open` and prints the response itself.
   */
  readonly relay?: (request: Request, output: Output) => Effect.Effect<number, InternalError> | undefined
}

/** What sends requests. The default uses the backend that each one names. */
export class Transport extends Context.Tag("ain-effect/Transport")<Transport, TransportService>() {}

/** The scope holds the built-in backend's open connections. */
export const nodeTransport = (resources: Resources): Effect.Effect<TransportService, never, Scope.Scope> =>
  Effect.suspend(() => {
    let client: BuiltinClient | undefined
    const builtin = lazy(async () => {
      client = (await import("../layers/node/builtin/client.js")).builtinClient(resources.files)
      return client
    })
    const probing = lazy(() => import("../layers/node/programs/probe.js"))
    return Effect.as(
      Effect.addFinalizer(() => Effect.sync(() => client?.close())),
      {
        open: (request) =>
          request.backend === "builtin"
            ? Effect.flatMap(builtin, ({ open }) => open(request))
            : Effect.flatMap(probing, ({ probe }) => probe(request, resources)),
        relay: (request, output) => (request.backend === "builtin" ? undefined : relay(request, output, resources)),
      },
    )
  })

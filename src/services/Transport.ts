/** The service that sends a request to its server. */

import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { ReadMode } from "../core/backends/adapter.js"
import type { Call } from "../core/call/call.js"
import { InternalError } from "../core/diagnostics/errors.js"
import type { HttpRequest } from "../core/http/request.js"
import type { HttpResponse } from "../core/http/response.js"
import type { TransferProgress } from "../core/report/progress.js"
import type { Finalizers } from "./finalizers.js"
import type { Output, Reader, Writer } from "./streams.js"

/** The options of one hop. */
export interface HopOptions extends ReadMode {
  /** Receives the backend's stderr. */
  readonly log: Writer
  /** Receives the upload progress of the request's body, if the transport can report it. */
  readonly onUpload?: ((progress: TransferProgress) => void) | undefined
}

export interface HopContext {
  /** The call that the request belongs to. */
  readonly call: Call
  readonly options: HopOptions
  readonly finalizers: Finalizers
}

export interface TransportService {
  /** Adds the settings from the backend's own configuration files to the request. */
  readonly withSettings: (request: HttpRequest, mode: ReadMode) => Effect.Effect<HttpRequest>
  /** Sends one request, and follows no redirect. The body can be read until the attempt's finalizers run. */
  readonly hop: (request: HttpRequest, context: HopContext) => Effect.Effect<HttpResponse<Reader>, InternalError>
  /** Whether `hop` and the reading of its body would end at the request's `deadline`. */
  readonly keepsDeadline?: (request: HttpRequest) => boolean
  /**
   * Runs the backend with its output passed straight through, and returns its exit code. It is undefined if the backend
   * is not a program.
   */
  readonly relay: (call: Call, output: Output) => Effect.Effect<number, InternalError> | undefined
}

export class Transport extends Context.Tag("ain-effect/services/Transport")<Transport, TransportService>() {}

export const transportError = (exitCode: number | undefined, detail: string): InternalError =>
  new InternalError({ reason: "Transport", detail, exitCode })

/** A backend's program has failed, and has said why on its stderr. */
export class ProgramFailure extends InternalError {}

export const CUT_SHORT = "the connection closed before the whole response had come"

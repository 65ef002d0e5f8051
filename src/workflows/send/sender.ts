/** The shape of the chain that sends a call. */
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { InternalError } from "../../core/diagnostics/errors.js"
import type { HopRequest, Reply } from "../../services/Transport.js"

/** A request on its way down the chain. */
export interface Sending extends HopRequest {
  /** Which try it belongs to, if not the first. */
  readonly attempt?: number
  /** The names of the cookies that the redirects so far have set. */
  readonly renewed?: ReadonlyArray<string>
}

/** A reply on its way back up. Its body is still to be read. */
export interface Answer extends Reply {
  readonly attempt: number
}

export type Sender = (request: Sending) => Effect.Effect<Answer, InternalError, Scope.Scope>

/** One concern of the chain. */
export type Link = (next: Sender) => Sender

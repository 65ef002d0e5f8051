/** A reader as a `Stream`. */
import * as Stream from "effect/Stream"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Reader } from "./streams.js"

export const streamOf = ({ read }: Reader): Stream.Stream<Uint8Array, InternalError> =>
  Stream.takeWhile(Stream.repeatEffect(read), (chunk) => chunk !== undefined)

/** Keeps a server's text from controlling the terminal. */

import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { concatBytes, fromBytes, toBytes, toLatin1 } from "../core/text/bytes.js"
import { printable } from "../core/text/display.js"
import type { Writer } from "../services/streams.js"
import type { TerminalService } from "./terminal.js"

/** The start of a UTF-8 character, which the next chunk may complete. */
const CUT_CHARACTER = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/

/** Escapes a text that arrives in chunks. The result does not depend on where the chunks end. */
interface ControlEscaper {
  readonly next: (chunk: Uint8Array) => Uint8Array
  readonly end: () => Uint8Array
}

/** A carriage return with no line feed can overwrite a line, so it is escaped unless `keepsReturns` is set. */
export const makeControlEscaper = (keepsReturns = false): ControlEscaper => {
  let held: Uint8Array = new Uint8Array()
  const escaped = (bytes: Uint8Array): Uint8Array => {
    const separator = keepsReturns ? "\r" : "\r\n"
    return toBytes(fromBytes(bytes).split(separator).map(printable).join(separator))
  }
  return {
    next: (chunk) => {
      const bytes = concatBytes([held, chunk])
      const tail = toLatin1(bytes.subarray(-3))
      const unfinished = !keepsReturns && tail.endsWith("\r") ? 1 : (CUT_CHARACTER.exec(tail)?.[0].length ?? 0)
      held = bytes.slice(bytes.length - unfinished)
      return escaped(bytes.subarray(0, bytes.length - unfinished))
    },
    end: () => escaped(held),
  }
}

export const escapingWriter = (write: Writer, keepsReturns = false): Effect.Effect<Writer, never, Scope.Scope> => {
  const { next, end } = makeControlEscaper(keepsReturns)
  return Effect.as(
    Effect.addFinalizer(() => Effect.ignore(write(end()))),
    (chunk) => Effect.suspend(() => write(next(chunk))),
  )
}

/** A backend's log quotes the server's headers. Its progress meter needs carriage returns. */
export const backendStderr = (write: Writer, terminal: TerminalService): Effect.Effect<Writer, never, Scope.Scope> =>
  terminal.isPrettyOn("stderr") ? escapingWriter(write, true) : Effect.succeed(write)

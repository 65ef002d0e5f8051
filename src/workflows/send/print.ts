/** Prints a call as a shell command. */

import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { BACKENDS } from "../../core/backends/backends.js"
import { printCommand } from "../../core/backends/command.js"
import { type Call, usesStoredState } from "../../core/call/call.js"
import { type Failure, Fatal } from "../../core/diagnostics/errors.js"
import { type Findings, fatal, warning } from "../../core/diagnostics/finding.js"
import { writeCommandFiles } from "../../services/commandFiles.js"
import { Files } from "../../services/Files.js"
import { within } from "../../services/paths.js"
import { TempFiles } from "../../services/TempFiles.js"
import { traced } from "../trace.js"
import type { SendServices } from "./chain.js"
import { ensureSendable } from "./sendable.js"

/** Where `print` leaves the body file. */
export interface PrintOptions {
  /** The default is the request's `cwd`, or else the current folder. */
  readonly folder?: string
}

const NO_COMMAND = "There is no command to print for a WebSocket, since ain opens it itself"

export const print = (
  call: Call,
  { folder = "." }: PrintOptions = {},
): Effect.Effect<string, Failure, Files | TempFiles | SendServices> =>
  traced(
    "print",
    Effect.scoped(
      Effect.gen(function* () {
        yield* ensureSendable(call)
        if (call.isWebSocket) return yield* new Fatal({ findings: [fatal(NO_COMMAND)] })
        const request = usesStoredState(call)
          ? yield* (yield* Effect.promise(() => import("./selfContained.js"))).selfContained(call)
          : call
        const resources = { files: yield* Files, tempFiles: yield* TempFiles }
        const files = yield* writeCommandFiles(
          request,
          { folder: within(request.cwd, folder), keep: Exit.isSuccess },
          resources,
        )
        return printCommand(BACKENDS[request.backend].command(request, files))
      }),
    ),
  )

const REPEATS = "After a redirect, this command repeats its method where ain itself would go on with a GET"

const READS_ON = "This command reads the stream to its end, where ain itself would stop for [Until] or Listen"

/** Warns where the printed command behaves differently from ain. */
export const printWarnings = (call: Call): Findings =>
  [
    BACKENDS[call.backend].repeatsMethod?.(call) && REPEATS,
    !call.isWebSocket && (call.streaming?.until.length || call.streaming?.listenMs) && READS_ON,
  ].flatMap((message) => (typeof message === "string" ? [warning(message)] : []))

/** A request as a shell command, and the starter template. */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { BACKENDS } from "../core/backend/backends.js"
import { printCommand } from "../core/backend/command.js"
import type { Failure } from "../core/errors.js"
import { BACKEND_NAMES, type Request } from "../core/request/request.js"
import { starterTemplate } from "../core/template/starter.js"
import { Files } from "../services/Files.js"
import { Processes } from "../services/Processes.js"
import { TempFiles } from "../services/TempFiles.js"
import { writeCommandFiles } from "../services/transport/commandFiles.js"
import { Variables } from "../services/Variables.js"
import { ensureSendable } from "./send.js"
import { step } from "./step.js"

/** Where `print` leaves the body file. */
export interface PrintOptions {
  /** The default is the current folder. */
  readonly folder?: string
}

export const print = (
  request: Request,
  { folder = "." }: PrintOptions = {},
): Effect.Effect<string, Failure, Files | TempFiles> =>
  step(
    "print",
    Effect.scoped(
      Effect.gen(function* () {
        yield* ensureSendable(request)
        const resources = { files: yield* Files, tempFiles: yield* TempFiles }
        const files = yield* writeCommandFiles(request, { folder, keep: Exit.isSuccess }, resources)
        return printCommand(BACKENDS[request.backend].command(request, files))
      }),
    ),
  )

export const starter: Effect.Effect<string, never, Processes | Variables> = Effect.gen(function* () {
  const processes = yield* Processes
  const environment = yield* (yield* Variables).environment
  const available = yield* Effect.filter(BACKEND_NAMES, (name) => {
    const { program } = BACKENDS[name]
    return program === undefined ? Effect.succeed(true) : processes.isInstalled(program, environment)
  })
  return starterTemplate(available)
})

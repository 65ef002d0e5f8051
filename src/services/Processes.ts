/** Starting programs: backends, executables and the editor. */

import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Reader } from "./streams.js"
import type { Environment } from "./Variables.js"

/** A program to start. It gets no shell. */
export interface Launch {
  readonly argv: ReadonlyArray<string>
  readonly environment: Environment
  /** The folder that it runs in, if not the current one. */
  readonly cwd?: string | undefined
  /**
   * `terminal` attaches it to the terminal. Otherwise its input is empty and its output is read:
   * through `pipes`, which it can also open as `/dev/stdout`, or through `sockets`, which start sooner.
   */
  readonly output: "terminal" | "pipes" | "sockets"
  /** What to say if there is no such program. */
  readonly ifMissing?: string
}

/** A running program. */
export interface Child {
  readonly stdout: Reader
  readonly stderr: Reader
  /** 128 plus the signal's number, if one ended it. */
  readonly exitCode: Effect.Effect<number, InternalError>
}

/** Starts programs. */
export interface ProcessesService {
  /** False for a host's own, which is asked to start nothing but what a call needs. */
  readonly areReal: boolean
  /** When the scope closes, the program ends, with all that it started. */
  readonly start: (launch: Launch) => Effect.Effect<Child, InternalError, Scope.Scope>
  readonly isInstalled: (program: string, environment: Environment) => Effect.Effect<boolean>
}

/** The platform's own executor detaches programs from the terminal, so it is not used. */
export class Processes extends Context.Tag("ain-effect/services/Processes")<Processes, ProcessesService>() {}

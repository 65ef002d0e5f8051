/** Starting programs: backends, executables and the editor. */

import * as fs from "node:fs"
import { delimiter, join } from "node:path"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Chunks } from "../layers/host/chunks.js"
import { lazy } from "../layers/lazy.js"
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
  readonly stdout: Chunks
  readonly stderr: Chunks
  /** 128 plus the signal's number, if one ended it. */
  readonly exitCode: Promise<number>
}

/** Starts programs. */
export interface ProcessesService {
  /** When the scope closes, the program ends, with all that it started. */
  readonly start: (launch: Launch) => Effect.Effect<Child, InternalError, Scope.Scope>
  readonly isInstalled: (program: string, environment: Environment) => Effect.Effect<boolean>
}

/** How programs are started. The platform's own executor detaches them from the terminal, so it is not used. */
export class Processes extends Context.Tag("ain-effect/Processes")<Processes, ProcessesService>() {}

const isProgram = (path: string): boolean => {
  try {
    fs.accessSync(path, fs.constants.X_OK)
    return fs.statSync(path).isFile()
  } catch {
    return false
  }
}

export const nodeProcesses = (): ProcessesService => {
  const starting = lazy(async () => (await import("../layers/node/processes/spawn.js")).makeStart())
  return {
    start: (launch) => Effect.flatMap(starting, (start) => start(launch)),
    isInstalled: (program, environment) =>
      Effect.sync(() =>
        (environment.PATH ?? environment.Path ?? "")
          .split(delimiter)
          .some((folder) => isProgram(join(folder, process.platform === "win32" ? `${program}.exe` : program))),
      ),
  }
}

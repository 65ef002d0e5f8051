/** Running the `$(…)` of a template. */

import * as fs from "node:fs"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { InternalError } from "../core/diagnostics/errors.js"
import { concatBytes, toLatin1 } from "../core/text/bytes.js"
import { TEXT_LIMIT } from "../core/text/file.js"
import { awaiting, type Chunks, readAtMost } from "../layers/host/chunks.js"
import type { ProcessesService } from "./Processes.js"
import type { Environment } from "./Variables.js"

/** How an executable ended. */
export interface Executed {
  readonly exitCode: number
  readonly stdout: Uint8Array
  readonly stderr: Uint8Array
}

/** Runs executables. */
export interface ExecutablesService {
  /** A failure becomes a fatal on the executable's line. */
  readonly run: (
    argv: ReadonlyArray<string>,
    environment: Environment,
    cwd?: string,
  ) => Effect.Effect<Executed, InternalError>
}

/** What runs each `$(…)`. */
export class Executables extends Context.Tag("ain-effect/Executables")<Executables, ExecutablesService>() {
  /** Makes every `$(…)` a fatal, for templates that one does not trust. */
  static get layerForbidden(): Layer.Layer<Executables> {
    return Layer.succeed(Executables, {
      run: () => Effect.fail(new InternalError({ reason: "Process", detail: "executables are forbidden here" })),
    })
  }
}

const STDERR_KEPT = 64 * 1024

/**
 * Keeps the start of stderr for a fatal. Some programs, fzf before 0.53 among them, draw their screen there.
 * So once one sets a terminal mode, its stderr goes to the terminal.
 */
const readStderr = async (stderr: Chunks): Promise<Uint8Array> => {
  let kept: Uint8Array = new Uint8Array()
  let terminal: number | undefined
  try {
    for await (const chunk of stderr) {
      if (terminal === undefined && /\u{1b}\[(\?\d|6n)/u.test(toLatin1(chunk.subarray(0, 4096)))) {
        terminal = (await import("../layers/node/processes/spawn.js")).openTerminal()
      }
      if (terminal !== undefined) fs.writeFileSync(terminal, chunk)
      else if (kept.length < STDERR_KEPT) kept = concatBytes([kept, chunk])
    }
    return kept
  } finally {
    if (terminal !== undefined) fs.closeSync(terminal)
  }
}

export const processExecutables = (processes: ProcessesService): ExecutablesService => ({
  run: (argv, environment, cwd) =>
    Effect.scoped(
      Effect.flatMap(processes.start({ argv, environment, cwd, output: "pipes" }), (child) =>
        awaiting(async () => {
          const limited = async (): Promise<Uint8Array> => {
            const bytes = await readAtMost(child.stdout, TEXT_LIMIT)
            if (bytes === undefined)
              throw new InternalError({ reason: "Process", detail: "it printed more than 64 MiB" })
            return bytes
          }
          const [stdout, stderr, exitCode] = await Promise.all([limited(), readStderr(child.stderr), child.exitCode])
          return { exitCode, stdout, stderr }
        }),
      ),
    ),
})

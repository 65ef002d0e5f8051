/** The type and the helpers that the command handlers share. */
import * as Effect from "effect/Effect"
import type { Failure, InternalError } from "../core/diagnostics/errors.js"
import type { Findings } from "../core/diagnostics/finding.js"
import { renderFindings } from "../core/diagnostics/render.js"
import type { Capability } from "../layers/capabilities.js"
import { writeText } from "../services/streams.js"
import { Terminal } from "./terminal.js"

/** A command's work, whose result is the exit code. */
export type CommandEffect = Effect.Effect<number, Failure, Capability | Terminal>

export const writeStdout = (text: string): Effect.Effect<void, InternalError, Terminal> =>
  Effect.flatMap(Terminal, ({ stdout }) => writeText(stdout, text))

export const showFindings = (findings: Findings): Effect.Effect<void, InternalError, Terminal> =>
  Effect.gen(function* () {
    if (findings.length === 0) return
    const terminal = yield* Terminal
    yield* writeText(terminal.stderr, `${renderFindings(findings, yield* terminal.colors("stderr"))}\n`)
  })

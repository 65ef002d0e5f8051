/** Runs the command line, and turns each kind of failure into text and an exit code. */

import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { causeOf, type Failure } from "../core/diagnostics/errors.js"
import { renderFindings } from "../core/diagnostics/render.js"
import { printable } from "../core/text/display.js"
import { commandCapabilities } from "../layers/command.js"
import { runCall } from "./call.js"
import type { CommandEffect } from "./handler.js"
import { parseShortcut } from "./shortcut.js"
import { Terminal, type TerminalService } from "./terminal.js"

export const defectMessage = (cause: string): string => `ain itself failed, which is a bug: ${cause}`

const reportFailure = (cause: Cause.Cause<Failure>, terminal: TerminalService): Effect.Effect<number> =>
  Effect.gen(function* () {
    const colors = yield* terminal.colors("stderr")
    const failure = Option.getOrUndefined(Cause.failureOption(cause))
    if (failure?._tag === "Fatal") {
      terminal.writeNow("stderr", renderFindings(failure.findings, colors))
      return terminal.errorCode ?? 1
    }
    const detail = failure?.detail ?? defectMessage(causeOf(Cause.squash(cause)))
    terminal.writeNow("stderr", `${colors.red("Error:")} ${printable(detail)}\n`)
    return terminal.errorCode ?? failure?.exitCode ?? 1
  })

/** A line of only names and `--vars` has nothing to parse, so it skips loading the command tree. */
const dispatch = (args: ReadonlyArray<string>): CommandEffect => {
  const plain = parseShortcut(args)
  if (plain) return runCall(plain)
  return Effect.flatMap(
    Effect.promise(() => import("./tree.js")),
    ({ runTree }) => runTree(args),
  )
}

/** Gives the exit code. Nothing here exports spans, so none are made. */
export const main = (args: ReadonlyArray<string>, terminal: TerminalService): Effect.Effect<number> =>
  commandCapabilities.pipe(
    Effect.flatMap((services) => Effect.provide(dispatch(args), Context.add(services, Terminal, terminal))),
    Effect.scoped,
    Effect.catchAllCause((cause) => reportFailure(cause, terminal)),
    Effect.withTracerEnabled(false),
  )

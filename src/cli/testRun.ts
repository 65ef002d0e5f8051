/** Runs flows, shows how they go, and writes the reports. */

import { resolve } from "node:path"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import { usageError } from "../core/diagnostics/errors.js"
import { renderFindings } from "../core/diagnostics/render.js"
import { renderCoverage } from "../core/report/coverage.js"
import { renderFlow, renderSummary } from "../core/report/text.js"
import { plural, printable } from "../core/text/display.js"
import { makeTestRun, type TestInput, type TestProgress } from "../workflows/flow/test.js"
import { SIGNALS } from "./exit.js"
import type { Handling } from "./handling.js"
import { type ReportFiles, wantedReports, writeReports } from "./reports.js"
import { ERASE_LINE, isTerminal, Terminal, type TerminalService } from "./terminal.js"

const REDRAW_MS = 50
const EXPLAIN_WAIT_MS = 500

export interface TestArguments extends TestInput, ReportFiles {
  readonly coverage: boolean
}

/** The first signal interrupts the run, and its `finally` steps then start. This gives what ends at the second. */
const secondSignal = (terminal: TerminalService): Effect.Effect<Effect.Effect<void>, never, Scope.Scope> =>
  Effect.gen(function* () {
    const latch = yield* Effect.makeLatch()
    let timer: NodeJS.Timeout | undefined
    const explain = (): void =>
      terminal.put("stderr", "Running the finally steps. Press Ctrl-C again to give them up\n")
    const listener = (): void => {
      if (timer) latch.unsafeOpen()
      timer ??= setTimeout(explain, EXPLAIN_WAIT_MS)
    }
    for (const signal of SIGNALS) process.on(signal, listener)
    yield* Effect.addFinalizer(() =>
      Effect.sync(() => {
        clearTimeout(timer)
        for (const signal of SIGNALS) process.off(signal, listener)
      }),
    )
    return latch.await
  })

export const runTests = (args: TestArguments): Handling =>
  Effect.gen(function* () {
    const reports = wantedReports(args).map(([, path]) => resolve(path))
    if (new Set(reports).size < reports.length) return yield* usageError("each report needs a file of its own")
    const terminal = yield* Terminal
    const [colors, errorColors] = [yield* terminal.colors("stdout"), yield* terminal.colors("stderr")]
    const showsProgress = isTerminal("stdout") && process.env.TERM !== "dumb"
    const status = (text: string): void => void (showsProgress && terminal.put("stdout", ERASE_LINE + text))
    let drawnAt = 0

    // Each flow is written in one piece when it ends, so that flows never interleave.
    const onProgress = ({ flows, flowsDone, stepsDone, ended }: TestProgress): void => {
      if (ended) {
        status("")
        if (ended.warnings.length > 0) terminal.put("stderr", `${renderFindings(ended.warnings, errorColors)}\n`)
        terminal.put("stdout", renderFlow(ended, colors, args.verbose))
      } else if (Date.now() - drawnAt < REDRAW_MS) return
      drawnAt = Date.now()
      status(colors.dim(`Running: ${flowsDone} of ${plural(flows, "flow")} done, ${plural(stepsDone, "step")}`))
    }
    // Asking for coverage where there is no description is a mistake, which a minimum of 0 makes known.
    const minCoverage = args.minCoverage ?? (args.coverage ? 0 : undefined)
    const input = { ...args, minCoverage, details: args.html !== undefined, onProgress }
    const { run, report } = makeTestRun(input, yield* secondSignal(terminal))

    return yield* Effect.uninterruptibleMask((restore) =>
      Effect.gen(function* () {
        const exit = yield* Effect.exit(restore(run))
        status("")
        if (Exit.isFailure(exit) && !Cause.isInterruptedOnly(exit.cause)) return yield* Effect.failCause(exit.cause)
        const whole = report()
        terminal.put("stdout", renderSummary(whole, colors))
        if (whole.coverage?.minimum !== undefined) terminal.put("stdout", renderCoverage(whole.coverage, colors))
        // An interrupted command ends without a word, so this error is told here.
        yield* Effect.tapError(writeReports(whole, args), ({ detail }) =>
          Effect.sync(() => Exit.isFailure(exit) && terminal.put("stderr", `Error: ${printable(detail)}\n`)),
        )
        return whole.passed ? 0 : 1
      }),
    )
  }).pipe(Effect.scoped)

/** Runs flows, shows their progress, and writes the reports. */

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
import { makeTestRun, type RunningStep, type TestInput, type TestProgress } from "../workflows/flow/test.js"
import { SIGNALS } from "./exit.js"
import type { FailedFlowsArguments } from "./failedFlows.js"
import { pathsToTest, reportFailedFlows } from "./failedFlows.js"
import type { CommandEffect } from "./handler.js"
import { type ReportFiles, requestedReports, writeReports } from "./reports.js"
import { ERASE_LINE, isTerminal, Terminal, type TerminalService } from "./terminal.js"

const REDRAW_MS = 50
const WAITING_MS = 1000
const EXPLAIN_WAIT_MS = 500

interface TestArguments extends TestInput, ReportFiles, FailedFlowsArguments {
  readonly coverage: boolean
}

/**
 * The first signal interrupts the run and starts its `finally` steps.
 * The returned Effect completes at the second signal.
 */
const secondSignal = (terminal: TerminalService): Effect.Effect<Effect.Effect<void>, never, Scope.Scope> =>
  Effect.gen(function* () {
    const latch = yield* Effect.makeLatch()
    let timer: NodeJS.Timeout | undefined
    const explain = (): void =>
      terminal.writeNow("stderr", "Running the finally steps. Press Ctrl-C again to give them up\n")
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

const waitingText = ({ file, line, text, note, elapsedMs }: RunningStep): string =>
  `Waiting ${Math.floor(elapsedMs / 1000)} s for ${file}:${line}${note ? ` (${note})` : ""}: ${text}`

/** A line that wraps cannot be erased, and a character outside ASCII may take two columns. */
const fitToLine = (text: string): string => {
  let columns = (process.stdout.columns || 80) - 1
  const fits = (char: string): boolean => {
    columns -= char > "~" ? 2 : 1
    return columns >= 0
  }
  return [...printable(text).replace(/\s/g, " ")].filter(fits).join("")
}

export const runTests = (args: TestArguments): CommandEffect =>
  Effect.gen(function* () {
    const reports = requestedReports(args).map(([, path]) => resolve(path))
    if (new Set(reports).size < reports.length) return yield* usageError("each report needs a file of its own")
    const terminal = yield* Terminal
    const [colors, errorColors] = [yield* terminal.colors("stdout"), yield* terminal.colors("stderr")]
    const showsProgress = isTerminal("stdout") && process.env.TERM !== "dumb"
    const status = (text: string): void => void (showsProgress && terminal.writeNow("stdout", ERASE_LINE + text))
    let drawnAt = 0
    let progress: TestProgress = { flows: 0, flowsDone: 0, stepsDone: 0 }

    // Each flow is written in one piece when it ends, so that flows never interleave.
    const onProgress = (latest: TestProgress): void => {
      progress = latest
      const { ended } = latest
      if (ended) {
        status("")
        if (ended.warnings.length > 0) terminal.writeNow("stderr", `${renderFindings(ended.warnings, errorColors)}\n`)
        terminal.writeNow("stdout", renderFlow(ended, colors, args.verbose))
      }
      if (ended || Date.now() - drawnAt >= REDRAW_MS) draw()
    }
    const draw = (): void => {
      drawnAt = Date.now()
      if (!showsProgress || progress.flows === 0) return
      const { flows, flowsDone, stepsDone } = progress
      const counts = `Running: ${flowsDone} of ${plural(flows, "flow")} done, ${plural(stepsDone, "step")}`
      const slowest = runningSteps().find(({ elapsedMs }) => elapsedMs >= WAITING_MS)
      status(colors.dim(fitToLine(slowest ? `${waitingText(slowest)}. ${counts}` : counts)))
    }
    // `--coverage` implies a minimum of 0, so that a run with no OpenAPI description is reported as a mistake.
    const minCoverage = args.minCoverage ?? (args.coverage ? 0 : undefined)
    const paths = yield* pathsToTest(args)
    const input = { ...args, paths, minCoverage, details: args.html !== undefined, onProgress }
    const { run, report, runningSteps } = makeTestRun(input, yield* Effect.clock, yield* secondSignal(terminal))

    return yield* Effect.uninterruptibleMask((restore) =>
      Effect.gen(function* () {
        const redrawing = setInterval(draw, WAITING_MS / 4).unref()
        const exit = yield* Effect.exit(restore(run))
        clearInterval(redrawing)
        status("")
        if (Exit.isFailure(exit) && !Cause.isInterruptedOnly(exit.cause)) return yield* Effect.failCause(exit.cause)
        const finalReport = report()
        terminal.writeNow("stdout", renderSummary(finalReport, colors))
        if (finalReport.coverage?.minimum !== undefined)
          terminal.writeNow("stdout", renderCoverage(finalReport.coverage, colors))
        yield* reportFailedFlows(finalReport, args)
        // An interrupted command exits without printing its error, so the error is printed here.
        yield* Effect.tapError(writeReports(finalReport, args), ({ detail }) =>
          Effect.sync(() => Exit.isFailure(exit) && terminal.writeNow("stderr", `Error: ${printable(detail)}\n`)),
        )
        return finalReport.passed ? 0 : 1
      }),
    )
  }).pipe(Effect.scoped)

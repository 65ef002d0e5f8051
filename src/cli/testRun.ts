/** Runs flows, shows how they go, and writes the reports. */
import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import { renderFindings } from "../core/diagnostics/render.js"
import { renderJson } from "../core/report/json.js"
import { renderJUnit } from "../core/report/junit.js"
import { renderFlow, renderSummary } from "../core/report/text.js"
import { plural } from "../core/text/display.js"
import { OutputFiles } from "../services/OutputFiles.js"
import { say } from "../services/streams.js"
import { type TestInput, type TestProgress, test } from "../workflows/flow/test.js"
import type { Handling } from "./handling.js"
import { ERASE_LINE, isTerminal, Terminal } from "./terminal.js"

const REDRAW_MS = 50

export interface TestArguments extends TestInput {
  readonly junit: string | undefined
  readonly json: string | undefined
}

const writeReport = (path: string, content: string): Effect.Effect<void, InternalError, OutputFiles> =>
  OutputFiles.pipe(
    Effect.flatMap((files) => files.open(path, { createsFolders: true })),
    Effect.flatMap((write) => say(write, content)),
    Effect.scoped,
  )

export const runTests = ({ junit, json, ...input }: TestArguments): Handling =>
  Effect.gen(function* () {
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
        terminal.put("stdout", renderFlow(ended, colors, input.verbose))
      } else if (Date.now() - drawnAt < REDRAW_MS) return
      drawnAt = Date.now()
      status(colors.dim(`Running: ${flowsDone} of ${plural(flows, "flow")} done, ${plural(stepsDone, "step")}`))
    }
    const report = yield* Effect.ensuring(
      test({ ...input, onProgress }),
      Effect.sync(() => status("")),
    )

    yield* say(terminal.stdout, renderSummary(report, colors))
    if (junit !== undefined) yield* writeReport(junit, renderJUnit(report))
    if (json !== undefined) yield* writeReport(json, renderJson(report))
    return report.passed ? 0 : 1
  })

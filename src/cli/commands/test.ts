/** `ain test`. */

import * as fs from "node:fs"
import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import { type Failure, fileError, type InternalError, usageError } from "../../core/diagnostics/errors.js"
import { renderFindings } from "../../core/diagnostics/render.js"
import { renderJson } from "../../core/report/json.js"
import { renderJUnit } from "../../core/report/junit.js"
import { renderFlow, renderSummary } from "../../core/report/text.js"
import { toBytes } from "../../core/text/bytes.js"
import { plural } from "../../core/text/display.js"
import type { AinService } from "../../workflows/Ain.js"
import type { TestProgress } from "../../workflows/flow/test.js"
import type { FlagsOf, subcommands } from "../commands.js"
import { backendInput, type Parsed, variablesInput } from "../parse.js"
import { isTerminal, type Terminal } from "../terminal.js"

const ERASE_LINE = "\r\x1b[K"
const REDRAW_MS = 50

const writeReport = (path: string, content: string): Effect.Effect<void, InternalError> =>
  Effect.try({
    try: () => {
      fs.mkdirSync(dirname(path), { recursive: true })
      fs.writeFileSync(path, content)
    },
    catch: fileError("write the report", path),
  })

export const runTest = (
  { flags, operands }: Parsed<FlagsOf<typeof subcommands.test>>,
  ain: AinService,
  terminal: Terminal,
): Effect.Effect<number, Failure> =>
  Effect.gen(function* () {
    if (flags.jobs !== undefined && !/^[1-9]\d*$/.test(flags.jobs))
      return yield* usageError("--jobs needs a whole number above 0")
    // `ain test --json *.flow` would write over the first flow.
    const mistaken = [flags.junit, flags.json].find((path) => /\.(flow|ain)$/.test(path ?? ""))
    if (mistaken)
      return yield* usageError(`--junit and --json take the name of a report to write, and ${mistaken} is not one`)
    const input = { ...(yield* variablesInput(flags)), backend: yield* backendInput(flags.backend), paths: operands }
    const [colors, errorColors] = [yield* terminal.colors("stdout"), yield* terminal.colors("stderr")]
    const showsProgress = isTerminal("stdout") && process.env.TERM !== "dumb"
    const status = (text: string): void => void (showsProgress && terminal.stdout(toBytes(ERASE_LINE + text)))
    let drawnAt = 0

    // Each flow is written in one piece when it ends, so that flows never interleave.
    const onProgress = ({ flows, flowsDone, stepsDone, ended }: TestProgress): void => {
      if (ended) {
        status("")
        if (ended.warnings.length > 0) terminal.stderr(toBytes(`${renderFindings(ended.warnings, errorColors)}\n`))
        terminal.stdout(toBytes(renderFlow(ended, colors)))
      } else if (Date.now() - drawnAt < REDRAW_MS) return
      drawnAt = Date.now()
      status(colors.dim(`Running: ${flowsDone} of ${plural(flows, "flow")} done, ${plural(stepsDone, "step")}`))
    }
    const running = ain.test({ ...input, jobs: flags.jobs === undefined ? undefined : Number(flags.jobs), onProgress })
    const report = yield* Effect.ensuring(
      running,
      Effect.sync(() => status("")),
    )

    yield* terminal.say("stdout", renderSummary(report, colors))
    if (flags.junit !== undefined) yield* writeReport(flags.junit, renderJUnit(report))
    if (flags.json !== undefined) yield* writeReport(flags.json, renderJson(report))
    return report.passed ? 0 : 1
  })

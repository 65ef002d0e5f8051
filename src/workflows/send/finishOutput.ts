/** Prints what follows the body of a call, and works out its exit code. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { OutputOptions } from "../../core/backends/adapter.js"
import type { Call } from "../../core/call/call.js"
import type { CallResult } from "../../core/call/response.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import type { Exchange, TransferResult } from "../../core/http/response.js"
import { printable } from "../../core/text/display.js"
import { type Output, writeText } from "../../services/streams.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { timeoutText } from "../timeout.js"
import type { DisplayOptions } from "./displayOptions.js"
import type { RunResult } from "./result.js"
import { selectFrom } from "./select.js"
import { showTrailingOutput } from "./show.js"
import type { MessagePrinter } from "./showMessages.js"

const HTTP_ERROR = 22

export interface OutputContext {
  readonly call: Call
  readonly outputOptions: OutputOptions
  readonly display: DisplayOptions
  readonly output: Output
  /** Set if the body was printed message by message. */
  readonly printer?: MessagePrinter | undefined
}

/** The exit code that the flags, the options or the backend give to the response's status. */
const exitCodeForStatus = (
  { exchange, verdict }: CallResult,
  { exitCode }: TransferResult,
  { outputOptions, display }: OutputContext,
): number => {
  const { status } = exchange
  if (display.fail) return status >= 400 ? HTTP_ERROR : 0
  // A status that the template asserts is no failure, whatever the backend makes of it.
  if (verdict.isStatusAsserted) return 0
  // wget fails on every error status by default, which must not stop `--get` or `--select` from printing a value.
  if (outputOptions.fail === undefined && (display.get ?? display.select) !== undefined) return 0
  return exitCode ?? (outputOptions.fail !== undefined && status >= 400 ? HTTP_ERROR : 0)
}

/** A backend reports a failing status itself, if its stderr is shown. With `--fail`, only the exit code reports it. */
const needsStatusMessage = ({ exitCode }: TransferResult, { outputOptions, display }: OutputContext): boolean =>
  (exitCode === undefined || display.get !== undefined) && !display.fail && !outputOptions.silent

const retryFailureMessage = ({ retry, timeout }: Call, { attempt = 1, status }: Exchange): string => {
  const why =
    attempt > retry.times ? `gave up after ${attempt} tries` : `the tries ${timeoutText(timeout?.limitMs ?? 0)}`
  return `${why}. The last status was ${status}`
}

/** Prints the value of `--get` or `--select`. Returns an error message if `--select` cannot print one. */
const printValue = (
  result: CallResult,
  hasFailed: boolean,
  { display, output, printer }: OutputContext,
): Effect.Effect<string | undefined, InternalError, Toolbox> =>
  Effect.gen(function* () {
    if (display.get !== undefined && !hasFailed)
      yield* writeText(output.stdout, `${result.verdict.captures[display.get] ?? ""}\n`)
    if (printer) return yield* printer.end
    if (display.select === undefined) return undefined
    const tools = yield* loadTools(["jsonPath"])
    const text = selectFrom(result.exchange, display.select, tools("jsonPath"))
    return Either.isLeft(text) ? text.left : yield* Effect.as(writeText(output.stdout, text.right), undefined)
  })

export const finishOutput = (
  result: CallResult,
  context: OutputContext,
): Effect.Effect<RunResult, InternalError, Toolbox> =>
  Effect.gen(function* () {
    const { call, display, output } = context
    const { exchange, verdict } = result
    const transfer = exchange.transferResult?.() ?? {}
    const code = exitCodeForStatus(result, transfer, context)
    const hasGivenUp = call.retry.times > 0 && !verdict.passed
    const exitCode = verdict.misses.length > 0 || hasGivenUp ? 1 : code
    if ((display.get ?? display.select) === undefined) yield* showTrailingOutput(transfer, output)
    const selectionError = yield* printValue(result, exitCode !== 0, context)
    const problems = [
      selectionError,
      code !== 0 && needsStatusMessage(transfer, context) && `the server answered with status ${exchange.status}`,
      hasGivenUp && retryFailureMessage(call, exchange),
    ].filter((problem) => typeof problem === "string")
    yield* writeText(output.stderr, problems.map((problem) => `Error: ${printable(problem)}\n`).join(""))
    return { exitCode: exitCode || (selectionError ? 1 : 0), misses: verdict.misses, warnings: verdict.warnings }
  })

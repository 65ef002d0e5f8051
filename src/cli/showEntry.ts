/** `ain last`: prints a recorded call again, as the call itself would have. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type * as Scope from "effect/Scope"
import type { OutputFlags } from "../core/backends/outputFlags.js"
import { type InternalError, usageError } from "../core/diagnostics/errors.js"
import { formatHead } from "../core/http/head.js"
import type { Exchange } from "../core/http/response.js"
import { renderHops } from "../core/report/hops.js"
import { statusLineOf } from "../core/report/statusLine.js"
import { printable } from "../core/text/display.js"
import { withHistoryFolder } from "../layers/node/historyFolder.js"
import { OutputFiles } from "../services/OutputFiles.js"
import { writeText } from "../services/streams.js"
import { loadTools, type Toolbox } from "../services/Toolbox.js"
import { bodyProblem } from "../workflows/history/entry.js"
import { exchangeOf, readHistoryEntry } from "../workflows/history/read.js"
import { selectFrom } from "../workflows/send/select.js"
import { responseWriter } from "./displayCall.js"
import type { CommandEffect } from "./handler.js"
import { checkSaving, saveCall } from "./saveCall.js"
import { makeScreen, type Screen } from "./screen.js"
import { Terminal } from "./terminal.js"

const writeResponse = (
  exchange: Exchange,
  { include, select, output }: OutputFlags,
  screen: Screen,
): Effect.Effect<void, InternalError, Toolbox | OutputFiles | Terminal | Scope.Scope> =>
  Effect.gen(function* () {
    const stdout = yield* responseWriter(screen, { select, include })
    if (include) yield* writeText(stdout, formatHead(exchange))
    if (select !== undefined) {
      const found = selectFrom(exchange, select, (yield* loadTools(["jsonPath"]))("jsonPath"))
      return yield* writeText(stdout, yield* Either.mapLeft(found, usageError))
    }
    const body = Either.getOrElse(exchange.content(), () => exchange.body)
    if (output === undefined) return yield* stdout(body)
    const file = yield* (yield* OutputFiles).openAtomic(output)
    yield* Effect.zipRight(file.write(body), file.commit)
  })

export const showEntry = (number: number, args: OutputFlags & { readonly save: string | undefined }): CommandEffect =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    const entry = yield* withHistoryFolder(readHistoryEntry(number, {}))
    if (args.save !== undefined) yield* checkSaving(args.save, entry.recipe)
    const colors = yield* terminal.colors("stderr")
    const screen = yield* makeScreen(terminal, colors)
    if (args.verbose) yield* screen.note(renderHops(entry.hops, colors))
    const exchange = yield* exchangeOf(entry)
    yield* Effect.scoped(writeResponse(exchange, args, screen))
    const summary = { head: exchange, durationMs: exchange.durationMs, size: entry.response?.size ?? 0 }
    if (terminal.isPrettyOn("stdout")) yield* screen.note(statusLineOf(summary, colors, entry.profile))
    if (args.save !== undefined) yield* saveCall(entry, args.save)
    const problem = bodyProblem(entry)
    if (problem === undefined) return 0
    yield* screen.note(`${colors.red("Error:")} the body is not whole: ${printable(problem)}\n`)
    return 1
  }).pipe(Effect.scoped)

/** Keeps ain's own lines apart from a body, and draws a transfer's progress between them. */

import * as fs from "node:fs"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { InternalError } from "../core/diagnostics/errors.js"
import type { Colors } from "../core/diagnostics/render.js"
import { progressText, type TransferProgress } from "../core/report/progress.js"
import { type Output, type Writer, writeText } from "../services/streams.js"
import { ERASE_LINE, type TerminalService } from "./terminal.js"

const PROGRESS_AFTER_MS = 1000
const REDRAW_MS = 200

const NEWLINE = 10

export interface Screen extends Output {
  /** Writes to stderr, at the start of a line. */
  readonly note: (text: string) => Effect.Effect<void, InternalError>
  /** This callback is absent unless stderr is a terminal. */
  readonly onTransfer: ((transfer: TransferProgress) => void) | undefined
}

const outputsShareFile = (): boolean => {
  const [out, error] = [fs.fstatSync(1), fs.fstatSync(2)]
  return out.dev === error.dev && out.ino === error.ino
}

export const makeScreen = (terminal: TerminalService, colors: Colors): Effect.Effect<Screen, never, Scope.Scope> => {
  let isLineOpen = false
  let isProgressDrawn = false
  let current: { readonly transfer: TransferProgress; readonly started: number } | undefined
  let timer: NodeJS.Timeout | undefined

  const erase = (): void => {
    if (isProgressDrawn) terminal.writeNow("stderr", ERASE_LINE)
    isProgressDrawn = false
  }
  const draw = (): void => {
    const elapsedMs = performance.now() - (current?.started ?? 0)
    if (current === undefined || elapsedMs < PROGRESS_AFTER_MS || isLineOpen) return
    terminal.writeNow("stderr", ERASE_LINE + colors.dim(progressText(current.transfer, elapsedMs)))
    isProgressDrawn = true
  }
  const onTransfer = (transfer: TransferProgress): void => {
    const isSame = current?.transfer.isUpload === transfer.isUpload && current.transfer.done <= transfer.done
    current = { transfer, started: isSame && current ? current.started : performance.now() }
    // A timer redraws the progress, so that a stalled transfer is visible.
    timer ??= setInterval(draw, REDRAW_MS)
    if (!transfer.isUpload || transfer.done !== transfer.total) return
    current = undefined
    erase()
  }
  const tracked =
    (write: Writer): Writer =>
    (chunk) =>
      Effect.suspend(() => {
        erase()
        if (chunk.length > 0) isLineOpen = chunk.at(-1) !== NEWLINE
        return write(chunk)
      })

  const stderr = tracked(terminal.stderr)
  const screen: Screen = {
    stdout: outputsShareFile() ? tracked(terminal.stdout) : terminal.stdout,
    stderr,
    note: (text) => Effect.suspend(() => writeText(stderr, isLineOpen ? `\n${text}` : text)),
    onTransfer: terminal.isPrettyOn("stderr") && process.env.TERM !== "dumb" ? onTransfer : undefined,
  }
  const stop = Effect.sync(() => {
    clearInterval(timer)
    erase()
  })
  return Effect.as(
    Effect.addFinalizer(() => stop),
    screen,
  )
}

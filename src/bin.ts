/**
 * The only place that starts the runtime and sets the exit code.
 * The platform's `runMain` is not used: it exits 0 on a signal, and ignores SIGHUP.
 */
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Runtime from "effect/Runtime"
import * as RuntimeFlags from "effect/RuntimeFlags"
import { main } from "./cli/main.js"
import { isClosedPipe, makeTerminal } from "./cli/terminal.js"
import { causeOf } from "./core/diagnostics/errors.js"
import { toBytes } from "./core/text/bytes.js"
import { atMost } from "./layers/host/chunks.js"

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 }
const SIGPIPE = 13
const LAST_FLUSH_MS = 200

/** `beforeExit` lets the launcher save its code caches. */
export const start = (beforeExit: (exitCode: number) => void): void => {
  let forcedCode: number | undefined
  let hurry = (): void => {}
  const hurried = new Promise<void>((resolve) => {
    hurry = resolve
  })
  const stop = (code: number): void => {
    forcedCode ??= code
    hurry()
    Effect.runFork(fiber.interruptAsFork(fiber.id()))
  }
  const terminal = makeTerminal((cause) => {
    if (isClosedPipe(cause)) return stop(128 + SIGPIPE)
    if (forcedCode === undefined) terminal.stderr(toBytes(`Error: cannot write the output: ${causeOf(cause)}\n`))
    stop(1)
  })
  for (const [signal, number] of Object.entries(SIGNALS)) process.on(signal, () => stop(128 + number))

  // Node builds stderr when the first socket closes. Better now, while the call is waited for.
  setImmediate(() => process.stderr)

  // Nothing reads the runtime's metrics, and setting them up shows in start-up time.
  const runtime = Runtime.disableRuntimeFlag(Runtime.defaultRuntime, RuntimeFlags.RuntimeMetrics)
  const fiber = Runtime.runFork(runtime, main(process.argv.slice(2), terminal))
  fiber.addObserver(async (exit) => {
    // After a signal, a reader that has stalled must not keep ain alive.
    await Promise.race([terminal.flushed(), hurried.then(() => atMost(LAST_FLUSH_MS, terminal.flushed()))])
    const code = forcedCode ?? (Exit.isSuccess(exit) ? exit.value : 1)
    if (forcedCode === undefined) beforeExit(code)
    process.exit(code)
  })
}

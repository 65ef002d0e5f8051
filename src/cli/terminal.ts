/** The process's own output streams. */
import * as fs from "node:fs"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { codeOf } from "../core/diagnostics/errors.js"
import { type Colors, noColors } from "../core/diagnostics/render.js"
import { toBytes } from "../core/text/bytes.js"
import type { Output, Writer } from "../services/streams.js"

type StreamName = keyof Output

const FD = { stdin: 0, stdout: 1, stderr: 2 }

/**
 * `fstat` is tried first, because reading `isTTY` creates the whole stream,
 * which a quick call into a pipe does not need.
 */
export const isTerminal = (name: keyof typeof FD): boolean =>
  fs.fstatSync(FD[name]).isCharacterDevice() && process[name].isTTY === true

/** Any pipe has room for this many bytes, so writing them will not block while a signal waits. */
const DIRECT_BYTES = 4096

/** Returns how many bytes were written. The caller writes the rest to the stream, which reports any error. */
const writeDirectly = (name: StreamName, bytes: Uint8Array): number => {
  try {
    // A Windows console needs the stream to translate UTF-8.
    return process.platform === "win32" ? 0 : fs.writeSync(FD[name], bytes)
  } catch {
    return 0
  }
}

export interface TerminalService extends Output {
  /** Writes without waiting, for a caller outside an Effect. */
  readonly writeNow: (name: StreamName, text: string) => void
  /** Returns the colours for a stream, which are plain unless it is a terminal and colour is allowed. */
  readonly colors: (name: StreamName) => Effect.Effect<Colors>
  /** `--no-pretty` sets this to false. */
  isPretty: boolean
  /** Whether ain formats what it writes to a stream: the stream is a terminal, and `--no-pretty` was not given. */
  readonly isPrettyOn: (name: StreamName) => boolean
  /** The process exits with this code if the command runs to completion. */
  exitCode: number
  /** If set, the process exits with this code after any error. */
  errorCode?: number
  /** Resolves when all the output has left the process. */
  readonly flushed: () => Promise<unknown>
}

export class Terminal extends Context.Tag("ain-effect/cli/Terminal")<Terminal, TerminalService>() {}

/** `onBroken` is called when a write to stdout fails, as after `| head -1` or on a full disk. */
export const makeTerminal = (onBroken: (cause: unknown) => void): TerminalService => {
  const pending: Record<StreamName, Promise<void>> = { stdout: Promise.resolve(), stderr: Promise.resolve() }
  const sink = (name: StreamName): ((chunk: Uint8Array) => Promise<void> | undefined) => {
    let stream: NodeJS.WriteStream | undefined
    let written = 0
    return (whole) => {
      written += whole.length
      const chunk = written <= DIRECT_BYTES && stream === undefined ? whole.subarray(writeDirectly(name, whole)) : whole
      if (chunk.length === 0) return undefined
      pending[name] = new Promise((done) => {
        // The write's callback gets the same error.
        stream ??= process[name].on("error", () => {})
        stream.write(chunk, (error) => {
          if (error && name === "stdout") onBroken(error)
          done()
        })
      })
      return pending[name]
    }
  }
  const sinks = { stdout: sink("stdout"), stderr: sink("stderr") }
  const writer =
    (name: StreamName): Writer =>
    (chunk) =>
      Effect.suspend(() => {
        const written = sinks[name](chunk)
        return written ? Effect.promise(() => written) : Effect.void
      })
  const terminal: TerminalService = {
    stdout: writer("stdout"),
    stderr: writer("stderr"),
    writeNow: (name, text) => void sinks[name](toBytes(text)),
    isPretty: true,
    isPrettyOn: (name) => terminal.isPretty && isTerminal(name),
    exitCode: 0,
    colors: (name) =>
      !process.env.NO_COLOR && process.env.TERM !== "dumb" && terminal.isPrettyOn(name)
        ? Effect.promise(async () => (await import("picocolors")).default.createColors(true))
        : Effect.succeed(noColors),
    flushed: () => Promise.all([pending.stdout, pending.stderr]),
  }
  return terminal
}

export const isClosedPipe = (cause: unknown): boolean => /^(EPIPE|ECONNRESET|ERR_STREAM_DESTROYED)$/.test(codeOf(cause))

export const ERASE_LINE = "\r\x1b[K"

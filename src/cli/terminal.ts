/** The process's own output streams. */
import * as fs from "node:fs"
import * as Effect from "effect/Effect"
import { codeOf } from "../core/diagnostics/errors.js"
import { type Colors, noColors } from "../core/diagnostics/render.js"
import { toBytes } from "../core/text/bytes.js"
import type { Output, Sink } from "../layers/host/chunks.js"

type StreamName = keyof Output

const FD = { stdout: 1, stderr: 2 }

const streamOf = (name: StreamName): NodeJS.WriteStream => process[name]

/** Asking Node builds the whole stream, which a quick call into a pipe can do without. */
export const isTerminal = (name: StreamName): boolean =>
  fs.fstatSync(FD[name]).isCharacterDevice() && streamOf(name).isTTY === true

/** Any pipe has room for this much, so writing it will not block while a signal waits. */
const DIRECT_BYTES = 4096

/** Gives how many bytes went. The stream takes the rest, and meets any error again. */
const writeDirectly = (name: StreamName, bytes: Uint8Array): number => {
  try {
    // A Windows console needs the stream to translate UTF-8.
    return process.platform === "win32" ? 0 : fs.writeSync(FD[name], bytes)
  } catch {
    return 0
  }
}

export interface Terminal extends Output {
  readonly say: (name: StreamName, text: string) => Effect.Effect<void>
  /** Colours for a stream, if it is a terminal that may have them. */
  readonly colors: (name: StreamName) => Effect.Effect<Colors>
  /** `--no-pretty` turns it off. */
  pretty: boolean
  /** Ends when all that was written has left the process. */
  readonly flushed: () => Promise<unknown>
}

/** `onBroken` is called when stdout takes no more, as after `| head -1` or on a full disk. */
export const makeTerminal = (onBroken: (cause: unknown) => void): Terminal => {
  const pending: Record<StreamName, Promise<void>> = { stdout: Promise.resolve(), stderr: Promise.resolve() }
  const sink = (name: StreamName): Sink => {
    let stream: NodeJS.WriteStream | undefined
    let written = 0
    return (whole) => {
      written += whole.length
      const chunk = written <= DIRECT_BYTES && stream === undefined ? whole.subarray(writeDirectly(name, whole)) : whole
      if (chunk.length === 0) return undefined
      pending[name] = new Promise((done) => {
        // The write's callback gets the same error.
        stream ??= streamOf(name).on("error", () => {})
        stream.write(chunk, (error) => {
          if (error && name === "stdout") onBroken(error)
          done()
        })
      })
      return pending[name]
    }
  }
  const terminal: Terminal = {
    stdout: sink("stdout"),
    stderr: sink("stderr"),
    pretty: true,
    say: (name, text) => (text === "" ? Effect.void : Effect.promise(async () => terminal[name](toBytes(text)))),
    colors: (name) =>
      terminal.pretty && !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(name)
        ? Effect.promise(async () => (await import("picocolors")).default.createColors(true))
        : Effect.succeed(noColors),
    flushed: () => Promise.all([pending.stdout, pending.stderr]),
  }
  return terminal
}

export const isClosedPipe = (cause: unknown): boolean => /^(EPIPE|ECONNRESET|ERR_STREAM_DESTROYED)$/.test(codeOf(cause))

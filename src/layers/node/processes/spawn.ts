/** Starts programs with `node:child_process`. Loaded on first use, since printing needs none of it. */

import { type ChildProcess, type StdioOptions, spawn } from "node:child_process"
import * as fs from "node:fs"
import type { Readable } from "node:stream"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import { causeOf, codeOf, InternalError } from "../../../core/diagnostics/errors.js"
import type { Child, Launch } from "../../../services/Processes.js"
import { tempFolder } from "../../../services/TempFiles.js"
import { type Chunks, chunksOf, untilAllClosed } from "../../host/chunks.js"
import { type Pipe, pipeMaker } from "./pipes.js"
import { ANCESTRY, ancestryOf, endTree } from "./tree.js"

const GRACE_MS = 600
const DRAIN_MS = 100

interface Running extends Child {
  readonly stop: (failed: boolean) => Promise<void>
}

export const openTerminal = (): number | undefined => {
  try {
    return fs.openSync("/dev/tty", "r+")
  } catch {
    return undefined
  }
}

const exitCodeOf = async (child: ChildProcess): Promise<number> => {
  const code = await new Promise<number | null>((exited) => child.once("exit", exited))
  return code ?? 128 + (await import("node:os")).constants.signals[child.signalCode ?? "SIGKILL"]
}

/** A stream that is closed early just ends, since the exit code says why. */
const untilClosed = (stream: Readable | undefined): Chunks => (stream ? chunksOf(stream, () => undefined) : [])

const launch = async ({ argv, environment, output }: Launch, pipes: ReadonlyArray<Pipe>): Promise<Running> => {
  const [program = "", ...args] = argv
  const mark = `${process.pid}-${Math.random().toString(36).slice(2)}`
  const ancestry = [...ancestryOf(environment), mark]
  const terminal = output === "terminal" ? openTerminal() : undefined
  const stdio: StdioOptions =
    output === "terminal"
      ? [terminal ?? "ignore", terminal ?? 2, terminal ?? 2]
      : ["ignore", pipes[0]?.writer ?? "pipe", pipes[1]?.writer ?? "pipe"]
  let child: ChildProcess
  try {
    child = spawn(program, args, { stdio, env: { ...environment, [ANCESTRY]: ancestry.join(",") }, windowsHide: true })
    if (child.pid === undefined) throw await new Promise((failed) => child.once("error", failed))
  } catch (cause) {
    for (const pipe of pipes) pipe.reader.destroy()
    throw cause
  } finally {
    for (const fd of [terminal, ...pipes.map((pipe) => pipe.writer)]) if (fd !== undefined) fs.closeSync(fd)
  }

  const streams = [pipes[0]?.reader ?? child.stdout, pipes[1]?.reader ?? child.stderr].flatMap((one) => one ?? [])
  const stop = async (failed: boolean): Promise<void> => {
    const running = child.exitCode === null && child.signalCode === null
    const open = streams.filter((stream) => !stream.destroyed && !stream.readableEnded)
    // A child that ended well may leave a daemon, such as gpg-agent, on purpose.
    if (running || failed || open.length > 0 || child.signalCode !== null) {
      // A nested ain gets less time than the one above it, so that it has cleaned up before it is killed.
      await endTree(running ? child.pid : undefined, mark, GRACE_MS / ancestry.length)
      await untilAllClosed(DRAIN_MS, open)
    }
    for (const stream of streams) stream.destroy()
  }
  return { stdout: untilClosed(streams[0]), stderr: untilClosed(streams[1]), exitCode: exitCodeOf(child), stop }
}

export const makeStart = (): ((request: Launch) => Effect.Effect<Child, InternalError, Scope.Scope>) => {
  const takePipes = pipeMaker()
  return (request) => {
    const needsPipes = request.output === "pipes" && process.platform === "linux"
    const started = Effect.tryPromise({
      try: async () => launch(request, needsPipes ? await takePipes(tempFolder(request.environment.TMPDIR)) : []),
      // The arguments stay out of the message: they may hold secrets.
      catch: (cause) =>
        new InternalError({
          reason: "Process",
          detail: `cannot run ${request.argv[0]}: ${codeOf(cause) === "ENOENT" ? (request.ifMissing ?? "command not found") : causeOf(cause)}`,
        }),
    })
    return Effect.acquireRelease(started, (child, exit) => Effect.promise(() => child.stop(Exit.isFailure(exit))))
  }
}

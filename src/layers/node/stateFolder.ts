/** The command's store: private files under `$XDG_STATE_HOME`. Any failure of these files costs only a new login. */

import * as fs from "node:fs"
import { isAbsolute, join } from "node:path"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { codeOf, fileError, type InternalError } from "../../core/diagnostics/errors.js"
import { printable } from "../../core/text/display.js"
import type { NotifyingStore } from "../../services/Store.js"
import { removeQuietly } from "../files/fileSystem.js"
import { removeOnDisk, statOnDisk, syncFileSystem } from "../files/syncFileSystem.js"
import { makeLocks } from "../memory/locks.js"

export const stateFolder = (): string | undefined => {
  const { XDG_STATE_HOME = "", HOME, LOCALAPPDATA } = process.env
  const base = isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : (HOME && join(HOME, ".local/state")) || LOCALAPPDATA
  return base && join(base, "ain")
}

const POLL_MS = 25
/** A wait is announced after this many polls, which a token refresh seldom outlasts. */
const QUIET_POLLS = 40
const HEARTBEAT_MS = 1000
/** A lock that has not been touched for this long has lost its holder. */
const STALE_MS = 10_000

const isRunning = (pid: number): boolean => {
  try {
    return process.kill(pid, 0)
  } catch (cause) {
    return codeOf(cause) === "EPERM"
  }
}

const isStale = (path: string): boolean => {
  const lock = fs.lstatSync(path, { throwIfNoEntry: false })
  if (lock === undefined) return false
  if (!lock.isFile() || Math.abs(Date.now() - lock.mtimeMs) > STALE_MS) return true
  const pid = Number(fs.readFileSync(path, "utf8"))
  return Number.isInteger(pid) && pid > 0 && !isRunning(pid)
}

/**
 * On a full disk, creating a file succeeds and writing to it fails. The file is then removed, since an empty lock would
 * block the next run.
 */
const createPrivate = (path: string, content: string | Uint8Array): void => {
  const fd = fs.openSync(path, "wx", 0o600)
  try {
    fs.writeFileSync(fd, content)
  } catch (cause) {
    removeOnDisk(path)
    throw cause
  } finally {
    fs.closeSync(fd)
  }
}

/** Where no lock can be made, as in a read-only home, the work goes on without one. */
const tryLock = (folder: string, path: string): "held" | "busy" | "impossible" => {
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
    if (isStale(path)) removeOnDisk(path)
    createPrivate(path, String(process.pid))
    return "held"
  } catch (cause) {
    // The holder may have released the lock between two of the calls above.
    return /^(EEXIST|ENOENT)$/.test(codeOf(cause)) && statOnDisk(folder)?.isDirectory() ? "busy" : "impossible"
  }
}

const printNotice = (message: string): Effect.Effect<void> =>
  Effect.sync(() => void process.stderr.write(`${printable(message)}\n`))

const withFileLock = <A, E, R>(
  folder: string,
  name: string,
  work: Effect.Effect<A, E, R>,
  waitingMessage?: string,
): Effect.Effect<A, E, R> => {
  const path = join(folder, `${name}.lock`)
  const take = Effect.sync(() => {
    const state = tryLock(folder, path)
    const touch = (): void => fs.utimes(path, new Date(), new Date(), () => {})
    return { state, heartbeat: state === "held" ? setInterval(touch, HEARTBEAT_MS).unref() : undefined }
  })
  const attempt = Effect.acquireUseRelease(
    take,
    ({ state }) => (state === "busy" ? Effect.succeedNone : Effect.asSome(work)),
    ({ heartbeat }) =>
      heartbeat
        ? Effect.zipRight(
            Effect.sync(() => clearInterval(heartbeat)),
            removeQuietly(syncFileSystem, path),
          )
        : Effect.void,
  )
  const poll = (count: number): Effect.Effect<A, E, R> =>
    Effect.flatMap(attempt, (done) => {
      if (Option.isSome(done)) return Effect.succeed(done.value)
      const next = Effect.delay(poll(count + 1), POLL_MS)
      return count === QUIET_POLLS && waitingMessage ? Effect.zipRight(printNotice(waitingMessage), next) : next
    })
  return poll(0)
}

/** The file is replaced by a rename, so a killed process leaves either the old file or the new one. */
export const writeAtomically = (folder: string, path: string, content: string | Uint8Array): void => {
  const tempPath = `${path}.draft`
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  removeOnDisk(tempPath)
  createPrivate(tempPath, content)
  fs.renameSync(tempPath, path)
}

const readIfPossible = (path: string): string | undefined => {
  try {
    return fs.readFileSync(path, "utf8")
  } catch {
    return undefined
  }
}

export const makeStateStore = (): NotifyingStore => {
  const folder = stateFolder()
  /** Values that could not be written stay in memory for the rest of this run. */
  const unwritten = new Map<string, string>()
  const inProcess = makeLocks()
  const change = (key: string, work: (folder: string, path: string) => void): Effect.Effect<void, InternalError> =>
    Effect.try({
      try: () => {
        if (folder === undefined) throw new Error("neither XDG_STATE_HOME nor HOME is set")
        work(folder, join(folder, `${key}.json`))
        unwritten.delete(key)
      },
      catch: fileError("write to", folder ?? "the state folder"),
    })
  return {
    get: (key) =>
      unwritten.has(key) || folder === undefined
        ? Effect.succeed(unwritten.get(key))
        : Effect.sync(() => readIfPossible(join(folder, `${key}.json`))),
    set: (key, text) =>
      Effect.tapError(
        change(key, (directory, path) => writeAtomically(directory, path, text)),
        () => Effect.sync(() => unwritten.set(key, text)),
      ),
    remove: (key) =>
      change(key, (_, path) => {
        for (const file of [path, `${path}.draft`]) if (fs.existsSync(file)) fs.rmSync(file)
      }),
    withLock: (name, work, waitingMessage) =>
      inProcess(name, folder === undefined ? work : withFileLock(folder, name, work, waitingMessage)),
    warn: (message) => printNotice(`Warning: ${message}`),
  }
}

#!/usr/bin/env node
/**
 * Loads the chunks of the bundled command with V8 code caches, which spare them from being compiled on every run.
 * A missing or damaged cache only makes the start slower.
 */
import * as fs from "node:fs"
import { dirname, join } from "node:path"
import { Script } from "node:vm"

/** Set by the build. */
declare const MAIN_CHUNK: string

const cacheHome = process.env.XDG_CACHE_HOME || (process.env.HOME && join(process.env.HOME, ".cache"))
const PACKAGE_FOLDER = join(__dirname, "cache")
/** A cache is code, so it is never in a shared folder. The user's folder is used when the package is not writable. */
const FOLDERS = cacheHome ? [PACKAGE_FOLDER, join(cacheHome, "ain-effect")] : [PACKAGE_FOLDER]

/** A cache takes longer to load the more has run in it, so a single call does not share one with the subcommands. */
const KIND = /^[a-z]+$/.test(process.argv[2] ?? "") ? "subcommand" : "call"

const cachePath = (folder: string, chunk: string): string =>
  join(folder, `${chunk}.${KIND}.${process.version}-${process.arch}.bin`)

interface CodeCache {
  /** The chunks that were loaded, and the outcomes, in the runs that this cache was built from. */
  readonly covers: ReadonlyArray<string>
  readonly data: Buffer
}

const isTrusted = ({ mode, uid }: fs.Stats, folder: string): boolean =>
  process.getuid === undefined || ((mode & 0o022) === 0 && (folder === PACKAGE_FOLDER || uid === process.getuid()))

/** The comparison reuses one small buffer, because allocating fresh memory is the main cost. */
const matchesSecondCopy = (fd: number, data: Buffer): boolean => {
  const piece = Buffer.allocUnsafeSlow(Math.min(data.length, 64 * 1024))
  for (let at = 0; at < data.length; at += piece.length) {
    if (!piece.subarray(0, fs.readSync(fd, piece)).equals(data.subarray(at, at + piece.length))) return false
  }
  return true
}

/**
 * A cache file holds V8's data and a line that lists `covers`, and then a copy of both. V8 does not check its data,
 * and would run damaged code. Comparing two copies takes less time than loading a hash function.
 */
const readCache = (folder: string, chunk: string): CodeCache | undefined => {
  const path = cachePath(folder, chunk)
  if (!fs.existsSync(path)) return undefined
  let fd: number | undefined
  try {
    fd = fs.openSync(path, "r")
    const stats = fs.fstatSync(fd)
    const half = Buffer.allocUnsafeSlow(stats.size >> 1)
    if (!isTrusted(stats, folder) || fs.readSync(fd, half) === 0 || !matchesSecondCopy(fd, half)) return undefined
    const end = half.lastIndexOf("\n")
    return end > 0 ? { data: half.subarray(0, end), covers: half.toString("latin1", end + 1).split(" ") } : undefined
  } catch {
    return undefined
  } finally {
    if (fd !== undefined) fs.closeSync(fd)
  }
}

const writeCache = (folder: string, chunk: string, covers: ReadonlyArray<string>, script: Script): boolean => {
  const path = cachePath(folder, chunk)
  const temporaryPath = `${path}.${process.pid}`
  const isInPackage = folder === PACKAGE_FOLDER
  try {
    fs.mkdirSync(dirname(path), { recursive: true, mode: isInPackage ? 0o755 : 0o700 })
    const fd = fs.openSync(temporaryPath, "wx", isInPackage ? 0o644 : 0o600)
    const half = Buffer.concat([script.createCachedData(), Buffer.from(`\n${covers.join(" ")}`)])
    fs.writeFileSync(fd, Buffer.concat([half, half]))
    fs.closeSync(fd)
    fs.renameSync(temporaryPath, path)
    return true
  } catch {
    try {
      fs.unlinkSync(temporaryPath)
    } catch {
      // The temporary file does not exist, or the folder is not writable.
    }
    return false
  }
}

interface LoadedChunk {
  readonly exports: object
  readonly script: Script
  readonly covers: ReadonlyArray<string>
}

/** Stands in for the global `performance`, whose first use loads all of `perf_hooks`. */
const clock = { now: (): number => process.uptime() * 1000 }

const chunks = new Map<string, LoadedChunk>()

const load = (name: string): object => {
  if (!name.startsWith("./")) return require(name)
  const known = chunks.get(name)
  if (known) return known.exports
  const filename = join(__dirname, "command", name)
  // The user's cache is read first, because it exists only where the package's cache could not be updated.
  const cache = FOLDERS.reduceRight<CodeCache | undefined>(
    (found, folder) => found ?? readCache(folder, name),
    undefined,
  )
  // The chunks are ASCII, and Latin-1 is the quickest to decode.
  const script = new Script(fs.readFileSync(filename, "latin1"), { filename, cachedData: cache?.data })
  // V8 keeps such an object as a hash table. A plain object takes milliseconds to grow to hundreds of exports.
  const exports = Object.create(null)
  chunks.set(name, { exports, script, covers: cache && !script.cachedDataRejected ? cache.covers : [] })
  script.runInThisContext()(exports, load, clock)
  return exports
}

/**
 * V8 compiles a function when it is first called, so a cache holds only what has run so far.
 * A run that loads a new chunk, or is the first to succeed or to fail, runs new code in the other chunks too.
 */
const updateCaches = (exitCode: number): void => {
  const covered = [...chunks.keys(), exitCode === 0 ? "success" : "failure"]
  for (const [name, { script, covers }] of chunks) {
    if (covered.every((entry) => covers.includes(entry))) continue
    FOLDERS.some((folder) => writeCache(folder, name, [...new Set([...covers, ...covered])], script))
  }
}

// The command never shows a stack trace, and Effect takes one as it loads.
Error.stackTraceLimit = 0

const { start } = load(MAIN_CHUNK) as typeof import("./bin.js")
start(updateCaches)

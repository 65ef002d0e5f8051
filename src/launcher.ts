#!/usr/bin/env node
/**
 * Loads the chunks of the bundled command with V8 code caches, which spare them from being compiled on every run.
 * Whatever goes wrong with a cache costs only time.
 */
import * as fs from "node:fs"
import { dirname, join } from "node:path"
import { Script } from "node:vm"

/** Set by the build. */
declare const MAIN_CHUNK: string

const home = process.env.XDG_CACHE_HOME || (process.env.HOME && join(process.env.HOME, ".cache"))
const PACKAGE_FOLDER = join(__dirname, "cache")
/** Never a shared folder: a cache is code. The user's own is for a package that cannot be written to. */
const FOLDERS = home ? [PACKAGE_FOLDER, join(home, "ain-effect")] : [PACKAGE_FOLDER]

const cachePath = (folder: string, chunk: string): string =>
  join(folder, `${chunk}.${process.version}-${process.arch}.bin`)

interface Cache {
  /** The chunks that have run beside it. */
  readonly covers: ReadonlyArray<string>
  readonly data: Buffer
}

const isTrusted = ({ mode, uid }: fs.Stats, folder: string): boolean =>
  process.getuid === undefined || ((mode & 0o022) === 0 && (folder === PACKAGE_FOLDER || uid === process.getuid()))

/**
 * A file is one line, then the data twice. V8 does not check the data, and would run damaged code.
 * Comparing two copies takes less time than loading a hash function.
 */
const readCache = (folder: string, chunk: string): Cache | undefined => {
  try {
    const path = cachePath(folder, chunk)
    const stats = fs.statSync(path, { throwIfNoEntry: false })
    if (!stats?.isFile() || !isTrusted(stats, folder)) return undefined
    const file = fs.readFileSync(path)
    const start = file.indexOf("\n") + 1
    const middle = start + (file.length - start) / 2
    const data = file.subarray(start, middle)
    if (data.length === 0 || !data.equals(file.subarray(middle))) return undefined
    return { covers: file.toString("latin1", 0, start).trim().split(" "), data }
  } catch {
    return undefined
  }
}

const writeCache = (folder: string, chunk: string, covers: ReadonlyArray<string>, script: Script): boolean => {
  const path = cachePath(folder, chunk)
  const draft = `${path}.${process.pid}`
  const isShared = folder === PACKAGE_FOLDER
  try {
    fs.mkdirSync(dirname(path), { recursive: true, mode: isShared ? 0o755 : 0o700 })
    const fd = fs.openSync(draft, "wx", isShared ? 0o644 : 0o600)
    const data = script.createCachedData()
    // V8 copies data that does not start at a multiple of eight.
    const line = covers.join(" ")
    fs.writeFileSync(fd, Buffer.concat([Buffer.from(`${line.padEnd(line.length | 7)}\n`), data, data]))
    fs.closeSync(fd)
    fs.renameSync(draft, path)
    return true
  } catch {
    if (fs.existsSync(draft)) fs.unlinkSync(draft)
    return false
  }
}

interface Loaded {
  readonly exports: object
  readonly script: Script
  readonly covers: ReadonlyArray<string>
}

const chunks = new Map<string, Loaded>()

const load = (name: string): object => {
  if (!name.startsWith("./")) return require(name)
  const known = chunks.get(name)
  if (known) return known.exports
  const filename = join(__dirname, "command", name)
  // The user's own is read first: it exists only where the package's could not be brought up to date.
  const cache = FOLDERS.reduceRight<Cache | undefined>((found, folder) => found ?? readCache(folder, name), undefined)
  const script = new Script(fs.readFileSync(filename, "utf8"), { filename, cachedData: cache?.data })
  const exports = {}
  chunks.set(name, { exports, script, covers: cache && !script.cachedDataRejected ? cache.covers : [] })
  script.runInThisContext()(exports, load)
  return exports
}

/**
 * V8 compiles a function when it is first called, so a cache holds only what has run so far.
 * A run that needed a new chunk has run new code in the others too, and so has the first that succeeds.
 */
const updateCaches = (exitCode: number): void => {
  const ran = [...chunks.keys(), exitCode === 0 ? "success" : "failure"]
  for (const [name, { script, covers }] of chunks) {
    if (ran.every((one) => covers.includes(one))) continue
    FOLDERS.some((folder) => writeCache(folder, name, [...new Set([...covers, ...ran])], script))
  }
}

const { start } = load(MAIN_CHUNK) as typeof import("./bin.js")
start(updateCaches)

#!/usr/bin/env node
/**
 * Loads the bundled command with a V8 code cache, which spares it from being compiled on every run.
 * Whatever goes wrong with the cache costs only time.
 */
import * as fs from "node:fs"
import { join } from "node:path"
import { Script } from "node:vm"

/** The bundle's hash, set by the build. */
declare const BUILD: string

const bundle = join(__dirname, "command.cjs")
const name = `${BUILD}-${process.version}-${process.arch}.bin`

/** Inside the package, or else in the user's own cache folder. Never in a shared one. */
const home = process.env.XDG_CACHE_HOME || (process.env.HOME && join(process.env.HOME, ".cache"))
const paths = [join(__dirname, "cache", name), ...(home ? [join(home, "ain-effect", name)] : [])]

interface Cache {
  /** The kinds of run whose functions it holds. */
  readonly covers: string
  readonly data: Buffer
}

/**
 * A file is one line, then the data twice. V8 does not check the data, and would run damaged code.
 * Comparing two copies takes less time than loading a hash function.
 */
const read = (path: string, isOwn: boolean): Cache | undefined => {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false })
    if (!stats?.isFile() || (process.getuid && (stats.mode & 0o022 || !(isOwn || stats.uid === process.getuid()))))
      return undefined
    const file = fs.readFileSync(path)
    const start = file.indexOf("\n") + 1
    const middle = start + (file.length - start) / 2
    const data = file.subarray(start, middle)
    return data.length > 0 && data.equals(file.subarray(middle))
      ? { covers: file.toString("latin1", 0, start - 1), data }
      : undefined
  } catch {
    return undefined
  }
}

const write = (path: string, isOwn: boolean, make: () => Cache): boolean => {
  const draft = `${path}.${process.pid}`
  try {
    fs.mkdirSync(join(path, ".."), { recursive: true, mode: isOwn ? 0o755 : 0o700 })
    const fd = fs.openSync(draft, "wx", isOwn ? 0o644 : 0o600)
    const { covers, data } = make()
    fs.writeFileSync(fd, Buffer.concat([Buffer.from(`${covers}\n`), data, data]))
    fs.closeSync(fd)
    fs.renameSync(draft, path)
    return true
  } catch {
    try {
      fs.unlinkSync(draft)
    } catch {}
    return false
  }
}

// The user's own is read first: it exists only where the package's could not be brought up to date.
const cache = paths.reduceRight<Cache | undefined>((found, path, index) => found ?? read(path, index === 0), undefined)
const source = `(function(module,require){${fs.readFileSync(bundle, "latin1")}\n})`
const script = new Script(source, { filename: bundle, cachedData: cache?.data })
const loaded = { exports: {} as typeof import("./bin.js") }
script.runInThisContext()(loaded, require)

loaded.exports.start((kind) => {
  const covered = cache && !script.cachedDataRejected ? cache.covers.split(" ") : []
  if (covered.includes(kind)) return
  // V8 compiles a function when it is first called, so a cache made after a run holds what that kind of run needs.
  const make = (): Cache => ({ covers: [...covered, kind].join(" "), data: script.createCachedData() })
  paths.some((path, index) => write(path, index === 0, make))
})

/**
 * Real pipes for a child's output. Node hands a child sockets, and on Linux a socket cannot be opened
 * by name, so `echo x > /dev/stderr` and `curl -D /dev/stdout` would fail.
 */

import { spawnSync } from "node:child_process"
import * as fs from "node:fs"
import { Socket } from "node:net"
import { join } from "node:path"

export interface Pipe {
  readonly reader: Socket
  /** To hand to the child, and then close. */
  readonly writer: number
}

const openPipe = (path: string): Pipe => {
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK)
  const writer = fs.openSync(path, fs.constants.O_WRONLY)
  return { reader: new Socket({ fd, writable: false }), writer }
}

/** Gives none where they cannot be made, and the child then gets sockets. */
const makePipes = (count: number, tempFolder: string): Array<Pipe> => {
  let folder: string | undefined
  try {
    const made = fs.mkdtempSync(join(tempFolder, "ain-pipes"))
    folder = made
    const paths = Array.from({ length: count }, (_, index) => join(made, String(index)))
    const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` }
    return spawnSync("mkfifo", ["-m", "600", "--", ...paths], { env, stdio: "ignore" }).status === 0
      ? paths.map(openPipe)
      : []
  } catch {
    return []
  } finally {
    if (folder !== undefined) fs.rmSync(folder, { recursive: true, force: true })
  }
}

/** Gives a function that gets two pipes. Children that start together share one run of `mkfifo`. */
export const pipeMaker = (): ((tempFolder: string) => Promise<Array<Pipe>>) => {
  const waiting: Array<(pipes: Array<Pipe>) => void> = []
  return (tempFolder) =>
    new Promise((give) => {
      if (waiting.push(give) > 1) return
      setImmediate(() => {
        const pipes = makePipes(waiting.length * 2, tempFolder)
        for (const taker of waiting.splice(0)) taker(pipes.splice(0, 2))
      })
    })
}

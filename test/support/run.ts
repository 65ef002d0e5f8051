// Runs the built command as a process, in a folder of its own.
import { spawn, spawnSync } from "node:child_process"
import * as fs from "node:fs"
import { constants } from "node:os"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import { test } from "vitest"
import { folderWith } from "./folders.js"

export const ROOT = fileURLToPath(new URL("../..", import.meta.url))
export const AIN = join(ROOT, "dist/ain.cjs")

export { folderWith }

const bin = folderWith({
  "httpie/config.json": '{"disable_update_warnings": true}',
  // Python's last garbage collection takes a fifth of each run of httpie.
  "python/sitecustomize.py": "import atexit, gc; atexit.register(gc.freeze)",
})
fs.symlinkSync(AIN, join(bin, "ain"))

export const ENV = {
  PATH: `${bin}:${dirname(process.execPath)}:${process.env.PATH}`,
  HTTPIE_CONFIG_DIR: join(bin, "httpie"),
  PYTHONPATH: join(bin, "python"),
  HOME: folderWith(),
}

export const isInstalled = (program) => spawnSync("sh", ["-c", `command -v ${program}`], { env: ENV }).status === 0

/** `test`, or a skip that the report names if a program is missing. In CI nothing may be skipped. */
export const testWith = (...programs) => {
  const missing = programs.filter(
    (program) => program !== "builtin" && !isInstalled(program === "httpie" ? "http" : program),
  )
  if (missing.length === 0 || process.env.AIN_TEST_NO_SKIP) return test
  return (name, body) => {
    console.warn(`Skipped, since ${missing.join(" and ")} is not installed: ${name}`)
    test.skip(name, body)
  }
}

export const BACKENDS = ["curl", "wget", "httpie", "builtin"]
export const QUIET = { curl: "-sS", wget: "-q", httpie: "-b", builtin: "-sS" }

/** Starts a program. `done` gives how it ended, and `output` what it has printed so far. */
export const start = (program, args, { files, cwd = folderWith(files), env = {}, input } = {}) => {
  const temp = folderWith()
  const child = spawn(program, args, {
    cwd,
    env: { ...ENV, TMPDIR: temp, ...env },
    stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
  })
  child.stdin?.on("error", () => {}).end(input)
  const chunks = { stdout: [], stderr: [] }
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => chunks[name].push(chunk))
  const output = (name = "stdout") => Buffer.concat(chunks[name]).toString()
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      const read = (name) => fs.readFileSync(join(cwd, name), "utf8")
      const bytes = Buffer.concat(chunks.stdout)
      resolve({
        // As a shell reports it.
        code: code ?? 128 + constants.signals[signal],
        signal,
        stdout: output(),
        stderr: output("stderr"),
        bytes,
        cwd,
        temp,
        read,
        leftOver: fs.readdirSync(temp),
      })
    })
  })
  return { child, done, output, cwd, temp }
}

export const ain = (args, options) => start(AIN, args, options).done

export const shell = (script, options, program = "bash") => start(program, ["-c", script], options).done

/** Runs one template. */
export const call = (template, { args = [], files, ...options } = {}) =>
  ain(["t.ain", ...args], { files: { "t.ain": template, ...files }, ...options })

export const until = async (condition, what = () => String(condition)) => {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries > 15_000) throw new Error(`Gave up waiting for ${what()}`)
    await new Promise((wake) => setTimeout(wake, 20))
  }
}

export const isAlive = (pid) =>
  /^[^Z]/.test(
    spawnSync("ps", ["-o", "state=", "-p", String(pid)])
      .stdout.toString()
      .trim(),
  )

/** The numbers that a test's script wrote to a file, once there are `count` of them. */
export const pidsIn = async (path, count) => {
  const read = () => (fs.existsSync(path) ? fs.readFileSync(path, "utf8").split(/\s+/).filter(Boolean).map(Number) : [])
  await until(() => read().length >= count)
  return read()
}

/** The paths of a certificate for localhost that signs itself, and of its key. */
export const makeCertificate = () => {
  const folder = folderWith()
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")]
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
  spawnSync("openssl", [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-days",
    "2",
    "-keyout",
    key,
    "-out",
    cert,
    ...subject,
  ])
  return { cert, key }
}

export const FOLLOW = { curl: "-sSL", builtin: "-sSL", wget: "-q", httpie: "-b --follow" }

/** A template that calls `url`. */
export const base = (url, backend = "builtin", options = QUIET[backend]) =>
  `[Host]\n${url}\n[Backend]\n${backend}\n[BackendOptions]\n${options}\n`

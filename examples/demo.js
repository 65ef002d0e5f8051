// Starts the example API, shows some calls to it with their answers, and stops it.
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, symlinkSync } from "node:fs"
import { tmpdir } from "node:os"
import { delimiter, dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import { startApi } from "./server.js"

const TOUR = [
  ["Read a post. base.ain has the host, and get.ain the path", "base.ain posts/get.ain --vars POST_ID=1"],
  ["Page through them", "base.ain posts/list.ain --vars PAGE=2"],
  ["Create one. auth.ain logs in by calling ain itself", "base.ain auth.ain posts/create.ain --vars TITLE=Hello"],
  ["Change it", "base.ain auth.ain posts/update.ain --vars POST_ID=4 TITLE=Changed"],
  ["Delete it", "base.ain auth.ain posts/delete.ain --vars POST_ID=4"],
  ["Print a call to share it", "-p base.ain posts/list.ain"],
  ["Run the same templates as a test", "test crud.flow"],
]

const here = dirname(fileURLToPath(import.meta.url))
const command = join(here, "../dist/ain.cjs")
// The nested call in auth.ain looks for `ain` on the PATH.
const bin = mkdtempSync(join(tmpdir(), "ain-demo-"))
symlinkSync(command, join(bin, "ain"))
symlinkSync(process.execPath, join(bin, "node"))
const api = await startApi()
const env = { ...process.env, PORT: api.port, PATH: [bin, process.env.PATH].join(delimiter) }

try {
  console.log(`The example API is on port ${api.port}. These commands run in examples/blog.`)
  for (const [title, line] of TOUR) {
    console.log(`\n# ${title}\n$ ain ${line}`)
    const options = { cwd: join(here, "blog"), env, stdio: ["ignore", "inherit", "inherit"] }
    const [code] = await once(spawn(process.execPath, [command, ...line.split(" ")], options), "exit")
    if (code !== 0) process.exitCode = 1
  }
} finally {
  api.stop()
  rmSync(bin, { recursive: true })
}

// Brings a clone up to date: installs, then builds, each only if needed.
import { execSync } from "node:child_process"
import { existsSync, lstatSync, mkdirSync, readdirSync, renameSync, statSync, unlinkSync } from "node:fs"
import { join } from "node:path"

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
// Stdout is left to the command that this runs for, such as `npm pack`.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] })

/**
 * For `npm install -g GIT-URL`, npm prepares its temporary clone with a second install, which inherits `-g`.
 * That one sets aside the folder that the first is filling, and links the clone in its place. This undoes both,
 * which is enough for the command, since it is bundled. npm may still warn of files that it could not unpack.
 */
const undoStrayLink = () => {
  const folder = join(process.env.npm_config_global_prefix, process.platform === "win32" ? "" : "lib", "node_modules")
  const link = join(folder, "ain-effect")
  if (!lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) return
  const setAside = readdirSync(folder).filter((name) => name.startsWith(".ain-effect-"))
  unlinkSync(link)
  if (setAside.length === 1) renameSync(join(folder, setAside[0]), link)
  else mkdirSync(link)
}
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === "true") undoStrayLink()

const isInstalling = process.env.npm_lifecycle_event === "prepare"
const isBehind = changed("node_modules/.package-lock.json") < changed("package-lock.json")
if (!existsSync("node_modules/.bin/rollup") || (isBehind && !isInstalling)) {
  // A global install hands its flags down, and leaves the build tools out.
  run("npm ci --include=dev --ignore-scripts --global=false --location=project --prefix=. --dry-run=false")
}

const sources = [
  "package-lock.json",
  "rollup.config.js",
  ...readdirSync("src", { recursive: true }).map((name) => `src/${name}`),
]
if (sources.some((path) => changed(path) >= changed("dist/ain.cjs"))) run("npm run build")

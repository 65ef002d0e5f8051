// Brings a clone up to date: installs, then builds, each only if needed.
import { execSync } from "node:child_process"
import { existsSync, readdirSync, statSync } from "node:fs"

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
// Stdout is left to the command that this runs for, such as `npm pack`.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] })

const isInstalling = process.env.npm_lifecycle_event === "prepare"
const isBehind = changed("node_modules/.package-lock.json") < changed("package-lock.json")
if (!existsSync("node_modules/.bin/rollup") || (isBehind && !isInstalling)) {
  // A global install hands its flags down, and leaves the build tools out.
  run("npm ci --include=dev --ignore-scripts --global=false --location=project --prefix=. --dry-run=false")
}

const sources = ["package-lock.json", "rollup.config.js", ...readdirSync("src", { recursive: true }).map((name) => `src/${name}`)]
if (sources.some((path) => changed(path) >= changed("dist/ain.cjs"))) run("npm run build")

// Brings a clone up to date before the tests, the demo or the benchmark: installs, then builds, each only if needed.
import { execSync } from "node:child_process"
import { readdirSync, statSync } from "node:fs"

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const sources = ["rollup.config.js", ...readdirSync("src", { recursive: true }).map((name) => `src/${name}`)]
const built = Math.min(changed("dist/ain.cjs"), changed("dist/lib/index.js"))

if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) {
  execSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit" })
}
if (sources.some((path) => changed(path) > built)) execSync("npm run build", { stdio: "inherit" })

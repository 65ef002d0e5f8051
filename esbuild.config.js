// Builds the command: one bundle, and the launcher that loads it with a code cache.
import { createHash } from "node:crypto"
import { chmodSync, readFileSync, rmSync } from "node:fs"
import { build } from "esbuild"

const common = { bundle: true, platform: "node", format: "cjs", target: "node20", minify: true, logLevel: "warning" }

rmSync("dist", { recursive: true, force: true })

await build({
  ...common,
  entryPoints: ["src/bin.ts"],
  outfile: "dist/command.cjs",
  // A script run by `vm` cannot call `import()`. These become `require` calls made on first use.
  supported: { "dynamic-import": false },
  // Large, and used by few runs, so they stay out of the text that every run reads.
  external: ["yaml", "json-p3", "tough-cookie", "openapi-sampler", "effect/Stream"],
  legalComments: "linked",
})

const hash = createHash("sha256").update(readFileSync("dist/command.cjs")).digest("hex").slice(0, 16)
await build({ ...common, entryPoints: ["src/launcher.ts"], outfile: "dist/ain.cjs", define: { BUILD: `"${hash}"` } })
chmodSync("dist/ain.cjs", 0o755)

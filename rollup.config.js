// Bundles the command from the compiled library: a main chunk for a plain call, and one for each part loaded on demand.
import { chmodSync, rmSync } from "node:fs"
import commonjs from "@rollup/plugin-commonjs"
import resolve from "@rollup/plugin-node-resolve"
import { transform } from "esbuild"

let mainChunk

/** The output is ASCII, which is the quickest for Node to read. */
const minify = (options) => ({
  name: "minify",
  renderChunk: async (code) =>
    (await transform(code, { minify: true, format: "cjs", target: "node20", ...options() })).code,
})

const common = { external: [/^node:/] }
const output = { format: "cjs", interop: "esModule", generatedCode: "es2015" }

for (const folder of ["dist/command", "dist/cache"]) rmSync(folder, { recursive: true, force: true })

export default [
  {
    ...common,
    input: "dist/lib/bin.js",
    preserveEntrySignatures: "allow-extension",
    plugins: [
      resolve({ preferBuiltins: true }),
      commonjs(),
      // The launcher runs each chunk as a function, with `vm`.
      minify(() => ({ banner: "(function(exports,require){", footer: "})" })),
      {
        name: "remember the main chunk",
        writeBundle: (_, chunks) => {
          mainChunk = Object.values(chunks).find((chunk) => chunk.isEntry).fileName
        },
      },
    ],
    // A name holds the hash of its content, so no code cache can be stale.
    output: {
      ...output,
      dir: "dist/command",
      entryFileNames: "[name]-[hash].js",
      dynamicImportInCjs: false,
      hoistTransitiveImports: false,
    },
  },
  {
    ...common,
    input: "dist/lib/launcher.js",
    plugins: [
      minify(() => ({ define: { MAIN_CHUNK: JSON.stringify(`./${mainChunk}`) } })),
      { name: "make it runnable", writeBundle: ({ file }) => chmodSync(file, 0o755) },
    ],
    output: { ...output, file: "dist/ain.cjs" },
  },
]

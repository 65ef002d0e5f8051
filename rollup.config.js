// Bundles the command from the compiled library: a main chunk for a plain call, and one for each part loaded on demand.
import { chmodSync, rmSync } from "node:fs"
import * as path from "node:path"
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

/** ajv keeps its meta-schemas in JSON files. */
const json = {
  name: "json",
  transform: (code, id) => (id.endsWith(".json") ? { code: `export default ${code}`, map: null } : null),
}

/** Changes one file of Effect. The build fails if an upgrade of Effect leaves nothing to change. */
const patchEffect = (file, pattern, replacement) => {
  let isPatched = false
  return {
    name: `patch ${file}`,
    transform: (code, id) => {
      if (!id.replaceAll("\\", "/").endsWith(`/effect/dist/esm/${file}`)) return null
      isPatched = code.search(pattern) >= 0
      return code.replace(pattern, replacement)
    },
    buildEnd(error) {
      if (!error && !isPatched) this.error(`Effect's ${file} has changed. Update or remove its patch`)
    },
  }
}

/** Effect's logger creates the stdout stream as it loads, to choose its colours. The command logs nothing. */
const withoutLoggerColors = patchEffect("internal/logger.js", /process\.stdout/g, "undefined")

/**
 * V8 allocates a closure that is assigned straight to a property in its old generation, where it keeps all that it refers
 * to alive until a full collection. Effect makes such a closure at each wait, and a long flow would then keep every
 * step's request and response. `Object(closure)` is the same closure, and is allocated as usual.
 */
const withYoungClosures = patchEffect(
  "internal/core.js",
  /^( +)(effect\.effect_instruction_i\d = )((?:\w+|\(\)) => (?:\{.*?^\1\}|[^\n]*));/gms,
  "$1$2Object($3);",
)

/** `@effect/cli` has options that parse files. The command has none, so it never loads those parsers. */
const isUnused = (id, importer = "") => /^(yaml|ini|toml)$/.test(id) && /@effect[\\/]cli/.test(importer)

/** It is 24 MB, and finds its own files at run time. The launcher requires it from the installed package. */
const SANDBOX = "postman-sandbox"

/** The modules of `dist/lib` that these import, directly or not, and these themselves. */
const withImports = (names, getModuleInfo) => {
  const found = new Set(names.map((name) => path.resolve(`dist/lib/${name}.js`)))
  for (const id of found) for (const imported of getModuleInfo(id).importedIds) found.add(imported)
  return new Set([...found].filter((id) => id.startsWith(path.resolve("dist/lib"))))
}

const START_UP = ["bin", "workflows/state/profiles"]
const READS_RESPONSE = [
  "workflows/send/stages",
  "workflows/send/readAndShow",
  "layers/node/programs/probe",
  "cli/recordCall",
  "workflows/history/runRecorded",
]

let responseModules

/** Rollup would cut the code that reads a response into some thirty small chunks, and each takes time to load. */
const manualChunks = (id, { getModuleInfo }) => {
  if (responseModules === undefined) {
    responseModules = withImports(READS_RESPONSE, getModuleInfo)
    for (const early of withImports(START_UP, getModuleInfo)) responseModules.delete(early)
  }
  return responseModules.has(id) ? "response" : undefined
}

// Our own `import * as fs` needs no copy of the module. The dependencies import its default.
const interop = (id) => (id?.startsWith("node:") ? "esModule" : "default")
const output = { format: "cjs", interop, generatedCode: "es2015" }

for (const folder of ["dist/command", "dist/cache"]) rmSync(folder, { recursive: true, force: true })

export default [
  {
    input: "dist/lib/bin.js",
    external: (id, importer) => id.startsWith("node:") || id === SANDBOX || isUnused(id, importer),
    treeshake: { moduleSideEffects: "no-external", propertyReadSideEffects: false, tryCatchDeoptimization: false },
    preserveEntrySignatures: "allow-extension",
    plugins: [
      resolve({ preferBuiltins: true }),
      json,
      withoutLoggerColors,
      withYoungClosures,
      commonjs(),
      // The launcher runs each chunk as a function, with `vm`, and hands it these.
      minify(() => ({ banner: "(function(exports,require,performance){", footer: "})" })),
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
      manualChunks,
      onlyExplicitManualChunks: true,
    },
  },
  {
    external: [/^node:/],
    input: "dist/lib/launcher.js",
    plugins: [
      minify(() => ({ define: { MAIN_CHUNK: JSON.stringify(`./${mainChunk}`) } })),
      { name: "make it runnable", writeBundle: ({ file }) => chmodSync(file, 0o755) },
    ],
    output: { ...output, file: "dist/ain.cjs" },
  },
]

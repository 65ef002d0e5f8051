import { readdirSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, test } from "vitest"
import packageJson from "../package.json"
import { VERSION } from "../src/core/text/version.js"
import * as library from "../src/index.js"

const LAYERS = ["core", "services", "workflows", "cli"]

const imports = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => ({
      file,
      layer: file.split("/")[0],
      target: name.startsWith(".") ? join(dirname(file), name) : name,
    })),
  )

test.each([
  [
    "imports point one way",
    ({ layer, target }) => LAYERS.includes(layer) && LAYERS.indexOf(target.split("/")[0]) > LAYERS.indexOf(layer),
  ],
  [
    "the core has no node:* and no effects",
    ({ layer, target }) => layer === "core" && /^node:|^effect\/(?!Data|Either)/.test(target),
  ],
  ["only cli imports @effect/cli", ({ layer, target }) => layer !== "cli" && target.startsWith("@effect/cli")],
  ["the library does not reach the command", ({ file, target }) => file === "index.ts" && target.startsWith("cli/")],
  ["no barrel is imported", ({ target }) => /^(effect|@effect\/[\w-]+)$/.test(target)],
])("%s", (_, isWrong) => {
  expect(imports.length).toBeGreaterThan(100)
  expect(imports.filter(isWrong)).toEqual([])
})

test("the version is the package's", () => expect(VERSION).toBe(packageJson.version))

test("the library's exports change only on purpose", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "Ain Editor Executables Fatal Files InternalError OutputFiles Processes TempFiles Transport Variables renderFindings renderJUnit renderMisses",
  )
})

import { readdirSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, test } from "vitest"
import packageJson from "../package.json"
import { VERSION } from "../src/core/text/version.js"
import * as library from "../src/index.js"
import * as promises from "../src/promise.js"

/** Each may import itself and those before it. Whatever is in none of them stands above them all. */
const ORDER = [
  ..."text diagnostics http syntax values expand expect backends sections call scripts flow lint contract report"
    .split(" ")
    .map((name) => `core/${name}/`),
  ...["importers/", "services/", "layers/", "workflows/", "lsp/", "cli/"],
]
const rankOf = (path) => ORDER.findIndex((folder) => path.startsWith(folder)) + 1 || Number.POSITIVE_INFINITY

const isPure = (file) => /^(core|importers)\//.test(file)

const sources = new Map(
  readdirSync("src", { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [file, readFileSync(join("src", file), "utf8")]),
)

// Type imports and lazy ones count too.
const imports = [...sources].flatMap(([file, text]) =>
  [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => ({
    file,
    target: name.startsWith(".") ? join(dirname(file), name).replace(/\.js$/, ".ts") : name,
  })),
)

test.each([
  ["imports point one way", ({ file, target }) => sources.has(target) && rankOf(target) > rankOf(file)],
  ["every folder has its place in the order", ({ file }) => file.includes("/") && rankOf(file) > ORDER.length],
  [
    "the core and the importers have no node:* and no effects",
    ({ file, target }) => isPure(file) && /^node:|^@effect|^effect\/(?!Data|Either)/.test(target),
  ],
  [
    "workflows and services reach the outside only through services",
    ({ file, target }) => /^(workflows|services)/.test(file) && /^layers|^node:(?!path)/.test(target),
  ],
  [
    "the language server names no service that runs, sends or writes",
    ({ file, target }) =>
      file.startsWith("lsp/") &&
      /^(layers|node:(?!path|url)|services\/(?!Files|Toolbox|Variables|Store|paths|yieldToEventLoop))/.test(target),
  ],
  ["only cli imports @effect/cli", ({ file, target }) => !file.startsWith("cli/") && target.startsWith("@effect/cli")],
  [
    "the library does not reach the command",
    ({ file, target }) => /^(index|promise|Ain)\.ts/.test(file) && target.startsWith("cli/"),
  ],
  ["no barrel is imported", ({ target }) => /^(effect|@effect\/[\w-]+)$/.test(target)],
])("%s", (_, isWrong) => {
  expect(imports.length).toBeGreaterThan(100)
  expect(imports.filter(isWrong)).toEqual([])
})

test("no files import each other in a circle", () => {
  const finished = new Set()
  const circles = []
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(" → "))
    else if (!finished.has(file)) for (const one of imports) if (one.file === file) visit(one.target, [...way, file])
    finished.add(file)
  }
  for (const file of sources.keys()) visit(file, [])
  expect(circles).toEqual([])
})

test("the core and the importers have no clock and no state of their own", () => {
  const impure =
    /\bDate\.now|new Date\(\)|performance\.|Math\.random|\bprocess\.|^(let|var) |^const \w+ = new (Weak)?(Map|Set)(<.*>)?\(\)/m
  expect([...sources].filter(([file, text]) => isPure(file) && impure.test(text)).map(([file]) => file)).toEqual([])
})

test("the version is the package's", () => expect(VERSION).toBe(packageJson.version))

test("the library's exports change only on purpose", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "Ain Editor Executables Fatal Files InternalError OutputFiles Processes Store TempFiles Transport Variables renderFindings renderJUnit renderMisses",
  )
  expect(Object.keys(promises).sort().join(" ")).toBe("Fatal InternalError call test")
})

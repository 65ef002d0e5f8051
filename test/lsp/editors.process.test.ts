// The set-ups of docs/editors.md, taken from the page itself.
import { cpSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { expect } from "vitest"
import { folderWith, ROOT, shell, start, testWith } from "../support/run.js"

const page = readFileSync(join(ROOT, "docs/editors.md"), "utf8")
const blockOf = (language) => new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, "ms").exec(page)[1]

testWith("nvim")("Neovim", async () => {
  const [HOME, cwd] = [folderWith(), folderWith()]
  cpSync(join(ROOT, "examples/project"), cwd, { recursive: true })
  await shell(blockOf("console").slice("$ ".length), { cwd: ROOT, env: { HOME } })
  writeFileSync(join(HOME, ".config/nvim/init.lua"), blockOf("lua"))
  const script = `luafile ${join(ROOT, "test/lsp/neovim.lua")}`
  const { read } = await start("nvim", ["--headless", "-n", "-c", script], { cwd, env: { HOME, LANG: "C.UTF-8" } }).done
  expect(JSON.parse(read("seen.json"))).toEqual({
    syntax: "ain",
    marked: ["contians"],
    mended: 'json $["é😀"] contains 1',
    offered: ["title", "tags"],
    hover: ["`PORT` comes from .env:2."],
    definition: "PORT=8080",
    after_env: ["Retry=${PORT}"],
    flow: ["../gone.ain"],
    servers: 1,
  })
})

testWith("python3")("the VS Code extension packs, and what is packed starts the server", async () => {
  const cwd = folderWith({ ".env.staging": "" })
  cpSync(join(ROOT, "examples/editors/vscode"), join(cwd, "examples/editors/vscode"), { recursive: true })
  // npm needs the user's own settings to find its registry.
  const unpack = `set -e; code() { python3 -m zipfile -e "$2" ${cwd}/unpacked; }`
  const packed = await shell(`${unpack}\n${blockOf("sh")}`, { cwd, env: process.env })
  expect(packed.code, packed.stderr).toBe(0)
  const { grammars } = JSON.parse(packed.read("unpacked/extension/package.json")).contributes
  for (const { path, scopeName } of grammars) expect(packed.read(`unpacked/extension/${path}`)).toContain(scopeName)
  const standIn = join(ROOT, "test/lsp/vscodeStandIn.cjs")
  const { code, stdout, stderr } = await start(process.execPath, [standIn, "unpacked/extension"], { cwd }).done
  // The client logs every end of the server, and nothing else unless something is wrong.
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^.*Server process exited with code 0\.\n$/)])
  expect(JSON.parse(stdout)).toEqual([[[0, 1, 0, 5], "Unknown section [Hots]. Did you mean [Host]"]])
})

// Both grammars, run by their real engines on the same lines.
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import oniguruma from "vscode-oniguruma"
import textmate from "vscode-textmate"
import { SECTION_NAMES } from "../../src/core/syntax/headings.js"
import { ROOT, start, testWith } from "../support/run.js"

const VIM = join(ROOT, "examples/editors/vim")
const GRAMMAR = join(ROOT, "examples/editors/vscode/ain.tmLanguage.json")

// Under each character: s section, c comment, v variable, x executable, q quoted, e escape.
const SAMPLES = [
  ...SECTION_NAMES.map((name) => [`[${name}]`, "s".repeat(name.length + 2)]),
  [" [ hOsT ] # why", ".ssssssss.ccccc"],
  ["[Other]", "......."],
  ["[Host] x", "........"],
  ["`[Body]", "eeeeeee"],
  ["a ${B:-c|json} d", "..vvvvvvvvvvvv.."],
  ["${A`}B}.", "vvveevv."],
  ["$(a ')' ${B} `)).", "xxxxqqqxvvvvxeex."],
  ["`# `${a} `$(b)", "ee.eee...eee.."],
  ["\\`${A} \\`# ${B}", "eevvvv.eecccccc"],
  ["$(open # c", "xxxxxxxccc"],
  ["a`b $x", "......"],
]
const LINES = SAMPLES.map(([line]) => line)

test("VS Code's engine", async () => {
  await oniguruma.loadWASM(readFileSync(join(ROOT, "node_modules/vscode-oniguruma/release/onig.wasm")))
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(GRAMMAR, "utf8")),
  }).loadGrammar("source.ain")
  const letters = { keyword: "s", comment: "c", variable: "v", support: "x", string: "q", constant: "e", source: "." }
  let state = textmate.INITIAL
  const marked = LINES.map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state)
    state = ruleStack
    const marks = tokens.map(({ scopes, startIndex, endIndex }) =>
      letters[scopes.at(-1).split(".")[0]].repeat(endIndex - startIndex),
    )
    return [line, marks.join("").slice(0, line.length)]
  })
  expect(marked).toEqual(SAMPLES)
})

testWith("vim")("Vim", async () => {
  const script = `set nocompatible runtimepath+=${VIM}
    filetype on
    syntax on
    edit t.ain
    let g:letters = {'Statement': 's', 'Comment': 'c', 'Identifier': 'v', 'PreProc': 'x', 'Constant': 'q', 'Special': 'e', '': '.'}
    let g:Mark = {row -> join(map(range(1, len(getline(row))), {_, at -> g:letters[synIDattr(synIDtrans(synID(row, at, 1)), 'name')]}), '')}
    call writefile(map(range(1, line('$')), {_, row -> g:Mark(row)}), 'marks')
    quit`
  const { read } = await start("vim", ["-es", "-u", "NONE", "-i", "NONE", "-S", "script"], {
    files: { script, "t.ain": LINES.join("\n") },
  }).done
  expect(
    read("marks")
      .trimEnd()
      .split("\n")
      .map((marks, index) => [LINES[index], marks]),
  ).toEqual(SAMPLES)
})

test.each([join(VIM, "syntax/ain.vim"), GRAMMAR])("%s lists the core's sections and no others", (path) => {
  const lists = readFileSync(path, "utf8").match(/Host[\w|\\]*\w/g)
  expect([...new Set(lists)].map((list) => list.split(/\\?\|/))).toEqual([[...SECTION_NAMES]])
})

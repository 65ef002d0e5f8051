/** Completion candidates for a half-typed path: the entries of the folder that it names so far. */

import { join } from "node:path"
import * as Effect from "effect/Effect"
import { parseTemplate } from "../../core/call/template.js"
import { pathIn } from "../../core/flow/arguments.js"
import { includedPath } from "../../core/sections/include.js"
import { parseLine } from "../../core/syntax/written.js"
import { Files } from "../../services/Files.js"
import { beside } from "../../services/paths.js"
import { definitionsIn } from "../../workflows/assemble/definitions.js"
import type { LocatedSlot } from "../slots/find.js"
import type { CompletionCandidate, ExpectedSyntax } from "../slots/slot.js"
import type { FileView, ViewEffect } from "../workspace.js"

type ExpectedFile = Extract<ExpectedSyntax, { kind: "file" }>

/**
 * Returns the path that `written` names once its variables are expanded, or `undefined` if the path cannot be known.
 */
export const resolveWrittenPath = (
  written: string,
  { isWord }: ExpectedFile,
  { source, file, context }: FileView,
): string | undefined => {
  const line = parseLine(source, 1, written)
  const own = file.kind === "template" ? [parseTemplate(source)] : []
  const { variables } = definitionsIn(own, { variables: context.variables, lenient: true, hidesSecrets: true }).value
  const scope = { variables, lenient: true }
  const { value } = isWord ? pathIn(line, scope) : includedPath(line, scope)
  return value && beside(file.path, value)
}

/** Escapes and quotes a file name for insertion. In a flow, quotes may open in the middle of a word. */
const quoteName = (name: string, { isWord }: ExpectedFile, openQuote: string): string => {
  const escaped = name.replace(/#|\$[{(]/g, "`$&")
  if (openQuote !== "") return name.endsWith("/") ? escaped : escaped + openQuote
  return isWord && /[\s"']/.test(name) ? `"${escaped.replaceAll('"', '\\"')}"` : escaped
}

/** Returns where a path's last segment starts, and the quote that is open there. */
const lastSegment = (
  typed: string,
  { isWord }: ExpectedFile,
): { readonly start: number; readonly openQuote: string } => {
  const afterSlash = typed.lastIndexOf("/") + 1
  if (!isWord) return { start: afterSlash, openQuote: "" }
  const start = afterSlash === 0 && /^["']/.test(typed) ? 1 : afterSlash
  const unclosed = typed.slice(0, start).replace(/"[^"]*"|'[^']*'/g, "")
  return { start, openQuote: /["']/.exec(unclosed)?.[0] ?? "" }
}

/** A folder's name ends in a slash. */
const listMatching = (folder: string, { extensions }: ExpectedFile): ViewEffect<Array<string>> =>
  Effect.gen(function* () {
    const files = yield* Files
    const names: Array<string> = []
    for (const name of yield* Effect.orElseSucceed(files.list(folder), () => [])) {
      if ((yield* files.stat(join(folder, name)))?.kind === "folder") names.push(`${name}/`)
      else if (extensions.length === 0 || extensions.some((extension) => name.endsWith(extension))) names.push(name)
    }
    return names.sort()
  })

export const fileCandidates = (
  expected: ExpectedFile,
  view: FileView,
  { line, from, to, at }: LocatedSlot,
): ViewEffect<Array<CompletionCandidate>> => {
  const typed = line.text.slice(from, at)
  const { start, openQuote } = lastSegment(typed, expected)
  const folder = resolveWrittenPath(`${typed.slice(0, start)}.${openQuote}`, expected, view)
  if (folder === undefined) return Effect.succeed([])
  const isHidden = (name: string): boolean => name === "node_modules/" || (name.startsWith(".") && typed[start] !== ".")
  return Effect.map(listMatching(folder, expected), (names) =>
    names
      .filter((name) => !isHidden(name) && join(folder, name) !== view.file.path)
      .map((label) => ({
        label,
        kind: label.endsWith("/") ? "folder" : "file",
        text: quoteName(label, expected, openQuote),
        span: { from: from + start, to },
      })),
  )
}

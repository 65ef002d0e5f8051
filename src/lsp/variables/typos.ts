/** Finds variables that nothing in the project sets, and whose names are one typo away from a variable that is set. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Findings, warningAt } from "../../core/diagnostics/finding.js"
import { joinedLines } from "../../core/flow/statements.js"
import { parseLines, referencesIn } from "../../core/syntax/written.js"
import { excerpt } from "../../core/text/display.js"
import { typoCandidates } from "../../core/text/suggest.js"
import { isGenerator } from "../../core/values/generators.js"
import type { FileView, ViewEffect } from "../workspace.js"
import { envOrigins } from "./scope.js"

/** The number of names is limited, because each is compared with all of the project's names on every keystroke. */
const MAX_COMPARED_NAMES = 30

/** A shorter name is one typo away from too many other names. */
const MIN_NAME_LENGTH = 4

const suggestName = (name: string, known: ReadonlyArray<string>): string | undefined => {
  const lower = name.toLowerCase()
  const inAnotherCase = known.find((candidate) => candidate.length === name.length && candidate.toLowerCase() === lower)
  return inAnotherCase ?? (name.length < MIN_NAME_LENGTH ? undefined : typoCandidates(name, known)[0])
}

/** `ain check` does not report these variables, because `--vars` may still set them. */
export const findVariableTypos = (view: FileView): ViewEffect<Findings> =>
  Effect.gen(function* () {
    const { workspace, root, source, file } = view
    const catalogued = yield* workspace.catalog.originsUnder(root, workspace.open)
    if (catalogued === undefined) return []
    const { inEffect, others } = yield* envOrigins(view)
    const origins = [...inEffect, ...others, ...catalogued]
    const names = new Set(origins.map(({ name }) => name))
    const known = [...new Set(origins.filter(({ kind }) => kind !== "environment").map(({ name }) => name))]
    const lines = file.kind === "flow" ? joinedLines(source) : parseLines(source)
    const unset = lines.flatMap((line) =>
      referencesIn(line).flatMap((reference) => {
        const { name = "", fallback } = Either.getOrUndefined(reference.expression) ?? {}
        const isUnset = name !== "" && fallback === undefined && !isGenerator(name) && !names.has(name)
        return isUnset ? [{ name, line, reference }] : []
      }),
    )
    const compared = [...new Set(unset.map(({ name }) => name))].slice(0, MAX_COMPARED_NAMES)
    const suggestions = new Map(compared.map((name) => [name, suggestName(name, known)]))
    return unset.flatMap(({ name, line, reference }) => {
      const meant = suggestions.get(name)
      const message = `Nothing in the project sets ${excerpt(name)}. Did you mean ${meant}`
      return meant === undefined ? [] : [warningAt(line, { message, word: name, meant }, reference)]
    })
  })

/** Expands the argument of a flow's `name`, `warn`, `use` or `rows` line. */

import * as Either from "effect/Either"
import { after, type Checked, orRefused, refused } from "../diagnostics/checked.js"
import { fatalAt, hasFatal } from "../diagnostics/finding.js"
import { expandLine } from "../expand/variables.js"
import { hasUnknown, textOf } from "../syntax/pieces.js"
import { splitWords } from "../syntax/words.js"
import type { WrittenLine } from "../syntax/written.js"
import { shownText } from "../values/mask.js"
import type { ValueScope, VariableMap } from "../values/scope.js"

/** Expands a `name` line for display, with known values substituted and secrets masked. */
export const nameIn = (line: WrittenLine, variables: VariableMap): string =>
  shownText(expandLine(line, { variables, literal: true, lenient: true }).value[0]?.pieces ?? []).trim()

/** Returns the path that `use` or `rows` names, or `undefined` if `ain check` cannot know it. */
export const pathIn = (line: WrittenLine, scope: Omit<ValueScope, "literal">): Checked<string | undefined> => {
  const { value: rows, findings } = expandLine(line, { ...scope, generators: undefined, literal: true })
  const pieces = rows[0]?.pieces ?? []
  if (hasFatal(findings) || hasUnknown(pieces)) return { value: undefined, findings }
  if (pieces.some((piece) => piece.opens)) return refused(fatalAt(line, "An executable cannot name a file in a flow"))
  const path = Either.flatMap(splitWords(pieces), ([word, more]) =>
    word && !more ? Either.right(textOf(word)) : Either.left("Name one file. Quote a name that has spaces"),
  )
  return after(
    findings,
    orRefused(path, (problem) => fatalAt(line, problem)),
  )
}

/** What a project needs besides the files of its kept scripts: their variables, their counts and their warnings. */

import { escapeRegExp } from "../../core/text/quoting.js"
import type { Model, ScriptVariable, TemplateModel } from "../model.js"
import type { ImportedScript } from "../scripts/script.js"
import { splitSecrets } from "../secrets.js"
import type { Collection } from "./collection.js"
import type { Declarations } from "./declarations.js"
import { fullNameOf } from "./flow.js"
import type { ScriptedCollection } from "./scripted.js"
import type { SecretCopies } from "./secretCopies.js"

/** The variables that kept scripts may use, under the source's names. */
const namesUsedBy = (kept: ReadonlyArray<ImportedScript>, { table }: Declarations): Set<string> =>
  new Set([
    ...kept.flatMap(({ usage }) => [...usage.variables]),
    ...(kept.some(({ usage }) => usage.isDynamic) ? table.sourceNames() : []),
  ])

/**
 * Makes `.env` hold what kept scripts expect, and returns the `variable` lines. A line gives a renamed variable its old
 * name, or lets the environment of a CI job supply a variable.
 */
export const exposeVariables = (
  kept: ReadonlyArray<ImportedScript>,
  declarations: Declarations,
): Array<ScriptVariable> =>
  [...namesUsedBy(kept, declarations)].flatMap((original) => {
    const name = declarations.exposeToScripts(original)
    const isOnlyFromScripts = declarations.isSetByScript(original) && !declarations.declared(original)
    return name === original && isOnlyFromScripts ? [] : { name, original }
  })

const checksIn = (scripts: ReadonlyArray<ImportedScript>): number =>
  scripts.reduce((count, { usage }) => count + usage.checkCount, 0)

export const countsOf = (
  { translated, kept }: ScriptedCollection,
  { lostChecks = 0, acceptsAnyStatus }: Collection,
): Pick<Model, "checks" | "scripts"> => {
  const hasScripts = translated.length + kept.length > 0
  const total = checksIn(translated) + checksIn(kept) + lostChecks
  return {
    checks: hasScripts || total > 0 || acceptsAnyStatus ? { translated: checksIn(translated), total } : undefined,
    scripts: hasScripts ? { translated: translated.length, kept: kept.length } : undefined,
  }
}

/** `.env` holds only text, and a comparison such as `!== 7` would then pass where it fails in the source's own tool. */
export const typeWarnings = (kept: ReadonlyArray<ImportedScript>, declarations: Declarations): Array<string> => {
  const names = [...namesUsedBy(kept, declarations)].filter((name) => declarations.declared(name)?.isTyped)
  return names.length > 0
    ? [`Kept scripts read these numbers and booleans from .env as strings: ${names.join(", ")}`]
    : []
}

/** A kept script is never changed, so a secret in it cannot move to `.env`. */
export const secretWarnings = (templates: ReadonlyArray<TemplateModel>, copies: SecretCopies): Array<string> => {
  const holdsSecret = (code: string): boolean =>
    copies.inName(code) !== code ||
    splitSecrets(code).some(
      ([value, name]) =>
        name !== undefined && /^[^\s{}()]{6,}$/.test(value) && new RegExp(`["']${escapeRegExp(value)}["']`).test(code),
    )
  return templates
    .filter(({ keptScripts = [] }) => keptScripts.some(({ code }) => holdsSecret(code)))
    .map((template) => `A kept script of ${fullNameOf(template)} may hold a secret. Look at it before you commit it`)
}

/** A translated script counts too, since its request would also pass in ain and fail in newman. */
export const newmanWarnings = ({ entries }: Collection): Array<string> => {
  const warnings = entries.flatMap(({ path, scripts = [] }) =>
    scripts.flatMap(({ folder, list }) =>
      list.flatMap(({ newmanProblem }) => {
        const owner = fullNameOf({ path: folder ?? path }) || "the collection"
        return newmanProblem
          ? `A script of ${owner} ${newmanProblem} at its top level. newman fails such a script, but Postman and ain do not`
          : []
      }),
    ),
  )
  return [...new Set(warnings)]
}

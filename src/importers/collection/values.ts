/** Parses text that contains `{{variables}}`. */

import { asString } from "../../core/contract/jsonOrYaml.js"
import { decodePercent } from "../../core/http/percent.js"
import { generatorFor, PLACEHOLDER } from "../dynamic.js"
import type { Loss } from "../model.js"
import type { VariableTable } from "../names.js"
import { asSecretName, extractIfSecret, extractSecret, splitSecrets } from "../secrets.js"
import { compact, fillPlaceholders, isReference, type Text } from "../text.js"
import { type Declaration, type Declarations, MAX_EXPANSIONS } from "./declarations.js"

export interface CollectionContext {
  readonly declarations: Declarations
  readonly table: VariableTable
  readonly losses: Array<Loss>
  /**
   * Resolves a name that is special in the format, such as a dynamic variable. It takes precedence over declarations.
   */
  readonly resolveSpecial: (name: string) => Text | undefined
}

export const contextOf = (
  declarations: Declarations,
  resolveSpecial: CollectionContext["resolveSpecial"] = generatorFor,
): CollectionContext => ({
  declarations,
  table: declarations.table,
  losses: declarations.losses,
  resolveSpecial,
})

export const parseText = (
  value: unknown,
  { table, declarations: { nested }, losses, resolveSpecial }: CollectionContext,
): Text => {
  let remaining = MAX_EXPANSIONS
  const variable = (name: string, ancestors: ReadonlyArray<string>): Text => {
    const inner = nested.get(name)
    if (inner !== undefined && !ancestors.includes(name) && (ancestors.length === 0 || remaining-- > 0)) {
      return extractIfSecret([name], expand(inner, [...ancestors, name]), table)
    }
    const reference = table.ensureDefined(name)
    if (inner !== undefined || name.startsWith("$")) {
      const kind = inner === undefined ? "dynamic variable" : "circular variable"
      losses.push({ kind, text: `{{${name}}}. Give ${reference.variable} a value` })
    }
    return [reference]
  }
  const expand = (text: string, ancestors: ReadonlyArray<string>): Text =>
    fillPlaceholders(text, PLACEHOLDER, (name) => resolveSpecial(name) ?? variable(name, ancestors))
  return expand(asString(value), [])
}

/** A folder's variables are inlined in its requests, since a variable in `.env` would reach every request. */
export const withFolderVariables = (
  outer: CollectionContext,
  variables: ReadonlyArray<Declaration>,
): CollectionContext => {
  const visible = new Map(variables.map((declaration) => [declaration.name, declaration]))
  const resolveSpecial = (name: string): Text | undefined => {
    const declaration = visible.get(name)
    if (declaration === undefined) return outer.resolveSpecial(name)
    // Inside its own value, the name refers to the outer variable.
    visible.delete(name)
    const text = parseText(declaration.value, context)
    visible.set(name, declaration)
    if (declaration.isSecret) return extractSecret(asSecretName(name), text, outer.table)
    return extractIfSecret([name], text, outer.table)
  }
  const context = { ...outer, resolveSpecial }
  return context
}

/** Parses free text, such as a raw body, and moves each value whose name looks secret to `.env`. */
export const parseRawText = (raw: string, context: CollectionContext): Text =>
  compact(
    splitSecrets(raw).flatMap(([piece, name]) => {
      const text = parseText(piece, context)
      return name === undefined ? text : extractSecret(name, text, context.table)
    }),
  )

/** In a query, other clients keep the percent-escapes in a variable's value, but ain would encode them again. */
export const decodedInQuery = (text: Text, { declarations }: CollectionContext): Text =>
  text.map((part) => {
    const isEncoded = isReference(part) && declarations.valuesOf(part).some((value) => /%[\da-f]{2}/i.test(value ?? ""))
    return isEncoded ? declarations.derived(part, "decoded", decodePercent) : part
  })

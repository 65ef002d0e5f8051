/** Postman's `{{variables}}`. */

import { asData, asList, asString, type Data } from "../../contract/document.js"
import { decodePercent } from "../../http/percent.js"
import { compact, isReference, type Loss, type Text } from "../model.js"
import type { VariableTable } from "../names.js"
import { hidden, hiddenIfSecret, splitSecrets } from "./secrets.js"

const PLACEHOLDER = /\{\{([^{}]+)\}\}/
/** Variables that each hold several others could expand without end. */
const MAX_EXPANSIONS = 200

export interface Context {
  readonly table: VariableTable
  /** Variables that hold other variables. `.env` expands nothing, so these are written out where they are used. */
  readonly nested: Map<string, string>
  readonly losses: Array<Loss>
}

export const isOff = (item: Data): boolean => item.disabled === true || item.enabled === false

/** Defines each variable of these lists. A later list wins. */
export const defineVariables = (lists: ReadonlyArray<unknown>, { table, nested, losses }: Context): void => {
  const values = new Map<string, string>()
  for (const item of lists.flatMap(asList).map(asData)) {
    const name = asString(item.key ?? item.id)
    if (isOff(item)) losses.push({ kind: "disabled variable", text: `the disabled variable ${name}` })
    else if (name !== "") values.set(name, asString(item.value))
  }
  for (const [name, value] of values) {
    if (PLACEHOLDER.test(value)) nested.set(name, value)
    else table.define(name, value)
  }
}

export const textOf = (value: unknown, { table, nested, losses }: Context): Text => {
  let left = MAX_EXPANSIONS
  const variable = (name: string, open: ReadonlyArray<string>): Text => {
    const inner = nested.get(name)
    if (inner !== undefined && !open.includes(name) && (open.length === 0 || left-- > 0)) {
      return hiddenIfSecret([name], expand(inner, [...open, name]), table)
    }
    const reference = table.named(name)
    if (inner !== undefined || name.startsWith("$")) {
      const kind = inner === undefined ? "dynamic variable" : "circular variable"
      losses.push({ kind, text: `{{${name}}}. Give ${reference.variable} a value` })
    }
    return [table.values.has(reference.variable) ? reference : table.define(name, "")]
  }
  const expand = (text: string, open: ReadonlyArray<string>): Text =>
    compact(text.split(PLACEHOLDER).flatMap((piece, index) => (index % 2 ? variable(piece, open) : piece)))
  return expand(asString(value), [])
}

/** Free text, such as a raw body, with each value that has a secret's name moved to `.env`. */
export const rawText = (raw: string, context: Context): Text =>
  compact(
    splitSecrets(raw).flatMap(([piece, name]) => {
      const text = textOf(piece, context)
      return name === undefined ? text : hidden(name, text, context.table)
    }),
  )

/** In a query, Postman keeps the escapes in a variable's value, and ain would encode them again. */
export const decodedInQuery = (text: Text, { table }: Context): Text =>
  text.map((part) => {
    const value = isReference(part) ? table.values.get(part.variable) : undefined
    const isEncoded = isReference(part) && value !== undefined && /%[\da-f]{2}/i.test(value)
    return isEncoded ? table.stored(`${part.variable}_decoded`, decodePercent(value)) : part
  })

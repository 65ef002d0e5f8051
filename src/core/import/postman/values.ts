/** Postman's `{{variables}}`, and keeping its secrets out of templates. */
import { asData, asList, asString, type Data } from "../document.js"
import { compact, isReference, type Loss, outline, type Text } from "../model.js"
import { looksSecret, type VariableTable } from "../names.js"

const PLACEHOLDER = /\{\{([^{}]+)\}\}/g
const MAX_NESTING = 10
const MAX_VALUE_LENGTH = 1024 * 1024

export interface Context {
  readonly table: VariableTable
  readonly losses: Array<Loss>
}

export const isOff = (item: Data): boolean => item.disabled === true || item.enabled === false

/** Defines each variable of these lists. A later list wins. `.env` expands nothing, so nested ones are filled in now. */
export const defineVariables = (lists: ReadonlyArray<unknown>, { table, losses }: Context): void => {
  const values = new Map<string, string>()
  for (const item of lists.flatMap(asList).map(asData)) {
    const name = asString(item.key ?? item.id)
    if (isOff(item)) losses.push({ kind: "disabled variable", text: `the disabled variable ${name}` })
    else if (name !== "") values.set(name, asString(item.value))
  }
  for (const [name, written] of values) {
    let value = written
    for (let round = 0; round < MAX_NESTING; round++) {
      let room = MAX_VALUE_LENGTH
      value = value.replace(PLACEHOLDER, (whole, inner: string) => {
        const found = values.get(inner) ?? whole
        room -= found.length
        return room > 0 && value.length < MAX_VALUE_LENGTH ? found : whole
      })
    }
    if (value.search(PLACEHOLDER) >= 0)
      losses.push({ kind: "nested variable", text: `a variable inside the value of ${name}` })
    table.define(name, value)
  }
}

export const textOf = (value: unknown, { table, losses }: Context): Text =>
  compact(
    asString(value)
      .split(PLACEHOLDER)
      .map((piece, index) => {
        if (index % 2 === 0) return piece
        const reference = table.named(piece)
        if (piece.startsWith("$")) {
          losses.push({ kind: "dynamic variable", text: `{{${piece}}}. Give ${reference.variable} a value` })
        }
        return table.values.has(reference.variable) ? reference : table.define(piece, "")
      }),
  )

/** Moves what is written out in a secret to `.env`. A scheme such as `Bearer ` is no secret. */
export const hidden = (name: string, text: Text, { table }: Context): Text => {
  const isMixed = text.some(isReference)
  return text.flatMap((part, index): Text => {
    if (isReference(part) || (isMixed && !/\w{8}/.test(part))) return [part]
    const scheme = index === 0 ? (/^(bearer|basic|token) +(?=.)/i.exec(part)?.[0] ?? "") : ""
    return [scheme, table.stored(name, part.slice(scheme.length))]
  })
}

export const hiddenIfSecret = (name: Text, text: Text, context: Context): Text =>
  looksSecret(outline(name)) ? hidden(outline(name), text, context) : text

/** A raw body, with each JSON string that has a secret's name moved to `.env`. */
export const rawText = (raw: string, context: Context): Text =>
  raw.split(/("[\w-]+"\s*:\s*")([^"\\\n]*(?:\\.[^"\\\n]*)*)(?=")/).flatMap((piece, index, pieces) => {
    const text = textOf(piece, context)
    return index % 3 === 2 ? hiddenIfSecret([pieces[index - 1]?.split('"')[1] ?? ""], text, context) : text
  })

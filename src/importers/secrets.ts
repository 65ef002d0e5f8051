/** Keeps a collection's secrets out of its templates. */

import { isSecretName } from "../core/values/secretName.js"
import type { Loss, TemplateModel } from "./model.js"
import type { VariableTable } from "./names.js"
import { isReference, searchableText, type Text } from "./text.js"

/** A variable's name decides whether ain masks its value. */
export const asSecretName = (name: string): string => (isSecretName(name) ? name : `${name}_secret`)

/** Moves the literal parts of a secret to `.env`. A scheme such as `Bearer ` stays in the template. */
export const extractSecret = (
  name: string,
  text: Text,
  table: VariableTable,
  decode: (text: string) => string = String,
): Text => {
  const isMixed = text.some(isReference)
  return text.flatMap((part, index): Text => {
    if (isReference(part) || (isMixed && !/\w{8}/.test(part))) return [part]
    const scheme = index === 0 ? (/^(bearer|basic|token) +(?=.)/i.exec(part)?.[0] ?? "") : ""
    return [scheme, table.stored(name, decode(part.slice(scheme.length)))]
  })
}

/** `decode` is needed for URL-encoded text, since ain encodes a variable's value itself. */
export const extractIfSecret = (
  name: Text,
  text: Text,
  table: VariableTable,
  decode?: (text: string) => string,
): Text => (isSecretName(searchableText(name)) ? extractSecret(searchableText(name), text, table, decode) : text)

/** Matches a name and its value: a string in JSON, GraphQL or a script, an XML element, or a form field. */
const NAMED_VALUE =
  /(?<![\w-])([\w-]+)(?:["']?\s*[:=,]\s*(?:"([^"\\\n]*(?:\\.[^"\\\n]*)*)(?=")|'([^'\n]*)(?='))|>([^<\n]*)(?=<\/)|=([^&\s"']+))/g

/** Splits free text around each value whose name looks secret. Such a value is paired with its name. */
export const splitSecrets = (text: string): Array<readonly [string, string | undefined]> => {
  const pieces: Array<readonly [string, string | undefined]> = []
  let consumed = 0
  for (const { 0: whole, 1: name = "", index, ...values } of text.matchAll(NAMED_VALUE)) {
    const value = values[2] ?? values[3] ?? values[4] ?? values[5] ?? ""
    // Two strings with a comma between them are a name and a value only as arguments, as in `set("token", "…")`.
    const isListed = /^[\w-]+["']?\s*,/.test(whole) && text[index - 2] !== "("
    if (isListed || !isSecretName(name)) continue
    const end = index + whole.length
    pieces.push([text.slice(consumed, end - value.length), undefined], [value, name])
    consumed = end
  }
  return [...pieces, [text.slice(consumed), undefined]]
}

/** Returns a function that masks the secrets in a template's comments, which quote scripts and descriptions. */
export const makeCommentMasker = (all: Iterable<string>): (<A extends TemplateModel>(template: A) => A) => {
  const secrets = [...all].filter((value) => value.length >= 6)
  const mask = (text: string): string =>
    splitSecrets(secrets.reduce((clean, secret) => clean.replaceAll(secret, "***"), text))
      .map(([piece, name]) => (name === undefined ? piece : "***"))
      .join("")
  // Losses are counted by identity, so each loss must map to a single masked copy.
  const copies = new Map<Loss, Loss>()
  const maskLoss = (loss: Loss): Loss => {
    if (!copies.has(loss)) copies.set(loss, { ...loss, text: mask(loss.text) })
    return copies.get(loss) ?? loss
  }
  return (template) => ({ ...template, notes: template.notes?.map(mask), losses: template.losses?.map(maskLoss) })
}

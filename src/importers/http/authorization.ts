/** Both clients accept `Authorization: Basic user password`, and encode the credentials once variables are filled in. */

import { basicAuthorization } from "../../core/http/headers.js"
import { passwordAuth } from "../collection/auth.js"
import type { Auth } from "../collection/collection.js"
import { type CollectionContext, parseText } from "../collection/values.js"
import { header } from "../pairs.js"
import { isReference, searchableText, sliceText, type Text, type TextReference } from "../text.js"

const CREDENTIALS = /^(?<scheme>basic|digest)\s+(?<user>[^\s:]+)(?::|\s+)(?<password>\S.*)$/di

const credentialsIn = (value: string): Partial<Record<string, string>> => CREDENTIALS.exec(value)?.groups ?? {}

/** The text shows where the user's name ends and the password starts. */
const fromText = (text: Text, context: CollectionContext): Auth | undefined => {
  const match = CREDENTIALS.exec(searchableText(text))
  if (match === null) return undefined
  const [, , user = [], password = []] = (match.indices ?? []).map((range) =>
    sliceText(text, range?.[0] ?? 0, range?.[1]),
  )
  return passwordAuth(/^b/i.test(match[0]) ? "basic" : "digest", user, password, context)
}

/** One variable holds the credentials, and its value may have a different form in each environment. */
const fromVariable = (prefix: string, variable: TextReference, context: CollectionContext): Auth | undefined => {
  const { declarations } = context
  const schemes = declarations.valuesOf(variable).map((value) => credentialsIn(prefix + value).scheme?.toLowerCase())
  const derived = (suffix: string, change: (value: string) => string): Text => [
    declarations.derived(variable, suffix, (value) => change(prefix + value)),
  ]
  if (schemes.includes("digest")) {
    const part = (name: string): Text => derived(name, (value) => credentialsIn(value)[name] ?? "")
    return passwordAuth("digest", part("user"), part("password"), context)
  }
  if (!schemes.includes("basic")) return undefined
  const encoded = derived("authorization", (value) => {
    const { user, password } = credentialsIn(value)
    return user === undefined ? value : basicAuthorization(`${user}:${password}`).value
  })
  return { name: "basic", headers: [header("Authorization", ...encoded)] }
}

/** The result is undefined if the header's value can be sent as it is written. */
export const authorizationIn = (value: string | undefined, context: CollectionContext): Auth | undefined => {
  // The header is parsed again if it stays, and its losses are counted then.
  const losses: CollectionContext["losses"] = []
  const text = parseText(value, { ...context, losses })
  const [variable, ...others] = text.filter(isReference)
  const isLast = variable !== undefined && others.length === 0 && text.at(-1) === variable
  const auth =
    fromText(text, context) ?? (isLast ? fromVariable(searchableText(text).slice(0, -1), variable, context) : undefined)
  if (auth) context.losses.push(...losses)
  return auth
}

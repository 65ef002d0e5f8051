/** Handles the variables that a request uses before any script has set them. */

import { isSecretName } from "../../core/values/secretName.js"
import { mapReferences, textReferencesIn } from "../references.js"
import { searchableText } from "../text.js"
import type { CollectionEntry } from "./collection.js"
import type { ScriptedEntry } from "./scripted.js"
import type { CollectionContext } from "./values.js"

/**
 * Finds a variable in a part of a request that only that request or a later one captures. A login often inherits the
 * very token that it fetches, which ain would refuse to send empty.
 */
type UnsetFinder = (part: unknown) => string | undefined

export const makeUnsetFinder = (
  scripted: ReadonlyArray<ScriptedEntry>,
  { declarations }: CollectionContext,
): ((index: number) => UnsetFinder) => {
  const availableFrom = new Map<string, number>()
  for (const [index, { setsBefore, setsAfter }] of scripted.entries()) {
    for (const name of setsBefore) if (!availableFrom.has(name)) availableFrom.set(name, index)
    for (const name of setsAfter) if (!availableFrom.has(name)) availableFrom.set(name, index + 1)
  }
  return (index) => (part) =>
    textReferencesIn(part).find(
      (reference) => index < (availableFrom.get(reference.variable) ?? 0) && !declarations.hasValue(reference),
    )?.variable
}

/** A variable that is declared empty is sent empty until a script sets it, as in Postman. */
export const withEmptyUntilSet = (
  entry: CollectionEntry,
  findUnset: UnsetFinder,
  { declarations }: CollectionContext,
): CollectionEntry =>
  mapReferences(entry, (reference) =>
    findUnset(reference) && declarations.isDeclared(reference) && !isSecretName(reference.variable)
      ? { ...reference, fallback: "" }
      : reference,
  )

export const withoutUnsetTokens = (entry: CollectionEntry, findUnset: UnsetFinder): CollectionEntry => {
  const { authorization, headers = [], notes = [] } = entry
  const unsetHeaders = headers.filter((item) => isSecretName(searchableText(item.name)) && findUnset(item))
  const name = findUnset([authorization, unsetHeaders])
  if (name === undefined) return entry
  return {
    ...entry,
    notes: [...notes, `It goes without ${name}, which has no value yet at this point of the flow`],
    authorization: findUnset(authorization) ? undefined : authorization,
    headers: headers.map((item) => (unsetHeaders.includes(item) ? { ...item, disabled: true } : item)),
  }
}

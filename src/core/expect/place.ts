/** Paths to the members and items inside a JSON value. */

import { isCount, isSecretName, type NotSecret } from "../values/secretName.js"
import { isList, isObject, type Json } from "./value.js"

export type Key = string | number

/** Formats the keys as a JSONPath that continues from `start`. */
export const formatJsonPath = (keys: ReadonlyArray<Key>, start = "$"): string =>
  start + keys.map((key) => (/^[a-z_]\w*$/i.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`)).join("")

export const childOf = (value: Json | undefined, key: Key): Json | undefined => {
  if (value === undefined) return undefined
  if (typeof key === "number") return isList(value) ? value.at(key) : undefined
  return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined
}

export const valueAt = (document: Json, keys: ReadonlyArray<Key>): Json | undefined =>
  keys.reduce<Json | undefined>(childOf, document)

/** Whether a path or a pattern has a secret's name among its words. A count, as under `total_tokens`, is exempt. */
export const containsSecretName = (text: string, notSecret?: NotSecret, value = ""): boolean => {
  const words = text.match(/[\w-]+/g) ?? []
  return !isCount(words.at(-1) ?? "", value) && words.some((word) => isSecretName(word, notSecret))
}

/** Splits a JSON Pointer such as `/a/0` into its unescaped names. */
export const pointerSteps = (pointer: string): Array<string> =>
  pointer
    .split("/")
    .slice(1)
    .map((step) => (step.includes("~") ? step.replaceAll("~1", "/").replaceAll("~0", "~") : step))

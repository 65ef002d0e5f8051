/** JSON values whose numbers keep their digits, and how they compare. */

import * as Either from "effect/Either"
import { compareNumber, LosslessNumber } from "lossless-json"
import { jsonNestingProblem, jsonSizeProblem } from "../text/jsonLimits.js"
import { startsLikeJson } from "../text/quoting.js"
import { type Json, type JsonObject, parseExactly } from "./jsonParser.js"

export type { Json, JsonObject }

/**
 * This tests the class, because the library's own test would take a server's `{"isLosslessNumber": true}` for a number.
 */
export const isNumber = (value: unknown): value is LosslessNumber => value instanceof LosslessNumber

export const isList = (value: Json): value is ReadonlyArray<Json> => Array.isArray(value)

export const isObject = (value: Json): value is JsonObject =>
  typeof value === "object" && value !== null && !isList(value) && !isNumber(value)

export const isCollection = (value: Json): value is ReadonlyArray<Json> | JsonObject =>
  typeof value === "object" && value !== null && !isNumber(value)

export const numberOf = (value: number | string): Json => new LosslessNumber(String(value))

/** Returns undefined for text that is not JSON, or that is over a limit. */
export const parseJson = (text: string): Json | undefined => {
  if (jsonNestingProblem(text)) return undefined
  try {
    return parseExactly(text.startsWith("\ufeff") ? text.slice(1) : text)
  } catch {
    return undefined
  }
}

/** Describes a body that `parseJson` has refused. */
export const whyNotJson = (body: string): string => jsonNestingProblem(body) ?? "a body that is not JSON"

/** A body that is too large is refused before it is decoded. */
export const readJsonBody = (bytes: Uint8Array, decode: () => string): Either.Either<Json, string> => {
  const tooLarge = jsonSizeProblem(bytes)
  if (tooLarge) return Either.left(tooLarge)
  const text = decode()
  const document = parseJson(text)
  return document === undefined ? Either.left(whyNotJson(text)) : Either.right(document)
}

/** Throws for JSON over a limit, since a check such as `body is not json` would otherwise pass. */
export const parseJsonUnderCheck = (text: string): Json | undefined => {
  const problem = startsLikeJson(text) ? (jsonSizeProblem(text) ?? jsonNestingProblem(text)) : undefined
  if (problem) throw new Error(problem)
  return parseJson(text)
}

const FORMAT_CHUNK_LENGTH = 65_536

/** A long list is formatted in chunks, so that it is never held as one string for each item. */
const formatLongList = (list: ReadonlyArray<Json>): string => {
  const chunks: Array<string> = []
  for (let at = 0; at < list.length; at += FORMAT_CHUNK_LENGTH)
    chunks.push(formatJson(list.slice(at, at + FORMAT_CHUNK_LENGTH)).slice(1, -1))
  return `[${chunks.join(",")}]`
}

export const formatJson = (value: Json): string => {
  if (isNumber(value)) return value.value
  if (isList(value))
    return value.length > FORMAT_CHUNK_LENGTH ? formatLongList(value) : `[${value.map(formatJson).join(",")}]`
  if (!isObject(value)) return JSON.stringify(value)
  // With `map`, each level takes more stack than the deepest JSON leaves.
  const members: Array<string> = []
  for (const key of Object.keys(value)) members.push(`${JSON.stringify(key)}:${formatJson(value[key] ?? null)}`)
  return `{${members.join(",")}}`
}

export type PlainJson = null | boolean | string | number | Array<PlainJson> | { [key: string]: PlainJson }

/** Converts a value to the form that `JSON.parse` returns, which libraries expect. */
export const toPlain = (value: Json, toNumber: (digits: string) => number): PlainJson => {
  if (isNumber(value)) return toNumber(value.value)
  if (isList(value)) return value.map((item) => toPlain(item, toNumber))
  if (!isObject(value)) return value
  // Changing a copy allocates much less than building a list of entries.
  const copy: Record<string, Json | PlainJson> = { ...value }
  for (const key of Object.keys(value)) copy[key] = toPlain(value[key] ?? null, toNumber)
  return copy as PlainJson
}

/** Returns a string unchanged, and any other value as JSON. */
export const plainText = (value: Json): string => (typeof value === "string" ? value : formatJson(value))

/** Compares two numbers or two strings, as a sort comparator does. Any other pair has no order. */
export const order = (a: Json, b: Json): number | undefined => {
  if (isNumber(a) && isNumber(b)) return a.value === b.value ? 0 : compareNumber(a.value, b.value)
  return typeof a === "string" && typeof b === "string" ? Number(a > b) - Number(a < b) : undefined
}

/** Whether `whole` has each member of `part`. */
export const hasMembers = (whole: JsonObject, part: JsonObject): boolean =>
  Object.entries(part).every(([key, item]) => Object.hasOwn(whole, key) && equal(whole[key] ?? null, item))

export const equal = (a: Json, b: Json): boolean => {
  if (isList(a) && isList(b)) return a.length === b.length && a.every((item, index) => equal(item, b[index] ?? null))
  if (isObject(a) && isObject(b)) return Object.keys(a).length === Object.keys(b).length && hasMembers(a, b)
  return a === b || order(a, b) === 0
}

export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/

/**
 * The stored form of a snapshot. It is JSON with three additions:
 *
 * - A string such as `<uuid>` stands for any value of that type.
 * - A real string of that shape has a backslash before it.
 * - A text of several lines is a list that starts with `<lines>`.
 *
 * A response is put in this form before it is compared, so nothing that a server sends is read as a type.
 */
import { startsLikeJson } from "../../text/quoting.js"
import { diffJson, diffLines } from "../diff/diff.js"
import type { CompareMode, Difference } from "../differences.js"
import { isOfType, VALUE_TYPES } from "../operators/types.js"
import type { PresentValue } from "../subjects/subject.js"
import { equal, isList, isObject, type Json, parseJsonUnderCheck } from "../value.js"

const LINES = "<lines>"

const TYPES = new Map(["any", ...VALUE_TYPES].map((name) => [`<${name}>`, name]))

const typeOf = (stored: Json | undefined): string | undefined =>
  typeof stored === "string" && stored.startsWith("<") ? TYPES.get(stored) : undefined

export const hasType = (value: Json, type: string): boolean =>
  type === "any" || isOfType({ candidates: [value] }, { expected: type, literal: false }) === true

export const WITH_TYPES: CompareMode = {
  matchesLeaf: (actual, stored) => {
    const type = typeOf(stored)
    return type === undefined ? equal(actual, stored) : hasType(actual, type)
  },
}

/** Every word in angle brackets is escaped, so that a later version can add a type. */
const escaped = (value: Json): Json => {
  if (typeof value === "string") return /^\\*<[a-z]+>$/.test(value) ? `\\${value}` : value
  if (isList(value)) return value.map(escaped)
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, escaped(item)])) : value
}

export const isLines = (value: Json): value is ReadonlyArray<Json> => isList(value) && value[0] === LINES

/** A wildcard gives a list even for one match. A text that is a JSON list or object is compared by structure. */
export const storedForm = ({ candidates: [value], matches, isText }: PresentValue): Json => {
  if (matches || !isText || typeof value !== "string") return escaped(matches ?? value)
  const document = startsLikeJson(value) ? parseJsonUnderCheck(value) : undefined
  if (document !== undefined) return escaped(document)
  return value.includes("\n") ? [LINES, ...value.split("\n").map(escaped)] : escaped(value)
}

const linesOf = (value: Json): ReadonlyArray<Json> | undefined => {
  if (isLines(value)) return value.slice(1)
  return typeof value === "string" ? [value] : undefined
}

const differencesOf = (actual: Json, stored: Json): Array<Difference> => {
  // A type stands for the whole text, and not for the list of its lines.
  if (isLines(actual) && typeOf(stored)) return diffJson(actual.slice(1).join("\n"), stored, WITH_TYPES)
  const [lines, storedLines] = isLines(actual) || isLines(stored) ? [linesOf(actual), linesOf(stored)] : []
  if (lines && storedLines) return diffLines(lines, storedLines, WITH_TYPES)
  // Otherwise a type in a stored list could match the marker of a text.
  return isLines(actual) ? [{ keys: [], actual, expected: stored }] : diffJson(actual, stored, WITH_TYPES)
}

/** Both values are in the stored form. */
export const compareWithStored = (actual: Json, stored: Json): Array<Difference> =>
  differencesOf(actual, stored).map((difference) =>
    typeOf(difference.expected) ? { ...difference, rule: String(difference.expected) } : difference,
  )

/** The keywords that test a value without applying another schema. */
import * as Either from "effect/Either"
import { splitNumber } from "lossless-json"
import { validPattern } from "../expect/operators/rightSide.js"
import { formatJson, isList, isNumber, isObject, type Json } from "../expect/value.js"
import type { SpecNode } from "./description.js"
import { findFormat } from "./formats.js"
import { asData, asJson, toJson } from "./jsonOrYaml.js"
import { compareDigits, isMultipleOf, isWhole } from "./numbers.js"
import { isDescription } from "./openApi.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { typeOfValue } from "./schemaParts.js"
import {
  type Applicator,
  acceptAll,
  isNonNegativeInteger,
  matchesPattern,
  type SchemaKeyword,
  type SchemaKeywords,
  VALID,
  type WalkOptions,
} from "./walk.js"

const constraint =
  (node: SpecNode, rule: string, holds: (value: Json, options: WalkOptions) => boolean): Applicator =>
  ({ value, keys, options }) => {
    if (holds(value, options)) return VALID
    const isPartlyKnown = options.hasUnknown && node.key !== "type" && formatJson(value).includes(UNKNOWN_TEXT)
    return isPartlyKnown ? VALID : [{ keys, rule, node }]
  }

/** Equal values have equal text in this form, whatever the order of their members and the spelling of their numbers. */
const canonical = (value: Json): string => {
  if (isNumber(value)) {
    const { sign, digits, exponent } = splitNumber(formatJson(value))
    return `${sign}${digits}e${exponent}`
  }
  if (isList(value)) return `[${value.map(canonical)}]`
  if (!isObject(value)) return JSON.stringify(value)
  const members = Object.entries(value).map(([name, member]) => JSON.stringify(name) + canonical(member))
  return `{${members.sort()}}`
}

const oneOfValues = (node: SpecNode, rule: string, values: ReadonlyArray<unknown>): Applicator => {
  const allowed = new Set(values.map((value) => canonical(asJson(value))))
  return constraint(node, rule, (value) => allowed.has(canonical(value)))
}

const TYPES: ReadonlyArray<unknown> = ["null", "boolean", "string", "number", "integer", "array", "object"]

const type: SchemaKeyword = (node, schema) => {
  if (node.value === "file") return acceptAll
  const types = [node.value].flat()
  if (types.length === 0 || !types.every((name) => TYPES.includes(name))) return undefined
  return constraint(node, `to be ${types.join(" or ")}`, (value, { main }) => {
    if (types.includes(typeOfValue(value))) return true
    if (value === null) return asData(schema.value).nullable === true && !isDescription(main)
    return isNumber(value) && types.includes("integer") && isWhole(formatJson(value))
  })
}

const digitsOf = ({ value }: SpecNode): string | undefined => (isNumber(asJson(value)) ? toJson(value) : undefined)

/** In draft 4, `exclusiveMinimum` and `exclusiveMaximum` are flags on `minimum` and `maximum`. */
const bound =
  (sign: 1 | -1, exclusiveKeyword: string): SchemaKeyword =>
  (node, schema) => {
    const limit = digitsOf(node)
    if (limit === undefined)
      return node.key === exclusiveKeyword && typeof node.value === "boolean" ? acceptAll : undefined
    const isExclusive = node.key === exclusiveKeyword || asData(schema.value)[exclusiveKeyword] === true
    return constraint(node, `to be ${sign > 0 ? ">" : "<"}${isExclusive ? "" : "="} ${limit}`, (value) => {
      const margin = isNumber(value) ? sign * compareDigits(formatJson(value), limit) : 1
      return isExclusive ? margin > 0 : margin >= 0
    })
  }

const multipleOf: SchemaKeyword = (node) => {
  const divisor = digitsOf(node)
  if (divisor === undefined || compareDigits(divisor, "0") <= 0) return undefined
  const holds = (value: Json): boolean => !isNumber(value) || isMultipleOf(formatJson(value), divisor)
  return constraint(node, `to be a multiple of ${divisor}`, holds)
}

/** `sizeOf` returns undefined for a value of a type that the keywords do not apply to. */
const sizeLimits = (name: string, unit: string, sizeOf: (value: Json) => number | undefined): SchemaKeywords => {
  const limit =
    (word: string, sign: 1 | -1): SchemaKeyword =>
    (node) => {
      const count = Number(String(node.value))
      const holds = (value: Json): boolean => sign * ((sizeOf(value) ?? count) - count) >= 0
      return isNonNegativeInteger(node.value)
        ? constraint(node, `not to have ${word} than ${count} ${unit}`, holds)
        : undefined
    }
  return { [`min${name}`]: limit("fewer", 1), [`max${name}`]: limit("more", -1) }
}

const countCharacters = (text: string): number => text.replace(/[\u{10000}-\u{10ffff}]/gu, " ").length

export const isPattern = (value: unknown): value is string =>
  typeof value === "string" && Either.isRight(validPattern(value))

const pattern: SchemaKeyword = (node) => {
  const { value: source } = node
  if (!isPattern(source)) return undefined
  return constraint(
    node,
    `to match ${source}`,
    (value, options) => typeof value !== "string" || matchesPattern(source, value, options),
  )
}

const format: SchemaKeyword = (node) =>
  typeof node.value === "string"
    ? constraint(node, `to match format "${node.value}"`, findFormat(node.value) ?? (() => true))
    : undefined

const hasNoDuplicates = (value: Json): boolean => !isList(value) || new Set(value.map(canonical)).size === value.length

const uniqueItems: SchemaKeyword = (node) => {
  if (node.value === false) return acceptAll
  return node.value === true ? constraint(node, "not to have duplicate items", hasNoDuplicates) : undefined
}

export const VALUE_KEYWORDS: SchemaKeywords = {
  type,
  enum: (node) =>
    Array.isArray(node.value) ? oneOfValues(node, `one of ${toJson(node.value)}`, node.value) : undefined,
  const: (node) => oneOfValues(node, toJson(node.value), [node.value]),
  minimum: bound(1, "exclusiveMinimum"),
  exclusiveMinimum: bound(1, "exclusiveMinimum"),
  maximum: bound(-1, "exclusiveMaximum"),
  exclusiveMaximum: bound(-1, "exclusiveMaximum"),
  multipleOf,
  ...sizeLimits("Length", "characters", (value) => (typeof value === "string" ? countCharacters(value) : undefined)),
  ...sizeLimits("Items", "items", (value) => (isList(value) ? value.length : undefined)),
  ...sizeLimits("Properties", "properties", (value) => (isObject(value) ? Object.keys(value).length : undefined)),
  pattern,
  format,
  uniqueItems,
  writeOnly: (node) =>
    constraint(
      node,
      "nothing, since it is writeOnly,",
      (_, { absent }) => node.value !== true || absent !== "writeOnly",
    ),
}

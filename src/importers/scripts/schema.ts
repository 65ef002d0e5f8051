/** Converts a script's JSON Schema to a file that means the same to ain. */

import * as Either from "effect/Either"
import { asData, asString, type Data, isData, toJson } from "../../core/contract/jsonOrYaml.js"
import { validPattern } from "../../core/expect/operators/rightSide.js"
import { lookUp } from "../../core/text/lists.js"
import { untranslatable, wordTable } from "./syntax.js"
import { asConstant, asJsonPart, type ScriptValue, type TranslatedCheck } from "./values.js"

/** Postman has two validators: Ajv 6 reads draft 7, and tv4 reads draft 4 and knows no format. */
type Validator = "ajv" | "tv4"

const TYPES = ["string", "number", "integer", "boolean", "null", "array", "object"]
const FORMATS =
  /^(date|time|date-time|uri|uri-reference|uri-template|url|email|hostname|ipv4|ipv6|regex|uuid|json-pointer)$/
const DRAFT_7 = "http://json-schema.org/draft-07/schema#"
const AJV_DRAFTS = /^http:\/\/json-schema.org\/(draft-07\/)?schema#?$/
const ONLY_IN_AJV = ["const", "contains", "propertyNames", "if", "then", "else", "format"]

/** Returns a keyword's value for ain. `inner` converts a subschema. */
type KeywordReader = (value: unknown, inner: (schema: unknown) => unknown) => unknown

const accepting =
  (fits: (value: unknown) => boolean): KeywordReader =>
  (value) =>
    fits(value) ? value : untranslatable()
const subschema: KeywordReader = (value, inner) => inner(value)
const schemas: KeywordReader = (value, inner) =>
  Array.isArray(value) && value.length > 0 ? value.map(inner) : untranslatable()
const names: KeywordReader = (value) =>
  Array.isArray(value) && value.every((one) => typeof one === "string") ? [...new Set(value)] : untranslatable()
const byName =
  (read: KeywordReader): KeywordReader =>
  (value, inner) =>
    isData(value)
      ? Object.fromEntries(Object.entries(value).map(([name, one]) => [name, read(one, inner)]))
      : untranslatable()
const isCount = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 0
const isPattern = (value: unknown): boolean => typeof value === "string" && Either.isRight(validPattern(value))

/** Any other keyword checks nothing in Postman, and might in ain. */
const KEYWORDS = wordTable<KeywordReader>({
  $ref: accepting((value) => typeof value === "string" && /^#(\/|$)/.test(value)),
  type: accepting((value) => [value].flat().every((one) => TYPES.includes(String(one)))),
  enum: accepting((value) => Array.isArray(value) && value.length > 0),
  const: (value) => value,
  format: accepting((value) => FORMATS.test(String(value))),
  pattern: accepting(isPattern),
  uniqueItems: accepting((value) => typeof value === "boolean"),
  required: names,
  items: (value, inner) => (Array.isArray(value) ? schemas(value, inner) : inner(value)),
  dependencies: byName((value, inner) => (Array.isArray(value) ? names(value, inner) : inner(value))),
  "minimum maximum exclusiveMinimum exclusiveMaximum multipleOf": accepting((value) => typeof value === "number"),
  "minLength maxLength minItems maxItems minProperties maxProperties": accepting(isCount),
  "additionalProperties additionalItems contains propertyNames not if then else": subschema,
  "allOf anyOf oneOf": schemas,
  "properties patternProperties definitions $defs": byName(subschema),
})

/** In draft 4, `exclusiveMinimum` is a flag on `minimum`. */
const asDraft7 = (schema: Data): Data => {
  const words = Object.entries(schema).flatMap(([word, value]): Array<readonly [string, unknown]> => {
    const exclusive = `exclusiveM${word.slice(1)}`
    const isFlag = word.startsWith("exclusiveM") || (word === "required" && typeof value === "boolean")
    if (isFlag || ONLY_IN_AJV.includes(word)) return []
    return [[/^m..imum$/.test(word) && schema[exclusive] ? exclusive : word, value]]
  })
  return Object.fromEntries(words)
}

const normalised = (schema: unknown, validator: Validator): unknown => {
  if (typeof schema === "boolean") return schema
  if (!isData(schema)) untranslatable()
  const words = Object.entries(validator === "tv4" ? asDraft7(schema) : schema)
  // Both validators ignore the keywords beside a reference.
  const counted = "$ref" in schema ? words.filter(([word]) => /^(\$ref|definitions|\$defs)$/.test(word)) : words
  return Object.fromEntries(
    counted.flatMap(([word, value]) => {
      const read = lookUp(KEYWORDS, word)
      return read ? [[word, read(value, (inner) => normalised(inner, validator))]] : []
    }),
  )
}

export const fitsSchema = (
  data: ScriptValue | undefined,
  schema: ScriptValue | undefined,
  validator: Validator,
): TranslatedCheck => {
  const written = asConstant(schema)
  if (!isData(written)) untranslatable()
  // Ajv 6 throws on a draft that it does not have.
  const isKnownDraft = written.$schema === undefined || AJV_DRAFTS.test(asString(written.$schema))
  if (validator === "ajv" && !isKnownDraft) untranslatable()
  const content = toJson({ $schema: DRAFT_7, ...asData(normalised(written, validator)) }, 2)
  return { part: asJsonPart(data), test: ["schema", " ", { ending: "schema.json", content: `${content}\n` }] }
}

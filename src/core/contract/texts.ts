/** Reads the text of a header, a parameter or a plain body as the value that its schema describes. */
import { isCollection, JSON_NUMBER, type Json, numberOf, parseJson } from "../expect/value.js"
import { childNode, type SpecNode } from "./description.js"
import { asData, asString } from "./jsonOrYaml.js"
import { type ValidationOptions, validateAgainstSchema } from "./schema.js"
import { possibleTypes, propertySchemas, withBranches } from "./schemaParts.js"

export const isStructured = (types: ReadonlyArray<unknown>): boolean =>
  types.includes("object") || types.includes("array")

/** Text such as `7` may be a string or a number. This returns the first reading that fits, or else the first of all. */
const bestReading = (readings: ReadonlyArray<Json>, schema: SpecNode, options: ValidationOptions): Json | undefined =>
  readings.length === 1
    ? readings[0]
    : (readings.find((value) => validateAgainstSchema(value, 0, schema, options).length === 0) ?? readings[0])

const scalarReadings = (text: string, types: ReadonlyArray<unknown>): Array<Json> => {
  const allows = (type: string): boolean => types.length === 0 || types.includes(type)
  const digits = text.trim().replace(/^(-?)0+(?=\d)/, "$1")
  return [
    ...((allows("number") || allows("integer")) && JSON_NUMBER.test(digits) ? [numberOf(digits)] : []),
    ...(allows("boolean") && /^\s*(true|false)\s*$/i.test(text) ? [/true/i.test(text)] : []),
    ...(allows("string") ? [text] : []),
  ]
}

const readScalar = (text: string, schema: SpecNode | undefined, options: ValidationOptions): Json =>
  (schema && bestReading(scalarReadings(text, possibleTypes(schema)), schema, options)) ?? text

/** Returns undefined if the schema describes an object or a list, and the body is not JSON. */
export const readTextBody = (text: string, schema: SpecNode, options: ValidationOptions): Json | undefined => {
  const types = possibleTypes(schema)
  if (!isStructured(types)) return readScalar(text, schema, options)
  const parsed = parseJson(text) ?? null
  const structures = isCollection(parsed) ? [parsed] : []
  return bestReading([...structures, ...scalarReadings(text, types)], schema, options)
}

const SEPARATORS: Readonly<Record<string, string>> = {
  spaceDelimited: " ",
  ssv: " ",
  pipeDelimited: "|",
  pipes: "|",
  tsv: "\t",
}

/** An object is written `a,1,b,2`, or with `explode` as `a=1,b=2`. */
const readObject = (parts: ReadonlyArray<string>, schema: SpecNode, options: ValidationOptions): Array<Json> => {
  if (parts.length % 2 === 1) return []
  const members = parts.flatMap((name, index) => {
    const [property] = propertySchemas(withBranches(schema), name)
    return index % 2 === 0 ? [[name, readScalar(parts[index + 1] ?? "", property, options)]] : []
  })
  return [Object.fromEntries(members)]
}

/**
 * Returns the values to validate: one for each text, or one list or object of them all. Returns undefined for a list of
 * objects or lists, which has no defined form as text.
 */
export const readParameter = (
  texts: ReadonlyArray<string>,
  parameter: SpecNode,
  schema: SpecNode,
  options: ValidationOptions,
): Array<Json> | undefined => {
  const { style, collectionFormat, explode, in: place } = asData(parameter.value)
  const types = possibleTypes(schema)
  if (!isStructured(types)) return texts.map((text) => readScalar(text, schema, options))
  const items = withBranches(schema)
    .map((layer) => childNode(layer, "items"))
    .find(({ value }) => value !== undefined)
  if (items && isStructured(possibleTypes(items))) return undefined
  const separator = SEPARATORS[asString(style ?? collectionFormat)] ?? ","
  const isRepeated =
    collectionFormat === "multi" || (place === "query" && schema !== parameter && (explode ?? separator === ","))
  const parts = (isRepeated ? texts : texts.flatMap((text) => text.split(separator))).map((part) => part.trim())
  const readings = [
    ...(types.includes("array") ? [parts.map((part) => readScalar(part, items, options))] : []),
    ...(types.includes("object")
      ? readObject(explode ? parts.flatMap((part) => part.split(/=(.*)/s, 2)) : parts, schema, options)
      : []),
    ...scalarReadings(texts.join(), types),
  ]
  return [bestReading(readings, schema, options) ?? texts.join()]
}

/** What can be told from a schema alone, with no value to check. */
import { type Part, partIn, partsIn, referredTo } from "./description.js"
import { asData, asString, isData } from "./document.js"

const flatten = (part: Part, found: Map<unknown, Part>): Map<unknown, Part> => {
  const { value, sheet } = part
  if (!isData(value) || found.has(value)) return found
  found.set(value, part)
  if (typeof value.$ref === "string") flatten(referredTo(value.$ref, sheet), found)
  for (const one of partsIn(partIn(part, "allOf"))) flatten(one, found)
  return found
}

/** A schema, and all that it takes in by `$ref` and `allOf`. */
export const layersOf = (schema: Part): Array<Part> => [...flatten(schema, new Map()).values()]

export const keywordIn = (schema: Part, keyword: string): Part | undefined =>
  layersOf(schema)
    .map((layer) => partIn(layer, keyword))
    .find(({ value }) => value !== undefined)

export const typesOf = (schema: Part): Array<unknown> => [keywordIn(schema, "type")?.value ?? []].flat()

/** Every schema that these give one property. */
export const propertyIn = (schemas: ReadonlyArray<Part>, name: string): Array<Part> =>
  schemas.flatMap(layersOf).flatMap((layer) => layersOf(partIn(partIn(layer, "properties"), name)))

export const scalarAs = (text: string, types: ReadonlyArray<unknown>): unknown => {
  if (types.includes("string")) return text
  if (types.includes("boolean") && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true"
  return (types.includes("integer") || types.includes("number")) && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)
    ? Number(text)
    : text
}

const SEPARATORS: Readonly<Record<string, string>> = {
  spaceDelimited: " ",
  ssv: " ",
  pipeDelimited: "|",
  pipes: "|",
  tsv: "\t",
}

/** What the texts of a header or a parameter stand for. Nothing if they hold an object, or have no plain type. */
export const valueOfTexts = (texts: ReadonlyArray<string>, parameter: Part, schema: Part): unknown => {
  const { style, collectionFormat, explode, in: place } = asData(parameter.value)
  const types = typesOf(schema)
  if (types.length === 0 || types.includes("object") || style === "label" || style === "matrix") return undefined
  if (!types.includes("array")) return scalarAs(texts.at(-1) ?? "", types)
  const items = keywordIn(schema, "items")
  const itemTypes = items ? typesOf(items) : []
  if (itemTypes.length === 0 || itemTypes.includes("object")) return undefined
  const separator = SEPARATORS[asString(style ?? collectionFormat)] ?? ","
  const isRepeated =
    collectionFormat === "multi" || (place === "query" && schema !== parameter && (explode ?? separator === ","))
  return (isRepeated ? texts : texts.flatMap((text) => text.split(separator))).map((text) =>
    scalarAs(text.trim(), itemTypes),
  )
}

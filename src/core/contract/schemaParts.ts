/** Reads facts from a schema, such as its types, without validating a value. */
import { isList, isNumber, type Json } from "../expect/value.js"
import { childNode, childNodes, REFERENCE_KEYWORDS, resolveReference, type SpecNode } from "./description.js"
import { asData, asJson, asList, isData } from "./jsonOrYaml.js"

const flatten = (node: SpecNode, found: Map<unknown, SpecNode>): Map<unknown, SpecNode> => {
  const { value } = node
  if (!isData(value) || found.has(value)) return found
  found.set(value, node)
  if (typeof value.$ref === "string") flatten(resolveReference(value.$ref, node.document), found)
  for (const subschema of childNodes(childNode(node, "allOf"))) flatten(subschema, found)
  return found
}

/** Returns a schema and every schema that it includes through `$ref` and `allOf`. */
export const flattenSchema = (schema: SpecNode): Array<SpecNode> => [...flatten(schema, new Map()).values()]

export const keywordIn = (schema: SpecNode, keyword: string): SpecNode | undefined =>
  flattenSchema(schema)
    .map((layer) => childNode(layer, keyword))
    .find(({ value }) => value !== undefined)

export const typesOf = (schema: SpecNode): Array<unknown> => [keywordIn(schema, "type")?.value ?? []].flat()

/** Returns every schema that `schemas` declare for the property `name`. */
export const propertySchemas = (schemas: ReadonlyArray<SpecNode>, name: string): Array<SpecNode> =>
  schemas.flatMap(flattenSchema).flatMap((layer) => flattenSchema(childNode(childNode(layer, "properties"), name)))

export const branchesOf = (schema: SpecNode): Array<SpecNode> =>
  ["oneOf", "anyOf"].flatMap((keyword) => childNodes(childNode(schema, keyword)))

/** Returns a schema, the schemas that it includes, and all their branches. */
export const withBranches = (schema: SpecNode): Array<SpecNode> => {
  const found = flatten(schema, new Map())
  for (const layer of found.values()) for (const branch of branchesOf(layer)) flatten(branch, found)
  return [...found.values()]
}

export const typeOfValue = (value: Json): string => {
  if (value === null) return "null"
  if (isNumber(value)) return "number"
  return isList(value) ? "array" : typeof value
}

const TYPE_KEYWORDS: ReadonlyArray<readonly [string, RegExp]> = [
  ["object", /^(properties|required|discriminator|(additional|pattern|unevaluated|min|max)Properties)$/],
  ["array", /^(items|contains|(prefix|unique|min|max)Items)$/],
  ["number", /^(minimum|maximum|exclusiveM..imum|multipleOf)$/],
  ["string", /^(pattern|m..Length)$/],
]

/** Returns the types that a schema or its branches name, or imply by their keywords. */
export const possibleTypes = (schema: SpecNode): Array<unknown> => {
  const declared = typesOf(schema)
  if (declared.length > 0) return declared
  return withBranches(schema).flatMap(({ value }) => {
    const layer = asData(value)
    if (layer.type !== undefined) return layer.type
    const listed = "const" in layer ? [layer.const] : asList(layer.enum)
    const implied = TYPE_KEYWORDS.filter(([, keyword]) => Object.keys(layer).some((key) => keyword.test(key)))
    return [...listed.map(asJson).map(typeOfValue), ...implied.map(([type]) => type)]
  })
}

const HOLDS_ONE = /^(not|if|then|else|items|contains|propertyNames|(additional|unevaluated)(Items|Properties))$/
const HOLDS_MANY =
  /^((all|any|one)Of|prefixItems|properties|patternProperties|dependentSchemas|dependencies|definitions|\$defs)$/

/** Returns the schemas that a keyword holds or refers to. */
export const subschemasOf = (keyword: SpecNode): Array<SpecNode> => {
  const { key = "", value, document } = keyword
  if (REFERENCE_KEYWORDS.includes(key)) return typeof value === "string" ? [resolveReference(value, document)] : []
  if (HOLDS_MANY.test(key) || (key === "items" && Array.isArray(value)))
    return childNodes(keyword).filter((child) => key !== "dependencies" || !Array.isArray(child.value))
  return HOLDS_ONE.test(key) ? [keyword] : []
}

const APPLIES_IN_PLACE = /^(\$\w*[rR]ef|(all|any|one)Of|not|if|then|else|dependentSchemas|dependencies)$/

/** Whether a reference leads back to its own schema for the same value. A discriminator ends such a circle. */
export const isCircular = (reference: SpecNode): boolean => {
  const found = new Map(subschemasOf(reference).map((target) => [target.value, target]))
  for (const schema of found.values()) {
    const isTagged = "discriminator" in asData(schema.value)
    const inPlace = childNodes(schema).filter(
      ({ key = "" }) => APPLIES_IN_PLACE.test(key) && !(isTagged && /^(any|one)Of$/.test(key)),
    )
    for (const next of inPlace.flatMap(subschemasOf)) if (!found.has(next.value)) found.set(next.value, next)
  }
  return found.has(reference.parent?.value)
}

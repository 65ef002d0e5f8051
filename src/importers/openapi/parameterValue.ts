/** Chooses the value that a parameter takes when the user gives none. */

import { asData, type Data, isData, toJson } from "../../core/contract/jsonOrYaml.js"
import { bareType, isJsonType } from "../../core/http/mediaType.js"
import { conformExample, exampleOf, findSchemaValue } from "./examples.js"
import type { SchemaWalk } from "./layers.js"
import { layersIn, propertiesIn, requiredIn, type SchemaUse, typesIn, usesOf, usesWithin } from "./layers.js"
import type { OpenApiContext } from "./references.js"
import type { Example } from "./sourceText.js"

/** Beyond either limit, a list or an object is a single variable, and its members get no variables of their own. */
const MAX_DEPTH = 3
const MAX_NODES = 400

/** A missing part of a value is `undefined`. */
export const hasMissingParts = (value: unknown): boolean =>
  value === undefined || (typeof value === "object" && value !== null && Object.values(value).some(hasMissingParts))

/** An empty list or object would leave the parameter out. */
const isSendable = (value: unknown): boolean =>
  value !== undefined && !(typeof value === "object" && Object.keys(value ?? {}).length === 0)

/**
 * The default is preferred, then an example, then the first allowed value. Failing those, a list or an object keeps its
 * shape.
 */
const valueIn = (
  uses: ReadonlyArray<SchemaUse>,
  example: Example | undefined,
  depth: number,
  walk: SchemaWalk,
): unknown => {
  const { context } = walk
  const layers = layersIn(uses, context)
  const stated = example?.value === null ? undefined : example
  const found =
    findSchemaValue(layers, ["const", "default"]) ?? stated ?? findSchemaValue(layers, ["example", "examples", "enum"])
  const schemas = uses.map(({ schema }) => schema)
  const value = found && conformExample(found, schemas, context)
  if (isSendable(value)) return value
  if (walk.remaining-- < 0 || depth >= MAX_DEPTH) return undefined
  const inner = (memberUses: ReadonlyArray<SchemaUse>): unknown => valueIn(memberUses, undefined, depth + 1, walk)
  const items = usesWithin(layers, (schema) => schema.items)
  if (items.length > 0 || typesIn(layers).includes("array")) return [inner(items)]
  const members = [...propertiesIn(layers)].map(([name, memberUses]) => [name, inner(memberUses)] as const)
  if (members.length === 0) return depth === 0 && typesIn(layers).includes("object") ? {} : undefined
  const required = requiredIn(layers)
  const needed = members.filter(([name, member]) => required.includes(name) || !hasMissingParts(member))
  return Object.fromEntries(needed.length > 0 ? needed : members)
}

/** A parameter with `content` is serialised as one string in its media type. */
const contentValueOf = (
  parameter: Data,
  [type, found]: readonly [string, unknown],
  context: OpenApiContext,
): unknown => {
  const media = asData(found)
  const example = exampleOf(parameter, context) ?? exampleOf(media, context)
  const value = valueIn(usesOf(media.schema), example, 0, { context, remaining: MAX_NODES })
  if (hasMissingParts(value)) return undefined
  // An example may be given as the JSON text itself.
  const isText = typeof value === "string" && (!isJsonType(bareType(type)) || /^\s*[[{"]/.test(value))
  return isText ? value : toJson(value)
}

export const valueOfParameter = (parameter: Data, context: OpenApiContext): unknown => {
  const [content] = Object.entries(asData(parameter.content))
  if (content) return contentValueOf(parameter, content, context)
  // Swagger 2.0 puts the schema's keywords on the parameter itself.
  const schema = isData(parameter.schema) ? parameter.schema : parameter
  return valueIn(usesOf(schema), exampleOf(parameter, context), 0, { context, remaining: MAX_NODES })
}

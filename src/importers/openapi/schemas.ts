/** Generates sample values from schemas. */

import { sample } from "openapi-sampler"
import { asData, asList, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { causeOf } from "../../core/diagnostics/errors.js"
import { conformExample, findSchemaValue } from "./examples.js"
import type { SchemaWalk } from "./layers.js"
import {
  isReadOnly,
  keywordsIn,
  type Layers,
  layersIn,
  propertiesIn,
  requiredIn,
  type SchemaUse,
  usesOf,
  usesWithin,
} from "./layers.js"
import { sampleMatching } from "./pattern.js"
import { addLoss, type OpenApiContext } from "./references.js"

/** Schemas that all refer to each other would give a sample of any size. Each walk allows less depth. */
const DEPTHS = [12, 4, 2, 1]
const MAX_NODES = 400
const MAX_LENGTH = 100

/** For these keywords, the last layer's value wins. */
const OVERRIDDEN = new Set([
  "format",
  "xml",
  "contentMediaType",
  "contentEncoding",
  "exclusiveMinimum",
  "exclusiveMaximum",
])

/** For these keywords, the tightest value wins, up to a ceiling that keeps the sample small. */
const LIMITS = new Map([
  ["minimum", { tightest: Math.max, ceiling: Number.POSITIVE_INFINITY }],
  ["maximum", { tightest: Math.min, ceiling: Number.POSITIVE_INFINITY }],
  ["minLength", { tightest: Math.max, ceiling: MAX_LENGTH }],
  ["maxLength", { tightest: Math.min, ceiling: MAX_LENGTH }],
  ["minItems", { tightest: Math.max, ceiling: 3 }],
  ["maxItems", { tightest: Math.min, ceiling: MAX_LENGTH }],
  ["maxProperties", { tightest: Math.min, ceiling: MAX_NODES }],
])

/**
 * Returns the types that both layers allow. If there are none, the later type wins, unless it would widen an integer.
 */
const sharedTypes = (earlier: unknown, later: unknown): unknown => {
  if (earlier === undefined) return later
  const shared = [later].flat().filter((type) => [earlier].flat().some((other) => other === type))
  if (shared.length > 0) return shared
  return earlier === "integer" && later === "number" ? earlier : later
}

/** The sampler supports these formats, and its samples read better than a string generated from a pattern. */
const SAMPLER_FORMAT = /^(date|date-time|email|uuid|uri)$/

/** The sampler does not support these formats. */
const FORMAT_SAMPLES = new Map([
  ["byte", "c3RyaW5n"],
  ["duration", "P1D"],
  ["url", "http://example.com"],
])

/** Returns a sample for a string schema that the sampler would get wrong. */
const textFor = ({ format, minLength }: Data, pattern: unknown): string | undefined => {
  const known = FORMAT_SAMPLES.get(String(format))
  if (known !== undefined || typeof pattern !== "string" || SAMPLER_FORMAT.test(String(format))) return known
  return sampleMatching(pattern, Number(minLength) || 1)
}

const mergeKeyword = (schema: Record<string, unknown>, key: string, value: unknown): void => {
  const limit = LIMITS.get(key)
  if (OVERRIDDEN.has(key)) schema[key] = value
  else if (key === "type") schema.type = sharedTypes(schema.type, value)
  else if (limit && typeof value === "number")
    schema[key] = Math.min(limit.tightest(value, Number(schema[key] ?? value)), limit.ceiling)
}

/** Merges the keywords that do not describe properties or items. */
const ownKeywords = (layers: Layers, context: OpenApiContext): Record<string, unknown> => {
  const schema: Record<string, unknown> = {}
  for (const layer of layers.all)
    for (const [key, value] of Object.entries(layer.schema)) mergeKeyword(schema, key, value)
  if (Array.isArray(schema.type)) schema.type = schema.type.find((type) => type !== "null") ?? "null"

  const declared = findSchemaValue(layers, ["const", "example", "examples", "enum", "default"])
  const schemas = layers.all.map((layer) => layer.schema)
  const generated =
    !declared && schema.type === "string" ? textFor(schema, keywordsIn(layers, "pattern").at(-1)) : undefined
  if (declared || generated !== undefined)
    schema.example = declared ? conformExample(declared, schemas, context) : generated
  return schema
}

/**
 * Builds one schema without references or composition, for the sampler. A schema that would contain itself is
 * undefined.
 */
const inline = (
  uses: ReadonlyArray<SchemaUse>,
  depth: number,
  walk: SchemaWalk,
  isRequired: boolean,
): Data | undefined => {
  // A required member may exceed both limits, so that a smaller sample still matches its schema.
  if (!isRequired && depth < 0) return undefined
  if (walk.remaining-- < (isRequired ? -MAX_NODES : 0)) return undefined
  const layers = layersIn(uses, walk.context)
  const properties = propertiesIn(layers)
  if (layers.isCircular && properties.size === 0) return undefined
  const schema = ownKeywords(layers, walk.context)
  if (isReadOnly(layers)) schema.readOnly = true

  const required = requiredIn(layers)
  const others = usesWithin(layers, ({ additionalProperties }) => additionalProperties)
  const isObject = properties.size > 0 || schema.type === "object"
  for (const name of required.filter((key) => isObject && !properties.has(key))) properties.set(name, others)
  if (properties.size > 0) {
    const members = [...properties].map(([name, own]) => [name, inline(own, depth - 1, walk, required.includes(name))])
    schema.properties = Object.fromEntries(members.filter(([, member]) => member !== undefined))
    schema.required = required
  }
  return { ...schema, ...inlineItems(layers, schema, depth - 1, walk) }
}

/** Returns the keywords that describe a list's items. */
const inlineItems = (layers: Layers, schema: Data, depth: number, walk: SchemaWalk): Data => {
  const first = asList(keywordsIn(layers, "prefixItems").at(-1) ?? keywordsIn(layers, "items").at(-1))
  if (first.length > 0) {
    const ancestors = layers.all.at(-1)?.ancestors ?? []
    return {
      prefixItems: first.map((subschema) => inline([{ schema: subschema, ancestors }], depth, walk, true) ?? {}),
    }
  }
  const uses = usesWithin(layers, (subschema) => subschema.items)
  if (uses.length === 0) return {}
  const items = inline(uses, depth, walk, Number(schema.minItems) > 0)
  return items ? { items } : { example: schema.example ?? [] }
}

export const flatSchema = (value: unknown, context: OpenApiContext): Data => {
  let schema: Data | undefined
  for (const depth of DEPTHS) {
    const walk = { context, remaining: MAX_NODES }
    schema = inline(usesOf(value), depth, walk, true)
    if (walk.remaining >= 0) break
  }
  return schema ?? {}
}

export const sampleOf = (schema: Data, context: OpenApiContext, format?: "xml"): unknown => {
  try {
    return sample(schema, { skipReadOnly: true, quiet: true, format })
  } catch (cause) {
    addLoss(context, "sample", `a sample of a schema: ${causeOf(cause)}`)
    return undefined
  }
}

/** Tells whether a flat schema describes the bytes of a file, or of several files. */
export const isBinary = (schema: unknown): boolean => {
  const { type, format, items, contentMediaType, contentEncoding } = asData(schema)
  if (contentMediaType !== undefined) return contentEncoding === undefined
  return type === "file" || format === "binary" || (isData(items) && isBinary(items))
}

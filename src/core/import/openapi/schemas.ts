/** References and sample values. Nothing outside the description is ever fetched. */

import { JSONPointer, type JSONValue } from "json-p3"
import { sample } from "openapi-sampler"
import { asData, asList, type Data, isData } from "../../contract/document.js"
import { causeOf } from "../../diagnostics/errors.js"
import { decodePercent } from "../../http/percent.js"
import type { Loss } from "../model.js"
import type { VariableTable } from "../names.js"

export interface Context {
  readonly root: Data
  readonly table: VariableTable
  readonly losses: Array<Loss>
}

const lookUp = (reference: string, { root, losses }: Context): unknown => {
  try {
    if (reference.startsWith("#")) return new JSONPointer(decodePercent(reference.slice(1))).resolve(root as JSONValue)
  } catch {}
  const kind = reference.startsWith("#") ? "broken reference" : "remote reference"
  const text = `the ${kind} ${reference}`
  if (!losses.some((loss) => loss.text === text)) losses.push({ kind, text })
  return undefined
}

/** Follows `$ref` to an object. Keys beside a reference override its target's. */
export const resolved = (value: unknown, context: Context): Data => {
  const seen = new Set<string>()
  for (let current = asData(value); ; ) {
    const { $ref, ...rest } = current
    if (typeof $ref !== "string" || seen.has($ref)) return rest
    seen.add($ref)
    current = { ...asData(lookUp($ref, context)), ...rest }
  }
}

/** Schemas that all refer to each other would give a sample of any size. Each pass allows less depth. */
const DEPTHS = [12, 4, 2, 1]
const MAX_NODES = 400
const MAX_LENGTH = 100

/** A copy of the schema with no references, for the sampler. Nothing where it would refer to itself. */
const inline = (
  value: unknown,
  depth: number,
  open: ReadonlyArray<unknown>,
  budget: { left: number },
  context: Context,
): Data | undefined => {
  const { $ref } = asData(value)
  if (budget.left-- < 0 || ($ref !== undefined && open.includes($ref))) return undefined
  const inside = $ref === undefined ? open : [...open, $ref]
  const child = (one: unknown, step = 1): Data | undefined =>
    depth < step ? undefined : inline(one, depth - step, inside, budget, context)
  const { properties, items, prefixItems, allOf, oneOf, anyOf, ...rest } = resolved(value, context)
  const schema: Record<string, unknown> = {}
  for (const key of [
    "type",
    "format",
    "enum",
    "const",
    "default",
    "example",
    "examples",
    "required",
    "readOnly",
    "xml",
    "contentMediaType",
    "contentEncoding",
  ]) {
    if (rest[key] !== undefined) schema[key] = rest[key]
  }
  for (const key of ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"]) {
    if (typeof rest[key] === "number" || typeof rest[key] === "boolean") schema[key] = rest[key]
  }
  for (const key of ["minLength", "maxLength", "minItems", "maxItems"]) {
    if (typeof rest[key] === "number") schema[key] = Math.min(rest[key], key === "minItems" ? 3 : MAX_LENGTH)
  }
  if (Array.isArray(schema.type)) schema.type = schema.type.find((type) => type !== "null") ?? "null"
  if (isData(properties)) {
    const entries = Object.entries(properties).map(([name, one]) => [name, child(one)])
    schema.properties = Object.fromEntries(entries.filter(([, one]) => one !== undefined))
  }
  const item = items === undefined ? undefined : child(items)
  if (item) schema.items = item
  else if (Array.isArray(prefixItems)) schema.prefixItems = prefixItems.map((one) => child(one) ?? {})
  else if (items !== undefined) schema.example ??= []
  // Of several choices, the first that is not null stands for all.
  const choice = [...asList(oneOf), ...asList(anyOf)].find((one) => asData(one).type !== "null")
  const parts = [...asList(allOf), ...(choice === undefined ? [] : [choice])].map((one) => child(one, 0))
  if (parts.length > 0 && parts.every((part) => part === undefined) && !schema.properties) return undefined
  // The sampler's own merging prints warnings.
  const parents = parts.filter(isData)
  // The example of one part would hide the properties of the others.
  const isExtended = parents.length + Number(schema.properties !== undefined) > 1
  const all = [
    ...parents.map(({ example, examples, ...part }) => (isExtended ? part : { ...part, example, examples })),
    schema,
  ]
  const merged: Data = Object.assign({}, ...all)
  return merged.properties
    ? { ...merged, properties: Object.assign({}, ...all.map((part) => part.properties)) }
    : merged
}

export const flatSchema = (value: unknown, context: Context): Data => {
  let schema: Data | undefined
  for (const depth of DEPTHS) {
    const budget = { left: MAX_NODES }
    schema = inline(value, depth, [], budget, context)
    if (budget.left >= 0) break
  }
  return schema ?? {}
}

export const sampleOf = (schema: Data, context: Context, format?: "xml"): unknown => {
  try {
    return sample(schema, { skipReadOnly: true, quiet: true, format })
  } catch (cause) {
    context.losses.push({ kind: "sample", text: `a sample of a schema: ${causeOf(cause)}` })
    return undefined
  }
}

/** The example of a parameter or a media type, if it has one. */
export const exampleOf = (holder: Data, context: Context): unknown => {
  if (holder.example !== undefined) return holder.example
  const [first] = Object.values(asData(holder.examples))
  const { value, externalValue } = resolved(first, context)
  if (typeof externalValue === "string")
    context.losses.push({ kind: "remote reference", text: `the example at ${externalValue}` })
  return value ?? holder["x-example"]
}

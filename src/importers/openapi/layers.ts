/**
 * Flattens a schema into layers: the schemas that it includes by `$ref`, `allOf`, and one choice of `oneOf` or `anyOf`.
 */
import { asData, asList, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { type OpenApiContext, referenceTarget } from "./references.js"

/** A schema that applies at one location in a value. */
export interface SchemaUse {
  readonly schema: unknown
  /** The schemas that led to this one, which are needed to detect cycles. */
  readonly ancestors: ReadonlyArray<unknown>
}

export interface Layer extends SchemaUse {
  readonly schema: Data
  /** Other layers add properties, which this layer's example would hide. */
  readonly isPartial?: boolean
}

export interface Layers {
  /** A layer comes after the layers that it extends. */
  readonly all: ReadonlyArray<Layer>
  /** A subschema was left out, since it refers back to an ancestor. */
  readonly isCircular: boolean
}

const hasProperties = ({ all }: Layers): boolean => all.some(({ schema }) => isData(schema.properties))

const combine = (parts: ReadonlyArray<Layers>, isExtended: boolean): Layers => {
  const [only] = parts
  if (only && parts.length === 1 && !isExtended) return only
  const isPartial = parts.filter(hasProperties).length + Number(isExtended) > 1
  return {
    all: parts.flatMap(({ all }) => (isPartial ? all.map((layer) => ({ ...layer, isPartial })) : all)),
    isCircular: parts.some(({ isCircular }) => isCircular),
  }
}

/** Without a limit, nested choices that are all unusable would be tried in every combination. */
const MAX_SKIPPED_CHOICES = 200

const isUsable = (layers: Layers): boolean =>
  !layers.all.some(({ schema }) => schema.type === "null") && (!layers.isCircular || hasProperties(layers))

/** `choices` says whether every choice of `oneOf` and `anyOf` is included, or only the first usable one. */
export const layersIn = (
  uses: ReadonlyArray<SchemaUse>,
  context: OpenApiContext,
  choices: "first" | "every" = "first",
): Layers => {
  const seen = new Set<unknown>()
  let skipped = 0
  const firstUsable = (options: ReadonlyArray<unknown>, layersOf: (option: unknown) => Layers): Array<Layers> => {
    let first: Layers | undefined
    for (const option of options) {
      const layers = layersOf(option)
      if (isUsable(layers) || ++skipped > MAX_SKIPPED_CHOICES) return [layers]
      for (const layer of layers.all) seen.delete(layer.schema)
      first ??= layers
    }
    return first ? [first] : []
  }
  const gather = ({ schema, ancestors }: SchemaUse): Layers => {
    if (!isData(schema) || seen.has(schema)) return { all: [], isCircular: false }
    if (ancestors.includes(schema)) return { all: [], isCircular: true }
    seen.add(schema)
    const within = [...ancestors, schema]
    const own = { schema, ancestors: within }
    if (!(schema.$ref || schema.allOf || schema.oneOf || schema.anyOf)) return { all: [own], isCircular: false }
    const part = (subschema: unknown): Layers => gather({ schema: subschema, ancestors: within })
    const chosen = (options: unknown): Array<Layers> =>
      choices === "every" ? asList(options).map(part) : firstUsable(asList(options), part)
    const taken = [referenceTarget(schema, context), ...asList(schema.allOf)].map(part)
    const parts = combine([...taken, ...chosen(schema.oneOf), ...chosen(schema.anyOf)], isData(schema.properties))
    return { ...parts, all: [...parts.all, own] }
  }
  return combine(uses.map(gather), false)
}

/** The state of one walk through a schema, which may visit only so many subschemas. */
export interface SchemaWalk {
  readonly context: OpenApiContext
  remaining: number
}

export const usesOf = (schema: unknown): Array<SchemaUse> => [{ schema, ancestors: [] }]

/** Collects the subschema that `pick` selects from each layer. */
export const usesWithin = ({ all }: Layers, pick: (schema: Data) => unknown): Array<SchemaUse> =>
  all.map(({ schema, ancestors }) => ({ schema: pick(schema), ancestors })).filter(({ schema }) => schema !== undefined)

/** Maps each property to its schemas from all layers. */
export const propertiesIn = ({ all }: Layers): Map<string, Array<SchemaUse>> => {
  const properties = new Map<string, Array<SchemaUse>>()
  for (const { schema: holder, ancestors } of all) {
    for (const [name, schema] of Object.entries(asData(holder.properties)))
      properties.set(name, [...(properties.get(name) ?? []), { schema, ancestors }])
  }
  return properties
}

/** Lists a keyword's value in each layer that has the keyword. */
export const keywordsIn = ({ all }: Layers, keyword: string): Array<unknown> => {
  const values: Array<unknown> = []
  for (const { schema } of all) if (schema[keyword] !== undefined) values.push(schema[keyword])
  return values
}

export const typesIn = (layers: Layers): Array<unknown> => keywordsIn(layers, "type").flat()

export const requiredIn = (layers: Layers): Array<string> => keywordsIn(layers, "required").flatMap(asList).map(String)

export const isReadOnly = (layers: Layers): boolean => keywordsIn(layers, "readOnly").includes(true)

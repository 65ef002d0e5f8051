/** Finds the example values in a description, and adapts them for a request. */

import { asData, asList, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { isReadOnly, type Layers, layersIn, typesIn, usesOf } from "./layers.js"
import { addLoss, inlineReference, type OpenApiContext } from "./references.js"
import { type Example, exampleAt, exampleMember, sourceTextOf } from "./sourceText.js"

/** A value is finite, so a recursive schema may be followed as deep as the value goes. */
const layersOfAll = (schemas: ReadonlyArray<unknown>, context: OpenApiContext, choices: "first" | "every"): Layers =>
  layersIn(schemas.flatMap(usesOf), context, choices)

const mustBeText = (value: unknown, types: ReadonlyArray<unknown>): boolean => {
  if (!types.includes("string")) return false
  if (typeof value === "boolean") return !types.includes("boolean")
  const isNumber = typeof value === "number" || typeof value === "bigint"
  return isNumber && !types.includes("number") && !types.includes("integer")
}

/** A scalar that must be a string gets its source text, and a `readOnly` member is left out. */
export const conformExample = (example: Example, schemas: ReadonlyArray<unknown>, context: OpenApiContext): unknown => {
  const { value } = example
  if (typeof value === "string" || value === null || schemas.length === 0) return value
  const layers = layersOfAll(schemas, context, "every")
  const within = (pick: (schema: Data) => unknown): Array<unknown> =>
    layers.all.map(({ schema }) => pick(schema)).filter(isData)
  const member = (key: string | number, memberSchemas: ReadonlyArray<unknown>): unknown =>
    conformExample(exampleMember(example, key) ?? { value: null }, memberSchemas, context)
  const itemSchemas = (at: number): Array<unknown> =>
    within(({ prefixItems, items }) => asList(prefixItems ?? items)[at] ?? items)
  if (Array.isArray(value)) return value.map((_, at) => member(at, itemSchemas(at)))
  if (!isData(value)) return mustBeText(value, typesIn(layers)) ? sourceTextOf(example) : value
  const members = Object.keys(value).flatMap((name) => {
    const memberSchemas = within(
      ({ properties, additionalProperties }) => asData(properties)[name] ?? additionalProperties,
    )
    const isLeftOut = memberSchemas.length > 0 && isReadOnly(layersOfAll(memberSchemas, context, "first"))
    return isLeftOut ? [] : [[name, member(name, memberSchemas)] as const]
  })
  return Object.fromEntries(members)
}

/** The example of a parameter or a media type, if it has one. */
export const exampleOf = (holder: Data, context: OpenApiContext): Example | undefined => {
  if (holder.example !== undefined) return exampleAt(holder, "example")
  const [listed] = Object.values(inlineReference(holder.examples, context))
  const first = inlineReference(listed, context)
  if (typeof first.externalValue === "string")
    addLoss(context, "external example", `the example at ${first.externalValue}`)
  return exampleAt(first, "value") ?? exampleAt(holder, "x-example")
}

export type ValueKeyword = "const" | "default" | "example" | "examples" | "enum"

/** Each layer may narrow the `enum`, so a value must be in the list of every layer. */
const isAllowed = (value: unknown, { all }: Layers): boolean =>
  typeof value === "object" ||
  all.every(
    ({ schema }) => !Array.isArray(schema.enum) || schema.enum.some((allowed) => String(allowed) === String(value)),
  )

const candidatesAt = (schema: Data, keyword: ValueKeyword): Array<Example> => {
  const example = exampleAt(schema, keyword)
  if (keyword !== "enum" && keyword !== "examples") return example ? [example] : []
  return asList(example?.value).flatMap((_, at) => exampleMember(example, at) ?? [])
}

/** Returns the value under the first of `keywords` for which the schema has one. */
export const findSchemaValue = (layers: Layers, keywords: ReadonlyArray<ValueKeyword>): Example | undefined => {
  const latestFirst = layers.all.toReversed()
  for (const keyword of keywords) {
    for (const { schema, isPartial } of latestFirst) {
      if (schema[keyword] === undefined || (isPartial && keyword.startsWith("example"))) continue
      const found = candidatesAt(schema, keyword).find(({ value }) => value !== null && isAllowed(value, layers))
      if (found) return found
    }
  }
  return undefined
}

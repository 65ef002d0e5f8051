/**
 * Validates a value against a JSON Schema, for both contracts and the `schema` operator. A schema is compiled only when
 * a value meets it, so a call pays nothing for the rest of a large description.
 */

import { causeOf } from "../diagnostics/errors.js"
import type { Difference } from "../expect/differences.js"
import { type Key, valueAt } from "../expect/place.js"
import type { Tools, Validator } from "../expect/tools.js"
import type { Json } from "../expect/value.js"
import { childNodes, rootNode, type SpecDocument, type SpecNode } from "./description.js"
import { taggedSchemas } from "./discriminator.js"
import { asData, asJson, type Data, toJson } from "./jsonOrYaml.js"
import { compileSchema } from "./keywords.js"
import { isDescription } from "./openApi.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { subschemasOf } from "./schemaParts.js"
import {
  type Apply,
  type CompiledSchema,
  type CompiledSchemas,
  type SchemaViolation,
  type Unchecked,
  VALID,
  type Violations,
  type Visit,
  visitOf,
  type WalkOptions,
} from "./walk.js"

/** This marker stands for a whole JSON value that `ain check` cannot know. */
export const ANY_VALUE = `${UNKNOWN_TEXT}value`

const compileOnce = (schema: SpecNode, cache: CompiledSchemas): CompiledSchema => {
  let compiled = cache.get(schema.value)
  if (compiled === undefined) {
    compiled = compileSchema(schema)
    cache.set(schema.value, compiled)
  }
  return compiled
}

/** Before OpenAPI 3.1, `nullable` allows null whatever else the schema says. */
const isNullable = (rule: Data, { document }: SpecNode, main: SpecDocument): boolean =>
  (rule.nullable ?? rule["x-nullable"]) === true &&
  [main, document].some((candidate) => isDescription(candidate) && (candidate.draft ?? 2020) < 2019)

const needsNoCheck = (schema: SpecNode, { value, options, activeSchemas }: Visit): boolean =>
  schema.value === true ||
  schema.value === undefined ||
  (value === ANY_VALUE && options.hasUnknown === true) ||
  (value === null && isNullable(asData(schema.value), schema, options.main)) ||
  activeSchemas.some((active) => active.value === schema.value)

const enter = (schema: SpecNode, outer: Visit): Visit => {
  const { activeSchemas, dynamicScope, evaluated } = outer
  const { unevaluatedProperties, unevaluatedItems } = asData(schema.value)
  return {
    ...outer,
    activeSchemas: [...activeSchemas, schema],
    dynamicScope: dynamicScope.includes(schema.document) ? dynamicScope : [...dynamicScope, schema.document],
    evaluated: (unevaluatedProperties ?? unevaluatedItems) === undefined ? evaluated : new Set<Key>(),
  }
}

const apply: Apply = (schema, outer) => {
  if (schema.value === false) return [{ keys: outer.keys, rule: "nothing", node: schema }]
  if (needsNoCheck(schema, outer)) return VALID
  const { applicators, unchecked } = compileOnce(schema, outer.options.compiled)
  for (const part of unchecked) outer.options.onUnchecked(part)
  const visit = enter(schema, outer)
  let violations = VALID
  for (const applicator of applicators) {
    const found = applicator(visit, apply)
    if (found.length > 0) violations = violations.concat(found)
    // Once the type is wrong, the other violations add nothing.
    if (found[0]?.node.key === "type" && found[0].node.parent?.value === schema.value && found[0].keys === visit.keys)
      break
  }
  if (visit.evaluated !== outer.evaluated) for (const key of visit.evaluated ?? []) outer.evaluated?.add(key)
  return violations
}

/** Throws if the value is nested too deeply. */
const walk = (value: Json, schema: SpecNode, options: WalkOptions): Violations => {
  try {
    const all = apply(schema, visitOf(value, [], { options, dynamicScope: [] }))
    return [...new Map(all.map((violation) => [JSON.stringify([violation.keys, violation.rule]), violation])).values()]
  } catch (cause) {
    throw cause instanceof RangeError ? new Error("the value is nested too deeply") : cause
  }
}

/** A constant is given as the expected value, so that it is masked under a secret's name. */
export const toDifference = ({ keys, rule, node }: SchemaViolation, value: Json): Difference => ({
  keys,
  actual: valueAt(value, keys),
  ...(node.key === "const" && rule === toJson(node.value) ? { expected: asJson(node.value) } : { rule }),
})

export type ValidationOptions = Omit<WalkOptions, "requireTimeLimit">

const NEEDS_TIME_LIMIT = new Error("needs a time limit")

/**
 * A time limit costs more than most validations, so the walk restarts under one only when it meets a pattern, `oneOf`
 * or `anyOf`.
 */
export const validateAgainstSchema = (
  value: Json,
  size: number,
  schema: SpecNode,
  options: ValidationOptions,
): Violations => {
  const restart = (): void => {
    throw NEEDS_TIME_LIMIT
  }
  try {
    return walk(value, schema, { ...options, requireTimeLimit: restart })
  } catch {}
  try {
    return options.tools("patterns").guard(size, () => walk(value, schema, { ...options, requireTimeLimit: () => {} }))
  } catch (cause) {
    return [{ keys: [], rule: `a check that ends, but ${causeOf(cause)},`, node: schema }]
  }
}

/**
 * Compiles a whole schema file for the `schema` operator, so that its mistakes are known before anything is sent. The
 * operator sets its own time limit.
 */
export const compileSchemaFile = (
  main: SpecDocument,
  tools: Tools,
): { readonly validator: Validator; readonly unchecked: ReadonlyArray<Unchecked> } => {
  const compiled: CompiledSchemas = new Map()
  const pending = [rootNode(main)]
  for (const schema of pending) {
    if (typeof schema.value === "boolean" || schema.value === undefined || compiled.has(schema.value)) continue
    compileOnce(schema, compiled)
    for (const subschema of childNodes(schema).flatMap(subschemasOf).concat(taggedSchemas(schema)))
      pending.push(subschema)
  }
  const unchecked = new Set([...compiled.values()].flatMap((schema) => schema.unchecked))
  // A `$dynamicRef` can lead to a schema that the loop above did not reach.
  const onUnchecked = (part: Unchecked): void => {
    if (!unchecked.has(part)) throw new Error(part.message)
  }
  const options = { main, tools, compiled, onUnchecked, requireTimeLimit: (): void => {} }
  return {
    validator: (value) => walk(value, rootNode(main), options).map((violation) => toDifference(violation, value)),
    unchecked: [...unchecked],
  }
}

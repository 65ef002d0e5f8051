/** The keywords about the members of an object and the items of a list. */

import type { Key } from "../expect/place.js"
import { isList, isObject } from "../expect/value.js"
import { flatMap } from "../text/lists.js"
import { childNodes, type SpecNode } from "./description.js"
import { asData, asList, asString, isData } from "./jsonOrYaml.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { propertySchemas } from "./schemaParts.js"
import { isPattern } from "./values.js"
import {
  type Applicator,
  acceptAll,
  applyToChild,
  isNonNegativeInteger,
  matchesPattern,
  modifier,
  type SchemaKeyword,
  type SchemaKeywords,
  VALID,
  type Visit,
  visitOf,
} from "./walk.js"

/** Returns undefined for a value that is not an object, or whose names are not all known. */
const namesIn = ({ value, options }: Visit): Array<string> | undefined => {
  const names = isObject(value) ? Object.keys(value) : undefined
  return options.hasUnknown && names?.some((name) => name.includes(UNKNOWN_TEXT)) ? undefined : names
}

const indexesIn = ({ value }: Visit): Array<number> => (isList(value) ? value.map((_, index) => index) : [])

/** Applies to each member or item the schema that `schemaFor` gives it, if any. */
const forChildren =
  <K extends Key>(
    keysIn: (visit: Visit) => Array<K> | undefined,
    schemaFor: (key: K, visit: Visit) => SpecNode | undefined,
  ): Applicator =>
  (visit, apply) =>
    flatMap(keysIn(visit) ?? [], (key) => {
      const schema = schemaFor(key, visit)
      return schema ? applyToChild(schema, key, visit, apply) : VALID
    })

const isExempt = (name: string, { activeSchemas, options: { absent } }: Visit): boolean =>
  absent !== undefined && propertySchemas(activeSchemas, name).some(({ value }) => asData(value)[absent] === true)

const requireNames = (node: SpecNode): Applicator => {
  const names = asList(node.value).map(asString)
  return (visit) =>
    names
      .filter((name) => !Object.hasOwn(asData(visit.value), name) && namesIn(visit) && !isExempt(name, visit))
      .map((name) => ({ keys: [...visit.keys, name], rule: "a value", node }))
}

const required: SchemaKeyword = (node, schema) => {
  if (Array.isArray(node.value)) return requireNames(node)
  // A parameter of Swagger 2.0 is its own schema.
  return node.value === false || "in" in asData(schema.value) ? acceptAll : undefined
}

const properties: SchemaKeyword = (node) => {
  const byName = new Map(childNodes(node).map((property) => [property.key, property]))
  return isData(node.value) ? forChildren(namesIn, (name) => byName.get(name)) : undefined
}

const patternProperties: SchemaKeyword = (node) => {
  if (!isData(node.value) || !Object.keys(node.value).every(isPattern)) return undefined
  const applicators = childNodes(node).map((schema) =>
    forChildren(namesIn, (name, { options }) => (matchesPattern(schema.key ?? "", name, options) ? schema : undefined)),
  )
  return (visit, apply) => flatMap(applicators, (applicator) => applicator(visit, apply))
}

const additionalProperties: SchemaKeyword = (node, schema) => {
  const { properties: named, patternProperties: patterned } = asData(schema.value)
  const patterns = Object.keys(asData(patterned))
  // An invalid pattern is reported at its own keyword, and leaves it unknown which members are additional.
  if (!patterns.every(isPattern)) return acceptAll
  return forChildren(namesIn, (name, { options }) =>
    Object.hasOwn(asData(named), name) || patterns.some((pattern) => matchesPattern(pattern, name, options))
      ? undefined
      : node,
  )
}

const propertyNames: SchemaKeyword = (node) => (visit, apply) =>
  flatMap(namesIn(visit) ?? [], (name) => apply(node, visitOf(name, [...visit.keys, name], visit))).map(
    (violation) => ({ ...violation, rule: `its name ${violation.rule}` }),
  )

/** `dependencies` is the older keyword for both `dependentRequired` and `dependentSchemas`. */
const dependencies: SchemaKeyword = (node) => {
  if (!isData(node.value)) return undefined
  if (node.key === "dependentRequired" && !Object.values(node.value).every(Array.isArray)) return undefined
  const rules = childNodes(node)
  return (visit, apply) =>
    rules
      .filter(({ key = "" }) => Object.hasOwn(asData(visit.value), key))
      .flatMap((rule) => (Array.isArray(rule.value) ? requireNames(rule)(visit, apply) : apply(rule, visit)))
}

const prefixItems: SchemaKeyword = (node) => {
  const schemas = childNodes(node)
  return Array.isArray(node.value) ? forChildren(indexesIn, (index) => schemas[index]) : undefined
}

const itemsAfter = (node: SpecNode, prefix: unknown): Applicator =>
  forChildren(indexesIn, (index) => (index < asList(prefix).length ? undefined : node))

const contains: SchemaKeyword = (node, schema) => {
  const { minContains, maxContains } = asData(schema.value)
  const min = isNonNegativeInteger(minContains) ? Number(minContains) : 1
  const max = isNonNegativeInteger(maxContains) ? Number(maxContains) : Number.POSITIVE_INFINITY
  return (visit, apply) => {
    const { value, keys, options, evaluated } = visit
    if (!isList(value)) return VALID
    const hits = indexesIn(visit).filter(
      (index) => apply(node, visitOf(value[index] ?? null, [...keys, index], visit)).length === 0,
    )
    if (node.document.draft !== 2019) for (const index of hits) evaluated?.add(index)
    if (hits.length < min) return [{ keys, node, rule: `at least ${min} of the items that contains describes` }]
    const isOver = hits.length > max && !options.hasUnknown
    return isOver ? [{ keys, node, rule: `at most ${max} of the items that contains describes` }] : VALID
  }
}

export const MEMBER_KEYWORDS: SchemaKeywords = {
  required,
  additionalProperties,
  properties,
  patternProperties,
  propertyNames,
  dependencies,
  dependentRequired: dependencies,
  dependentSchemas: dependencies,
  prefixItems,
  // Before 2020-12, a list under `items` gave the first items, and `additionalItems` the rest.
  items: (node, schema) =>
    Array.isArray(node.value) ? prefixItems(node, schema) : itemsAfter(node, asData(schema.value).prefixItems),
  additionalItems: (node, schema) => {
    const { items, prefixItems: prefix } = asData(schema.value)
    if (Array.isArray(items)) return itemsAfter(node, items)
    return prefix === undefined ? acceptAll : undefined
  },
  contains,
  minContains: modifier(isNonNegativeInteger),
  maxContains: modifier(isNonNegativeInteger),
}

const unevaluated =
  (keysIn: (visit: Visit) => Array<Key> | undefined): SchemaKeyword =>
  (node) =>
    forChildren(keysIn, (key, { evaluated }) => (evaluated?.has(key) ? undefined : node))

export const UNEVALUATED_KEYWORDS: SchemaKeywords = {
  unevaluatedProperties: unevaluated(namesIn),
  unevaluatedItems: unevaluated(indexesIn),
}

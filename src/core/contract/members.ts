/** The keywords about the members of an object and the items of a list. */

import type { Key } from "../expect/place.js"
import { type Part, partIn, partsIn } from "./description.js"
import { asData, asList, asString } from "./document.js"
import { propertyIn } from "./schemaParts.js"
import { type Applicator, type Apply, applyInside, type Breach, matchesPattern, type Visit, visitOf } from "./walk.js"

const isMarked = (schemas: ReadonlyArray<Part>, name: string, mark: string): Part | undefined =>
  propertyIn(schemas, name)
    .map((schema) => partIn(schema, mark))
    .find(({ value }) => value === true)

const missingOf = (names: Part, { value, keys, open, rules }: Visit): Array<Breach> =>
  asList(names.value)
    .map(asString)
    .filter((name) => !Object.hasOwn(asData(value), name) && !isMarked(open, name, rules.absent))
    .map((name) => ({ keys: [...keys, name], rule: "a value", part: names }))

const applyToMember = (schema: Part, name: string, visit: Visit, apply: Apply): Array<Breach> => {
  const named = partIn(partIn(schema, "properties"), name)
  const patterned = partsIn(partIn(schema, "patternProperties")).filter(
    (one) => matchesPattern(one.key ?? "", name, one, visit.rules) !== false,
  )
  const own = named.value === undefined ? patterned : [named, ...patterned]
  const others = partIn(schema, "additionalProperties")
  return (own.length > 0 || others.value === undefined ? own : [others]).flatMap((one) =>
    applyInside(one, name, visit, apply),
  )
}

/** `dependencies` is the older word for both kinds. */
const dependents: Applicator = (schema, visit, apply) =>
  ["dependentRequired", "dependentSchemas", "dependencies"]
    .flatMap((keyword) => partsIn(partIn(schema, keyword)))
    .filter(({ key = "" }) => Object.hasOwn(asData(visit.value), key))
    .flatMap((one) => (Array.isArray(one.value) ? missingOf(one, visit) : apply(one, visit)))

export const applyToObject: Applicator = (schema, visit, apply) => {
  const { value, keys, rules } = visit
  const names = Object.keys(asData(value))
  // Only a list beside the properties makes them required, and this slip would hide a missing one.
  for (const property of partsIn(partIn(schema, "properties"))) {
    if (asData(property.value).required === true) rules.onUnusable(partIn(property, "required"))
  }
  const nameSchema = partIn(schema, "propertyNames")
  const misnamed = (name: string): Array<Breach> =>
    apply(nameSchema, visitOf(name, [...keys, name], rules)).map((breach) => ({
      ...breach,
      rule: `its name ${breach.rule}`,
    }))
  return [
    ...missingOf(partIn(schema, "required"), visit),
    ...names.flatMap((name) => applyToMember(schema, name, visit, apply)),
    ...(nameSchema.value === undefined ? [] : names.flatMap(misnamed)),
    ...dependents(schema, visit, apply),
  ]
}

const contains: Applicator = (schema, visit, apply) => {
  const part = partIn(schema, "contains")
  if (part.value === undefined) return []
  const { value, keys, rules, evaluated } = visit
  const { minContains = 1, maxContains = Number.POSITIVE_INFINITY } = asData(schema.value)
  const hits = asList(value).flatMap((item, at) =>
    apply(part, visitOf(item, [...keys, at], rules)).length === 0 ? [at] : [],
  )
  for (const at of hits) evaluated.add(at)
  if (hits.length < Number(minContains))
    return [{ keys, part, rule: `at least ${minContains} of the items that contains describes` }]
  const isOver = hits.length > Number(maxContains) && !rules.hasUnknown
  return isOver ? [{ keys, part, rule: `at most ${maxContains} of the items that contains describes` }] : []
}

/** Before 2020-12, a list under `items` gave the first items, and `additionalItems` the rest. */
export const applyToList: Applicator = (schema, visit, apply) => {
  const isOlder = Array.isArray(asData(schema.value).items)
  const first = partsIn(partIn(schema, isOlder ? "items" : "prefixItems"))
  const rest = partIn(schema, isOlder ? "additionalItems" : "items")
  const items = asList(visit.value).flatMap((_, at) => {
    const one = first[at] ?? rest
    return one.value === undefined ? [] : applyInside(one, at, visit, apply)
  })
  return items.concat(contains(schema, visit, apply))
}

/** It must come after every other keyword of its schema. */
export const applyToRest: Applicator = (schema, visit, apply) => {
  const { value, evaluated } = visit
  const rest = partIn(schema, Array.isArray(value) ? "unevaluatedItems" : "unevaluatedProperties")
  if (rest.value === undefined) return []
  const all: Array<Key> = Array.isArray(value) ? [...value.keys()] : Object.keys(asData(value))
  return all.filter((key) => !evaluated.has(key)).flatMap((key) => applyInside(rest, key, visit, apply))
}

/** The keywords that choose among schemas: `oneOf`, `anyOf`, `discriminator`, `if` and `not`. */

import { isPlainName, type Part, partIn, partsIn, referredTo, rootOf, type Sheet } from "./description.js"
import { asData, asString, isData } from "./document.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { propertyIn } from "./schemaParts.js"
import { type Applicator, type Apply, attempt, type Breach, type Visit } from "./walk.js"

/** A branch of another type, or with another tag, is far from the value however few its breaches are. */
const distanceOf = (breaches: ReadonlyArray<Breach>, depth: number): number =>
  breaches.reduce((sum, { keys, part: { key } }) => {
    if (keys.length === depth) return sum + (key === "type" ? 1e6 : 1)
    if (keys.length > depth + 1) return sum + 0.01
    return sum + (key === "enum" || key === "const" ? 1e3 : 1)
  }, 0)

const applyChoice = (choice: Part, visit: Visit, apply: Apply): Array<Breach> => {
  const { keys, rules } = visit
  rules.beforeRisk()
  const results = partsIn(choice).map((branch) => attempt(branch, visit, apply))
  const fitting = results.flatMap((breaches, at) => (breaches.length === 0 ? [at + 1] : []))
  if (fitting.length > 1 && choice.key === "oneOf" && !rules.hasUnknown)
    return [{ keys, part: choice, rule: `only one branch of oneOf to fit, and not ${fitting.join(" and ")},` }]
  if (fitting.length > 0) return []
  return results.toSorted((a, b) => distanceOf(a, keys.length) - distanceOf(b, keys.length))[0] ?? []
}

const schemaNamed = (name: string, main: Sheet): Part => {
  const root = rootOf(main)
  return partIn(main.root.swagger ? partIn(root, "definitions") : partIn(partIn(root, "components"), "schemas"), name)
}

const nameOfBranch = ({ value }: Part): string => asString(asData(value).$ref).replace(/.*\/|\.(json|ya?ml)$/g, "")

/** The schema for each value of the tag that the discriminator lists, or that names a branch. */
const taggedSchemas = (discriminator: Part, branches: ReadonlyArray<Part>, main: Sheet): Map<string, Part> => {
  const mapped = partsIn(partIn(discriminator, "mapping")).map(({ key = "", value, sheet }) => {
    const target = asString(value)
    return [key, isPlainName(target) ? schemaNamed(target, main) : referredTo(target, sheet)] as const
  })
  const named = branches.map((branch) => [nameOfBranch(branch), branch] as const)
  return new Map([...named, ...mapped].filter(([name, { value }]) => name !== "" && value !== undefined))
}

/** Gives nothing where the branches must be weighed as if there were no discriminator. */
const applyTagged = (
  schema: Part,
  branches: ReadonlyArray<Part>,
  visit: Visit,
  apply: Apply,
): Array<Breach> | undefined => {
  const { value, keys, open, rules } = visit
  const part = partIn(schema, "discriminator")
  const property = isData(part.value) ? part.value.propertyName : part.value
  if (typeof property !== "string" || !isData(value)) return undefined
  const tag = asString(Object.hasOwn(value, property) ? value[property] : undefined)
  // A schema that extends this one has been chosen already.
  const isInherited = branches.length === 0 && open.some(({ parent }) => parent?.key === "allOf")
  if (isInherited || tag.includes(UNKNOWN_TEXT)) return undefined
  const tagged = taggedSchemas(part, branches, rules.main)
  const chosen = tagged.get(tag) ?? (branches.length === 0 ? schemaNamed(tag, rules.main) : undefined)
  if (chosen?.value !== undefined) return apply(chosen, visit)
  const statesTag = (one: Part): boolean =>
    propertyIn([one], property).some((rule) => "enum" in asData(rule.value) || "const" in asData(rule.value))
  if (branches.length > 0 && branches.every(statesTag)) return undefined
  const rule = tagged.size === 0 ? "the name of a schema" : `one of ${JSON.stringify([...tagged.keys()])}`
  return [{ keys: [...keys, property], part, rule }]
}

const applyCondition: Applicator = (schema, visit, apply) => {
  const [negated, condition] = [partIn(schema, "not"), partIn(schema, "if")]
  if (visit.rules.hasUnknown) return []
  const isForbidden = negated.value !== undefined && apply(negated, { ...visit, evaluated: new Set() }).length === 0
  const forbidden = isForbidden ? [{ keys: visit.keys, part: negated, rule: "not to fit the schema under not" }] : []
  if (condition.value === undefined) return forbidden
  return [
    ...forbidden,
    ...apply(partIn(schema, attempt(condition, visit, apply).length === 0 ? "then" : "else"), visit),
  ]
}

export const applyBranches: Applicator = (schema, visit, apply) => {
  const choices = [partIn(schema, "oneOf"), partIn(schema, "anyOf")].filter(({ value }) => Array.isArray(value))
  const tagged = applyTagged(schema, choices.flatMap(partsIn), visit, apply)
  return [
    ...(tagged ?? choices.flatMap((choice) => applyChoice(choice, visit, apply))),
    ...applyCondition(schema, visit, apply),
  ]
}

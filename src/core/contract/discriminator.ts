/** OpenAPI's `discriminator`, which lets a property of the value, its tag, choose the schema. */

import { childOf } from "../expect/place.js"
import { isObject } from "../expect/value.js"
import { once } from "../text/once.js"
import {
  childNode,
  childNodes,
  dereference,
  isSchemaName,
  resolveReference,
  rootNode,
  type SpecDocument,
  type SpecNode,
} from "./description.js"
import { asData, asString, isData } from "./jsonOrYaml.js"
import { isDescription, isSwagger } from "./openApi.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { branchesOf, flattenSchema, propertySchemas, withBranches } from "./schemaParts.js"
import type { Applicator, Apply, Violations, Visit } from "./walk.js"

const namedSchemas = (main: SpecDocument): SpecNode =>
  (isSwagger(main) ? ["definitions"] : ["components", "schemas"]).reduce(childNode, rootNode(main))

const isAmong = (schema: SpecNode, layers: ReadonlyArray<SpecNode>): boolean => {
  const { value } = dereference(schema)
  return layers.some((layer) => layer.value === value)
}

const isExtensionOf = (base: SpecNode, schema: SpecNode): boolean => isAmong(base, flattenSchema(schema))

const nameOfBranch = ({ value }: SpecNode): string => asString(asData(value).$ref).replace(/.*\/|\.(json|ya?ml)$/g, "")

/**
 * Maps each tag to its schema. The tags are the mapping's keys and the names of the branches. With no branches, they
 * are the mapping's keys and the names of the schemas that extend `base`.
 */
const schemasByTag = (base: SpecNode, branches: ReadonlyArray<SpecNode>, main: SpecDocument): Map<string, SpecNode> => {
  const mapped = childNodes(childNode(childNode(base, "discriminator"), "mapping")).map((entry) => {
    const target = asString(entry.value)
    const schema = isSchemaName(target)
      ? childNode(namedSchemas(main), target)
      : resolveReference(target, entry.document)
    return [entry.key ?? "", schema] as const
  })
  const named =
    branches.length > 0
      ? branches.map((branch) => [nameOfBranch(branch), branch] as const)
      : childNodes(namedSchemas(main))
          .filter((schema) => isExtensionOf(base, schema))
          .map((schema) => [schema.key ?? "", schema] as const)
  // A branch that is written in place may be a copy of the mapped schema.
  const isAllowed = (schema: SpecNode): boolean =>
    branches.length === 0 ||
    branches.some(
      (branch) => nameOfBranch(branch) === "" || isExtensionOf(branch, schema) || isAmong(schema, withBranches(branch)),
    )
  const all = [...new Map([...named, ...mapped])]
  return new Map(all.filter(([tag, schema]) => tag !== "" && schema.value !== undefined && isAllowed(schema)))
}

/** Returns the schemas that a discriminator inside a description can choose. */
export const taggedSchemas = (base: SpecNode): Array<SpecNode> =>
  "discriminator" in asData(base.value) && isDescription(base.document)
    ? [...schemasByTag(base, branchesOf(base), base.document).values()]
    : []

const countPropertyLists = (schema: SpecNode): number =>
  flattenSchema(schema).filter(({ value }) => "properties" in asData(value)).length

/** Whether the walk came to `base` from a named schema that adds properties to it, and not from a mere wrapper. */
const isInherited = (base: SpecNode, { activeSchemas }: Visit): boolean =>
  activeSchemas.some(
    (schema) =>
      /^(schemas|definitions|\$defs|)$/.test(schema.parent?.key ?? "") &&
      isExtensionOf(base, schema) &&
      countPropertyLists(schema) > countPropertyLists(base),
  )

/** `tryBranches` applies the branches as if there were no discriminator. */
export const applyDiscriminator = (
  base: SpecNode,
  branches: ReadonlyArray<SpecNode>,
  tryBranches: Applicator,
): Applicator | undefined => {
  const node = childNode(base, "discriminator")
  const property = isData(node.value) ? node.value.propertyName : node.value
  if (typeof property !== "string") return branches.length > 0 ? tryBranches : undefined
  const constrainsTag = (branch: SpecNode): boolean =>
    propertySchemas([branch], property).some(({ value }) => "enum" in asData(value) || "const" in asData(value))
  const allowsOtherTags = once(() => branches.length > 0 && branches.every(constrainsTag))
  /** Returns undefined if the tag is unknown, or has already chosen a schema. */
  const tagOf = ({ value, chosenBy }: Visit): string | undefined => {
    if (!isObject(value) || (branches.length === 0 && chosenBy === property)) return undefined
    const tag = asString(childOf(value, property))
    return tag.includes(UNKNOWN_TEXT) ? undefined : tag
  }
  // A schema that is only part of a branch, or a copy of one, does not stand in for the branches.
  const applyChosen = (chosen: SpecNode, visit: Visit, apply: Apply): Violations => {
    const violations = apply(chosen, visit)
    const isDecided = violations.length > 0 || branches.some((branch) => isExtensionOf(branch, chosen))
    return isDecided ? violations : tryBranches(visit, apply)
  }
  let tagged: Map<string, SpecNode> | undefined
  return (visit, apply) => {
    const [main, tag] = [[base.document, visit.options.main].find(isDescription), tagOf(visit)]
    if (main === undefined || tag === undefined) return tryBranches(visit, apply)
    tagged ??= schemasByTag(base, branches, main)
    const chosen = tagged.get(tag)
    if (chosen) return applyChosen(chosen, { ...visit, chosenBy: property }, apply)
    if (allowsOtherTags() || (branches.length === 0 && isInherited(base, visit))) return tryBranches(visit, apply)
    const rule = tagged.size === 0 ? "the name of a schema" : `one of ${JSON.stringify([...tagged.keys()])}`
    return [{ keys: [...visit.keys, property], node, rule }]
  }
}

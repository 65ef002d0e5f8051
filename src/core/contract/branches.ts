/** The keywords that apply other schemas to the same value: references, `allOf`, `oneOf`, `anyOf`, `if` and `not`. */

import { flatMap } from "../text/lists.js"
import { childNode, childNodes, findSchema, fragmentOf, type SpecDocument, type SpecNode } from "./description.js"
import { applyDiscriminator } from "./discriminator.js"
import { asData, asString, type Data } from "./jsonOrYaml.js"
import { branchesOf, subschemasOf } from "./schemaParts.js"
import {
  type Applicator,
  acceptAll,
  type SchemaKeyword,
  type SchemaKeywords,
  tryApply,
  VALID,
  type Violations,
} from "./walk.js"

const reference: SchemaKeyword = (node) => {
  const [target] = subschemasOf(node)
  return target?.value === undefined ? undefined : (visit, apply) => apply(target, visit)
}

/** If the target has the dynamic anchor, the outermost document that has the same anchor overrides the target. */
const dynamicReference: SchemaKeyword = (node, schema) => {
  const [target] = subschemasOf(node)
  const name = fragmentOf(asString(node.value))
  const hasAnchor = ({ $dynamicAnchor, $recursiveAnchor }: Data): boolean =>
    node.key === "$dynamicRef" ? $dynamicAnchor === name : $recursiveAnchor === true
  if (target === undefined || !hasAnchor(asData(target.value))) return reference(node, schema)
  const anchors = new Map<SpecDocument, SpecNode | undefined>()
  const anchorIn = (document: SpecDocument): SpecNode | undefined => {
    if (!anchors.has(document)) anchors.set(document, findSchema(document, hasAnchor))
    return anchors.get(document)
  }
  return (visit, apply) => apply(visit.dynamicScope.map(anchorIn).find(Boolean) ?? target, visit)
}

const allOf: SchemaKeyword = (node) => {
  const parts = childNodes(node)
  return Array.isArray(node.value) ? (visit, apply) => flatMap(parts, (part) => apply(part, visit)) : undefined
}

/** Scores how far a branch is from the value. A wrong type or tag outweighs the other violations. */
const distanceOf = (violations: Violations, depth: number): number =>
  violations.reduce((sum, { keys, node: { key } }) => {
    if (keys.length === depth) return sum + (key === "type" ? 1e6 : 1)
    if (keys.length > depth + 1) return sum + 0.01
    return sum + (key === "enum" || key === "const" ? 1e3 : 1)
  }, 0)

const choice: SchemaKeyword = (node, schema) => {
  const branches = childNodes(node)
  if (!Array.isArray(node.value) || branches.length === 0) return undefined
  const tryBranches: Applicator = (visit, apply) => {
    const { keys, options, evaluated } = visit
    options.requireTimeLimit()
    const results: Array<Violations> = []
    for (const branch of branches) {
      results.push(tryApply(branch, visit, apply))
      if (node.key === "anyOf" && evaluated === undefined && results.at(-1)?.length === 0) return VALID
    }
    const matching = flatMap(results, (violations, index) => (violations.length === 0 ? [index + 1] : []))
    if (matching.length > 1 && node.key === "oneOf" && !options.hasUnknown)
      return [{ keys, node, rule: `only one branch of oneOf to fit, and not ${matching.join(" and ")},` }]
    if (matching.length > 0) return VALID
    return results.toSorted((a, b) => distanceOf(a, keys.length) - distanceOf(b, keys.length))[0] ?? VALID
  }
  return "discriminator" in asData(schema.value) ? applyDiscriminator(schema, branches, tryBranches) : tryBranches
}

const not: SchemaKeyword = (node) => (visit, apply) =>
  visit.options.hasUnknown || apply(node, { ...visit, evaluated: undefined }).length > 0
    ? VALID
    : [{ keys: visit.keys, node, rule: "not to fit the schema under not" }]

const condition: SchemaKeyword = (node, schema) => (visit, apply) =>
  visit.options.hasUnknown
    ? VALID
    : apply(childNode(schema, tryApply(node, visit, apply).length === 0 ? "then" : "else"), visit)

export const BRANCH_KEYWORDS: SchemaKeywords = {
  $ref: reference,
  $dynamicRef: dynamicReference,
  $recursiveRef: dynamicReference,
  allOf,
  oneOf: choice,
  anyOf: choice,
  discriminator: (_, schema) => (branchesOf(schema).length > 0 ? acceptAll : applyDiscriminator(schema, [], acceptAll)),
  not,
  if: condition,
}

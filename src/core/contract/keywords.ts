/** Compiles the keywords of one schema, and finds those that check nothing. Its subschemas are compiled when met. */

import { excerpt } from "../text/display.js"
import { BRANCH_KEYWORDS } from "./branches.js"
import { childNode, childNodes, REFERENCE_KEYWORDS, type SpecNode } from "./description.js"
import { findFormat } from "./formats.js"
import { asData, asString, isData, toJson } from "./jsonOrYaml.js"
import { MEMBER_KEYWORDS, UNEVALUATED_KEYWORDS } from "./members.js"
import { findDraft } from "./resources.js"
import { isCircular, subschemasOf } from "./schemaParts.js"
import { VALUE_KEYWORDS } from "./values.js"
import { type CompiledSchema, modifier, type SchemaKeywords, type Unchecked } from "./walk.js"

/** Keywords are applied in this order. `type` must be the first, and the `unevaluated*` keywords the last. */
const KEYWORDS: SchemaKeywords = {
  ...VALUE_KEYWORDS,
  ...MEMBER_KEYWORDS,
  ...BRANCH_KEYWORDS,
  $schema: modifier((value) => findDraft(value) !== undefined),
  ...UNEVALUATED_KEYWORDS,
}

/** These keywords are annotations, or are read by another keyword. `name` and `in` belong to a Swagger parameter. */
const PASSIVE_KEYWORDS = new Set(
  `$id id $anchor $dynamicAnchor $recursiveAnchor $vocabulary $comment $defs definitions then else title summary
   description default example examples deprecated readOnly nullable contentEncoding contentMediaType contentSchema
   xml externalDocs name in collectionFormat allowEmptyValue`.split(/\s+/),
)

/** Before draft 2019-09 and OpenAPI 3.1, the keywords beside a `$ref` are ignored. */
const isIgnored = ({ key }: SpecNode, { value, document }: SpecNode): boolean =>
  key !== "$ref" && typeof asData(value).$ref === "string" && (document.draft ?? 2020) < 2019

const invalid = (node: SpecNode, name = node.key): Unchecked => ({
  node,
  message: `ain cannot use ${excerpt(toJson(node.value))} as ${name}, so it checks nothing`,
  isInvalid: true,
})

const isSchema = (value: unknown): boolean => isData(value) || typeof value === "boolean"

/** The mistakes in a subschema are found here if a value that lacks the member would hide them. */
const mistakesUnder = (keyword: SpecNode): Array<Unchecked> =>
  subschemasOf(keyword).flatMap((subschema) => {
    if (!isSchema(subschema.value)) return [invalid(subschema, "a schema")]
    const flag = childNode(subschema, "required")
    return keyword.key === "properties" && flag.value === true ? [invalid(flag)] : []
  })

const findUnchecked = (keyword: SpecNode, schema: SpecNode, isCompiled: boolean): Array<Unchecked> => {
  const { key = "", value } = keyword
  const because = (reason: string): Array<Unchecked> => [{ node: keyword, message: `${reason}, so it checks nothing` }]
  if (PASSIVE_KEYWORDS.has(key) || key.startsWith("x-")) return []
  if (!Object.hasOwn(KEYWORDS, key)) return because(`The keyword ${excerpt(key)} is unknown`)
  // Generators repeat the target's type beside a reference, and the other two keywords lose no check there.
  if (isIgnored(keyword, schema))
    return /^(type|writeOnly|\$schema)$/.test(key) ? [] : because(`This version ignores ${key} beside $ref`)
  if (!isCompiled) return [invalid(keyword)]
  if (key === "format" && !findFormat(asString(value)))
    return because(`The format ${excerpt(asString(value))} is unknown`)
  if (REFERENCE_KEYWORDS.includes(key) && isCircular(keyword))
    return because(`This ${key} leads back to itself for the same value`).map((part) => ({ ...part, isInvalid: true }))
  return mistakesUnder(keyword)
}

export const compileSchema = (schema: SpecNode): CompiledSchema => {
  if (!isData(schema.value)) return { applicators: [], unchecked: [invalid(schema, "a schema")] }
  const compiled = new Map(
    Object.entries(KEYWORDS)
      .filter(([key]) => Object.hasOwn(asData(schema.value), key) && !isIgnored(childNode(schema, key), schema))
      .map(([key, compile]) => [key, compile(childNode(schema, key), schema)]),
  )
  return {
    applicators: [...compiled.values()].filter((applicator) => applicator !== undefined),
    unchecked: childNodes(schema).flatMap((keyword) =>
      findUnchecked(keyword, schema, compiled.get(keyword.key ?? "") !== undefined),
    ),
  }
}

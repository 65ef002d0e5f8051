/**
 * Holds a value against a schema of a description. A library judges each plain keyword, and this walks between them:
 * a compiled whole could not name the line of a breach or the nearest branch, and would compile all that it refers to.
 */

import { causeOf } from "../diagnostics/errors.js"
import type { Key } from "../expect/place.js"
import { applyBranches } from "./branches.js"
import { type Part, partIn, partsIn, referredTo } from "./description.js"
import { asData, asString, type Data, isData } from "./document.js"
import { applyToList, applyToObject, applyToRest } from "./members.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { type Applicator, type Apply, type Breach, matchesPattern, type Rules, type Visit, visitOf } from "./walk.js"

const PLAIN_KEYWORDS = new Set(
  `type enum const format multipleOf minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength
   minItems maxItems uniqueItems minProperties maxProperties`.split(/\s+/),
)

const isLatest = ({ main }: Rules): boolean => asString(main.root.openapi).startsWith("3.1")

/** The keyword as today's JSON Schema writes it, if it checks anything. */
const modernised = (keyword: string, schema: Data): readonly [string, unknown] | undefined => {
  const setting = schema[keyword]
  if (!PLAIN_KEYWORDS.has(keyword) || (keyword.startsWith("exclusive") && typeof setting === "boolean"))
    return undefined
  if (keyword === "type" && setting === "file") return undefined
  const exclusive = { minimum: "exclusiveMinimum", maximum: "exclusiveMaximum" }[keyword]
  return [exclusive && schema[exclusive] === true ? exclusive : keyword, setting]
}

/** What the keyword asks for, if the value does not give it. */
const ruleBroken = (part: Part, schema: Data, { value, rules }: Visit): string | undefined => {
  const { key = "", value: setting } = part
  if (key === "pattern" && typeof value === "string")
    return matchesPattern(asString(setting), value, part, rules) === false ? `to match ${asString(setting)}` : undefined
  if (key === "writeOnly" && setting === true && rules.absent === key) return "nothing, since it is writeOnly,"
  if (SHAPES.get(key)?.(setting, schema) === false) rules.onUnusable(part)
  const modern = modernised(key, schema)
  const check = modern && rules.tools("keywords")(...modern)
  if (modern && check === undefined) rules.onUnusable(part)
  return check?.(value)
}

/** What each keyword that the walk follows must hold. With anything else it would check nothing. */
const SHAPES: ReadonlyMap<string, (setting: unknown, schema: Data) => boolean> = new Map([
  // A parameter of Swagger 2.0 is its own schema.
  ["required", (setting: unknown, schema: Data) => Array.isArray(setting) || setting === false || "in" in schema],
  ["properties", isData],
  ...["allOf", "anyOf", "oneOf", "prefixItems"].map((name) => [name, Array.isArray] as const),
  ["$dynamicRef", () => false],
])

const applyPlain = (schema: Part, visit: Visit): Array<Breach> => {
  const { value, keys, rules } = visit
  const isPartlyKnown = rules.hasUnknown && typeof value === "string" && value.includes(UNKNOWN_TEXT)
  const breaches: Array<Breach> = []
  for (const part of partsIn(schema)) {
    const rule = isPartlyKnown && part.key !== "type" ? undefined : ruleBroken(part, asData(schema.value), visit)
    if (rule !== undefined) breaches.push({ keys, rule, part })
  }
  // Once the type is wrong, the rest says nothing new.
  const wrongType = breaches.find(({ part }) => part.key === "type")
  return wrongType ? [wrongType] : breaches
}

const applyToContent: Applicator = (schema, visit) => {
  const { value, rules } = visit
  if (Array.isArray(value)) return applyToList(schema, visit, apply)
  const isKnown = isData(value) && !(rules.hasUnknown && Object.keys(value).some((name) => name.includes(UNKNOWN_TEXT)))
  return isKnown ? applyToObject(schema, visit, apply) : []
}

/** `false` allows nothing. `true`, or no schema at all, allows anything. */
const applyNoSchema = (schema: Part, { keys, rules }: Visit): Array<Breach> => {
  if (schema.value === false) return [{ keys, rule: "nothing", part: schema }]
  if (schema.value !== true && schema.value !== undefined) rules.onUnusable(schema)
  return []
}

/** Stands for a whole JSON value that `ain check` cannot know. */
export const ANY_VALUE = `${UNKNOWN_TEXT}value`

const apply: Apply = (schema, outer) => {
  const { value: rule, sheet } = schema
  const { value, rules } = outer
  if (!isData(rule)) return applyNoSchema(schema, outer)
  if ((rules.hasUnknown && value === ANY_VALUE) || outer.open.some((one) => one.value === rule)) return []
  if (value === null && !isLatest(rules) && (rule.nullable ?? rule["x-nullable"]) === true) return []
  const visit = { ...outer, open: [...outer.open, schema], evaluated: new Set<Key>() }
  const referred = typeof rule.$ref === "string" ? apply(referredTo(rule.$ref, sheet), visit) : undefined
  // Before OpenAPI 3.1, what stands beside a reference does not count.
  const breaches =
    referred && !isLatest(rules)
      ? referred
      : (referred ?? []).concat(
          applyPlain(schema, visit),
          applyToContent(schema, visit, apply),
          partsIn(partIn(schema, "allOf")).flatMap((one) => apply(one, visit)),
          applyBranches(schema, visit, apply),
          applyToRest(schema, visit, apply),
        )
  for (const key of visit.evaluated) outer.evaluated.add(key)
  return breaches
}

export type Checking = Omit<Rules, "beforeRisk">

const RISK = new Error("needs a time limit")

/** A time limit costs more than most checks do, so the walk starts again under one only if it meets a risk. */
export const breachesIn = (value: unknown, size: number, schema: Part, checking: Checking): Array<Breach> => {
  const walk = (beforeRisk: () => void): Array<Breach> => apply(schema, visitOf(value, [], { ...checking, beforeRisk }))
  const distinctOf = (all: ReadonlyArray<Breach>): Array<Breach> => [
    ...new Map(all.map((breach) => [JSON.stringify([breach.keys, breach.rule]), breach])).values(),
  ]
  try {
    return distinctOf(
      walk(() => {
        throw RISK
      }),
    )
  } catch {}
  try {
    return distinctOf(checking.tools("patterns").guard(size, () => walk(() => {})))
  } catch (cause) {
    const why = cause instanceof RangeError ? "the value is nested too deeply" : causeOf(cause)
    return [{ keys: [], rule: `a check that ends, but ${why},`, part: schema }]
  }
}

/** The state of one walk of a value through its schema, and what a walk finds. */
import type { Key } from "../expect/place.js"
import type { Tools } from "../expect/tools.js"
import type { Part, Sheet } from "./description.js"

/** Where a value departs from its description. */
export interface Breach {
  readonly keys: ReadonlyArray<Key>
  /** What was asked for, to follow the word "expected". */
  readonly rule: string
  /** What asks for it. */
  readonly part: Part
}

export interface Rules {
  /** The description's main file, where a discriminator's names are looked up. */
  readonly main: Sheet
  readonly tools: Tools
  /** The properties that do not travel in this direction. */
  readonly absent: "readOnly" | "writeOnly"
  /** Called before anything that could take very long. */
  readonly beforeRisk: () => void
  readonly onUnusable: (part: Part) => void
  /** The value may hold `UNKNOWN_TEXT`, so only what is sure to be wrong counts. */
  readonly hasUnknown?: boolean
}

export interface Visit {
  readonly value: unknown
  readonly keys: ReadonlyArray<Key>
  /** The schemas that are being applied to this same value, from the outermost in. */
  readonly open: ReadonlyArray<Part>
  /** The members and items that some schema has spoken of. */
  readonly evaluated: Set<Key>
  readonly rules: Rules
}

export type Apply = (schema: Part, visit: Visit) => Array<Breach>

/** Applies one keyword, or a few that belong together. */
export type Applicator = (schema: Part, visit: Visit, apply: Apply) => Array<Breach>

export const visitOf = (value: unknown, keys: ReadonlyArray<Key>, rules: Rules): Visit => ({
  value,
  keys,
  rules,
  open: [],
  evaluated: new Set(),
})

/** Applies a schema to a member or an item, which then counts as evaluated. */
export const applyInside = (
  schema: Part,
  key: Key,
  { value, keys, rules, evaluated }: Visit,
  apply: Apply,
): Array<Breach> => {
  evaluated.add(key)
  return apply(schema, visitOf((value as Record<Key, unknown>)[key], [...keys, key], rules))
}

/** Applies a schema that need not fit. What it evaluated counts only if it does. */
export const attempt = (schema: Part, visit: Visit, apply: Apply): Array<Breach> => {
  const own = { ...visit, evaluated: new Set<Key>() }
  const breaches = apply(schema, own)
  if (breaches.length === 0) for (const key of own.evaluated) visit.evaluated.add(key)
  return breaches
}

/** A pattern that JavaScript cannot read gives nothing. */
export const matchesPattern = (pattern: string, text: string, part: Part, rules: Rules): boolean | undefined => {
  rules.beforeRisk()
  try {
    return rules.tools("patterns").exec(pattern, text) !== null
  } catch {
    return void rules.onUnusable(part)
  }
}

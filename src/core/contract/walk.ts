/** The state of a walk that validates a value against its schema. */
import type { Key } from "../expect/place.js"
import type { Tools } from "../expect/tools.js"
import type { Json } from "../expect/value.js"
import type { SpecDocument, SpecNode } from "./description.js"

export interface SchemaViolation {
  readonly keys: ReadonlyArray<Key>
  /** The broken rule, worded to follow "expected". */
  readonly rule: string
  /** The schema node that states the rule. */
  readonly node: SpecNode
}

export type Violations = ReadonlyArray<SchemaViolation>

export const VALID: Violations = []

/** A part of a schema or of a description that checks nothing. */
export interface Unchecked {
  readonly node: SpecNode
  readonly message: string
  /** The part breaks the rules of JSON Schema, as opposed to being unknown or ignored. */
  readonly isInvalid?: boolean
}

export interface CompiledSchema {
  readonly applicators: ReadonlyArray<Applicator>
  readonly unchecked: ReadonlyArray<Unchecked>
}

/** The schemas that a walk has met so far, by their values. */
export type CompiledSchemas = Map<unknown, CompiledSchema>

export interface WalkOptions {
  /** The main file, where a discriminator's names are looked up. */
  readonly main: SpecDocument
  readonly tools: Tools
  readonly compiled: CompiledSchemas
  /** Properties with this flag are not sent in this direction. */
  readonly absent?: "readOnly" | "writeOnly"
  /** The walk calls this before any step that could take very long. */
  readonly requireTimeLimit: () => void
  readonly onUnchecked: (part: Unchecked) => void
  /** The value may contain `UNKNOWN_TEXT`, so only definite violations are reported. */
  readonly hasUnknown?: boolean
}

export interface Visit {
  readonly value: Json
  readonly keys: ReadonlyArray<Key>
  /** The schemas that are being applied to this same value, from the outermost in. */
  readonly activeSchemas: ReadonlyArray<SpecNode>
  /** The documents that the walk has entered on its way here, from the outermost in. `$dynamicRef` searches them. */
  readonly dynamicScope: ReadonlyArray<SpecDocument>
  /** The members and items that a schema has been applied to. It is set only if an `unevaluated*` keyword needs it. */
  readonly evaluated: Set<Key> | undefined
  /** The property by which a discriminator has already chosen a schema for this value. */
  readonly chosenBy: string | undefined
  readonly options: WalkOptions
}

export type Apply = (schema: SpecNode, visit: Visit) => Violations

/** Applies one keyword of one schema. */
export type Applicator = (visit: Visit, apply: Apply) => Violations

/** Compiles a keyword of `schema`. Returns undefined if the keyword's value is invalid. */
export type SchemaKeyword = (keyword: SpecNode, schema: SpecNode) => Applicator | undefined

export type SchemaKeywords = Readonly<Record<string, SchemaKeyword>>

export const acceptAll: Applicator = () => VALID

/** Compiles a keyword that only changes what another keyword does. */
export const modifier =
  (isValid: (value: unknown) => boolean): SchemaKeyword =>
  ({ value }) =>
    isValid(value) ? acceptAll : undefined

export const isNonNegativeInteger = (value: unknown): boolean =>
  /^\d+$/.test(String(value)) && typeof value !== "string"

export const visitOf = (
  value: Json,
  keys: ReadonlyArray<Key>,
  { options, dynamicScope }: Pick<Visit, "options" | "dynamicScope">,
): Visit => ({ value, keys, activeSchemas: [], dynamicScope, evaluated: undefined, chosenBy: undefined, options })

/** Applies a schema to a member or an item, which then counts as evaluated. */
export const applyToChild = (schema: SpecNode, key: Key, visit: Visit, apply: Apply): Violations => {
  visit.evaluated?.add(key)
  return apply(schema, visitOf((visit.value as Record<Key, Json>)[key] ?? null, [...visit.keys, key], visit))
}

/** Applies a schema that need not match. The members that it evaluated count only if it matches. */
export const tryApply = (schema: SpecNode, visit: Visit, apply: Apply): Violations => {
  if (visit.evaluated === undefined) return apply(schema, visit)
  const evaluated = new Set<Key>()
  const violations = apply(schema, { ...visit, evaluated })
  if (violations.length === 0) for (const key of evaluated) visit.evaluated.add(key)
  return violations
}

export const matchesPattern = (pattern: string, text: string, options: WalkOptions): boolean => {
  options.requireTimeLimit()
  return options.tools("patterns").exec(pattern, text) !== null
}

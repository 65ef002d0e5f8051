/** Keeps the source text of YAML examples, since a string written as `01234` or `1.10` is parsed as a number. */

import { FAILSAFE_SCHEMA, load, Type } from "js-yaml"
import { parse } from "yaml"
import { type Data, looksLikeJson } from "../../core/contract/jsonOrYaml.js"

/** A value from the description. `written` has the same shape, with each scalar as its source text. */
export interface Example {
  readonly value: unknown
  readonly written?: unknown
}

/** A symbol key survives `{ ...object }`, and `Object.keys` skips it. */
const WRITTEN = Symbol("written")

const EXAMPLE_KEYS = ["example", "examples", "x-example", "value", "default", "enum", "const"]

const MERGE_KEY = new Type("tag:yaml.org,2002:merge", { kind: "scalar", resolve: (text) => text === "<<" })

const parseAsTexts = (text: string): unknown => {
  try {
    return load(text, { schema: FAILSAFE_SCHEMA.extend({ implicit: [MERGE_KEY] }), json: true })
  } catch {
    // The `yaml` package is many times slower, but accepts tags such as `!!int`.
    return parse(text, { schema: "failsafe", merge: true, uniqueKeys: false, maxAliasCount: -1, logLevel: "silent" })
  }
}

const memberOf = (value: unknown, key: string | number): unknown =>
  typeof value === "object" && value !== null && Object.hasOwn(value, key) ? (value as Data)[key] : undefined

/** Marks each object of `root` that holds an example, for `exampleAt`. */
export const attachSourceText = (root: Data, text: string): void => {
  const seen = new Set<unknown>()
  const mark = (value: unknown, written: unknown): void => {
    if (typeof value !== "object" || value === null || seen.has(value)) return
    seen.add(value)
    if (EXAMPLE_KEYS.some((key) => key in value)) Object.assign(value, { [WRITTEN]: written })
    for (const [key, inner] of Object.entries(value)) mark(inner, memberOf(written, key))
  }
  if (!looksLikeJson(text)) mark(root, parseAsTexts(text))
}

export const exampleMember = (example: Example | undefined, key: string | number): Example | undefined => {
  const value = memberOf(example?.value, key)
  return value === undefined ? undefined : { value, written: memberOf(example?.written, key) }
}

export const exampleAt = (holder: Data, key: string): Example | undefined =>
  exampleMember({ value: holder, written: (holder as { [WRITTEN]?: unknown })[WRITTEN] }, key)

/** Returns a scalar's source text. */
export const sourceTextOf = ({ value, written }: Example): string =>
  typeof written === "string" ? written : String(value)

/** Judges one plain keyword of JSON Schema. Each is compiled when it is first met, and once. */

import { Ajv, type ErrorObject } from "ajv"
import formats from "ajv-formats"
import type { Keywords } from "../../core/expect/tools.js"
import { asExpected } from "./schemaFaults.js"

const ruleOf = (keyword: string, setting: unknown, errors: ReadonlyArray<ErrorObject>): string => {
  if (keyword === "enum") return `one of ${JSON.stringify(setting)}`
  if (keyword === "const") return JSON.stringify(setting)
  return asExpected(errors[0]?.message ?? "")
}

/** The engine works in doubles. */
const plain = (_: string, value: unknown): unknown => (typeof value === "bigint" ? Number(value) : value)

export const makeKeywords = (): Keywords => {
  // The precision keeps 0.07 a multiple of 0.01. With no logger, an unknown format is passed over in silence.
  const engine = new Ajv({ strict: false, logger: false, meta: false, validateSchema: false, multipleOfPrecision: 9 })
  formats.default(engine, { keywords: false })
  engine.addFormat("int64", {
    type: "number",
    validate: (value: number) => Number.isInteger(value) && Math.abs(value) <= 2 ** 63,
  })
  const compile = (keyword: string, setting: unknown): ReturnType<Keywords> => {
    try {
      const validate = engine.compile({ [keyword]: setting })
      return (value) => (validate(value) ? undefined : ruleOf(keyword, setting, validate.errors ?? []))
    } catch {
      return undefined
    }
  }
  const known = new Map<string, Map<unknown, ReturnType<Keywords>>>()
  return (keyword, setting) => {
    const checks = known.get(keyword) ?? new Map()
    known.set(keyword, checks)
    if (!checks.has(setting)) checks.set(setting, compile(keyword, JSON.parse(JSON.stringify(setting ?? null, plain))))
    return checks.get(setting)
  }
}

/** Parses plain YAML with `js-yaml`, which is many times faster than `yaml` because it keeps no source positions. */
import { FAILSAFE_SCHEMA, load, Type } from "js-yaml"
import { exactNumber } from "./jsonOrYaml.js"

/** The scalars of YAML 1.2 that are not strings. The default schema of `js-yaml` also takes `1_000`, and `yaml` does not. */
const NOT_A_STRING =
  /^(~|null|Null|NULL||true|True|TRUE|false|False|FALSE|0o[0-7]+|0x[\da-fA-F]+|[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?|<<|[-+]?\.(inf|Inf|INF|nan|NaN|NAN))$/

const giveUp = (): never => {
  throw new Error("not plain")
}

const scalarOf = (text: string | null): unknown => {
  if (!text || /^[~n]/i.test(text)) return null
  if (/^[tf]/i.test(text)) return /^t/i.test(text)
  return /\d/.test(text) ? exactNumber(text) : giveUp()
}

/** One type serves all those scalars, since `js-yaml` tries each type on every key and value. */
const SCHEMA = FAILSAFE_SCHEMA.extend({
  implicit: [
    new Type("!scalar", { kind: "scalar", resolve: (text) => NOT_A_STRING.test(text ?? ""), construct: scalarOf }),
  ],
})

/**
 * Returns undefined for a file with an error, an anchor, a merge key, `.inf` or `.nan`. The caller then falls back to `yaml`.
 */
export const parsePlainYaml = (text: string): unknown => {
  try {
    return load(text, {
      schema: SCHEMA,
      json: true,
      listener: (_, state) => (state as { anchor?: unknown }).anchor && giveUp(),
    })
  } catch {
    return undefined
  }
}

/** Reads plain YAML many times faster than the usual reader, which keeps positions that a large file seldom needs. */
import { FAILSAFE_SCHEMA, load, Type } from "js-yaml"

const scalar = (name: string, pattern: RegExp, construct: (text: string) => unknown): Type =>
  new Type(`tag:yaml.org,2002:${name}`, { kind: "scalar", resolve: (text) => pattern.test(text ?? ""), construct })

/** YAML 1.2's own rules. This library's would read `1_000` as a number, where the usual reader does not. */
const SCHEMA = FAILSAFE_SCHEMA.extend({
  implicit: [
    scalar("null", /^(~|null|Null|NULL|)$/, () => null),
    scalar("bool", /^(true|True|TRUE|false|False|FALSE)$/, (text) => /^t/i.test(text)),
    scalar("float", /^(0o[0-7]+|0x[\da-fA-F]+|[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?)$/, Number),
  ],
})

const RARE = /^(<<|[-+]?\.(inf|nan))$/i

/** Gives nothing for a file with a fault, an anchor or a rare value. The usual reader must then say what it is. */
export const parsePlainYaml = (text: string): unknown => {
  try {
    return load(text, {
      schema: SCHEMA,
      json: true,
      listener: (event, state) => {
        const { anchor, result } = state as { anchor?: unknown; result?: unknown }
        if (event === "close" && (anchor || (typeof result === "string" && RARE.test(result))))
          throw new Error("not plain")
      },
    })
  } catch {
    return undefined
  }
}

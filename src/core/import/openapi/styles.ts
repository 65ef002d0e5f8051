/** How OpenAPI spreads a list or an object over the pairs of a query or a form. */
import { asString, type Data, isData } from "../../contract/document.js"

const DELIMITERS = new Map([
  ["spaceDelimited", " "],
  ["ssv", " "],
  ["pipeDelimited", "|"],
  ["pipes", "|"],
  ["tsv", "\t"],
])

/** Swagger 2.0 calls it `collectionFormat`. */
export const styleOf = ({ style, collectionFormat }: Data): string => asString(style ?? collectionFormat)

/** The whole value as one text. */
export const joinedValue = (value: unknown, holder: Data): string => {
  const items = isData(value) ? Object.entries(value).flat() : [value].flat()
  return items.map(asString).join(DELIMITERS.get(styleOf(holder)) ?? ",")
}

/** `holder` is the parameter, or the form field's encoding. One of Swagger 2.0 has its `type` on itself. */
export const pairsOf = (name: string, value: unknown, holder: Data): Array<readonly [string, string]> => {
  const style = styleOf(holder)
  if (style === "deepObject" && isData(value)) {
    return Object.entries(value).flatMap(([key, item]) => pairsOf(`${name}[${key}]`, item, holder))
  }
  const explodes = holder.type === undefined ? (holder.explode ?? !DELIMITERS.has(style)) : style === "multi"
  if (explodes && Array.isArray(value) && value.length > 0) return value.map((item) => [name, asString(item)])
  if (explodes && isData(value)) return Object.entries(value).map(([key, item]) => [key, asString(item)])
  return [[name, joinedValue(value, holder)]]
}

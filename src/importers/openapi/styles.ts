/** OpenAPI's serialisation styles for lists and objects. `holder` is the parameter, or the form field's encoding. */
import { asData, asString, type Data, isData } from "../../core/contract/jsonOrYaml.js"

export type Pair = readonly [name: string, value: string]

const DELIMITERS = new Map([
  ["spaceDelimited", " "],
  ["ssv", " "],
  ["pipeDelimited", "|"],
  ["pipes", "|"],
  ["tsv", "\t"],
])

/** Swagger 2.0 calls the style `collectionFormat`. */
export const styleOf = ({ style, collectionFormat }: Data): string => asString(style ?? collectionFormat)

/** Only the form style explodes by default. A holder with its own `type` is from Swagger 2.0. */
export const explodes = (holder: Data): boolean => {
  const style = styleOf(holder)
  if (holder.type !== undefined) return style === "multi"
  if (typeof holder.explode === "boolean") return holder.explode
  return style === "" ? holder.in !== "path" && holder.in !== "header" : style === "form"
}

export const delimiterOf = (holder: Data): string =>
  styleOf(holder) === "label" && explodes(holder) ? "." : (DELIMITERS.get(styleOf(holder)) ?? ",")

/** Serialises the whole value as one string. `encode` is applied to the pieces between the delimiters. */
export const serializeWhole = (value: unknown, holder: Data, encode = (text: string): string => text): string => {
  const isExploded = explodes(holder)
  const delimiter = delimiterOf(holder)
  // In Swagger 2.0, a list within a list has a format of its own.
  const textOf = (item: unknown): string =>
    Array.isArray(item) ? serializeWhole(item, asData(holder.items), encode) : encode(asString(item))
  if (!isData(value)) return [value].flat().map(textOf).join(delimiter)
  const members = Object.entries(value).map(
    ([key, item]) => encode(key) + (isExploded ? "=" : delimiter) + textOf(item),
  )
  return members.join(delimiter)
}

/** The specification defines only one level. Deeper levels use the form that servers read: `items[0][price]`. */
const deepPairs = (name: string, value: unknown): Array<Pair> => {
  if (typeof value !== "object" || value === null) return [[name, asString(value)]]
  return Object.entries(value).flatMap(([key, item]) => deepPairs(`${name}[${key}]`, item))
}

/** Serialises a value as the pairs of a query, a form, a cookie or a matrix parameter. */
export const pairsOf = (name: string, value: unknown, holder: Data, encode?: (text: string) => string): Array<Pair> => {
  if (styleOf(holder) === "deepObject") return deepPairs(name, value)
  const textOf = (item: unknown): string => serializeWhole(item, asData(holder.items), encode)
  const memberPairs = ([key, item]: readonly [string, unknown]): Array<Pair> =>
    [item].flat().map((element) => [key, isData(element) ? asString(element) : textOf(element)])
  if (!explodes(holder)) return [[name, serializeWhole(value, holder, encode)]]
  return isData(value) ? Object.entries(value).flatMap(memberPairs) : memberPairs([name, value])
}

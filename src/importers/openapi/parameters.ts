/** Converts an operation's parameters to its path, query and headers. */

import { asString, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { encodeFully } from "../../core/http/percent.js"
import type { ImportedPair } from "../model.js"
import { uniqueNames } from "../names.js"
import { disableInvalidHeaders, header } from "../pairs.js"
import { joinAll, percentEncoded, type Text, type TextReference, toUrlText } from "../text.js"
import { hasMissingParts, valueOfParameter } from "./parameterValue.js"
import type { OpenApiContext } from "./references.js"
import { fillBraces } from "./servers.js"
import { delimiterOf, explodes, pairsOf, serializeWhole, styleOf } from "./styles.js"

/**
 * Returns a variable name that is unique in one operation. A name that is taken gains the location, as in `id_query`.
 */
export type NameAllocator = (name: string, location: string) => string

/** `reserved` holds the variable names of the server and the security schemes. */
export const makeNameAllocator = (reserved: ReadonlySet<string>): NameAllocator => {
  const taken = new Set<string>()
  return (name, location) => {
    let free = name
    for (let count = 1; taken.has(free) || (location !== "path" && reserved.has(free)); count++)
      free = count === 1 ? `${name}_${location}` : `${name}_${location}_${count}`
    taken.add(free)
    return free
  }
}

export interface OperationScope {
  readonly context: OpenApiContext
  readonly uniqueName: NameAllocator
}

const variableFor = (
  name: string,
  parameter: Data,
  fallback: string,
  { context, uniqueName }: OperationScope,
): TextReference => context.table.parameter(uniqueName(name, asString(parameter.in)), fallback || undefined)

/** Returns one variable for the whole value, including its delimiters. */
const wholeValue = (
  parameter: Data,
  value: unknown,
  scope: OperationScope,
  encode?: (text: string) => string,
): TextReference => {
  const fallback = hasMissingParts(value) ? "" : serializeWhole(value, parameter, encode)
  return variableFor(asString(parameter.name), parameter, fallback, scope)
}

/** A list or an object may become several pairs, each with a variable of its own. */
const pairItems = (
  parameter: Data,
  value: unknown,
  scope: OperationScope,
  encode?: (text: string) => string,
): Array<ImportedPair> => {
  const name = asString(parameter.name)
  const isDeep = styleOf(parameter) === "deepObject"
  if (!isDeep && !explodes(parameter)) return [{ name: [name], value: [wholeValue(parameter, value, scope, encode)] }]
  if (isData(value) && Object.keys(value).length === 0) {
    // The object is free-form, so the member's name is a variable too.
    const key = variableFor(`${name}_name`, parameter, "", scope)
    return [{ name: isDeep ? [`${name}[`, key, "]"] : [key], value: [variableFor(name, parameter, "", scope)] }]
  }
  const numbered = uniqueNames("_")
  return pairsOf(name, value, parameter, encode).map(([key, text]) => ({
    name: [key],
    value: [variableFor(numbered(key), parameter, text, scope)],
  }))
}

const pathText = (parameter: Data, scope: OperationScope): Text => {
  const value = valueOfParameter(parameter, scope.context)
  const style = styleOf(parameter)
  const isScalar = typeof value !== "object"
  if (style === "matrix" && explodes(parameter)) {
    const pairs = pairItems(parameter, value, scope)
    return pairs.flatMap((pair) => [";", ...percentEncoded(pair.name), "=", ...percentEncoded(pair.value ?? [])])
  }
  // The `url` filter would encode the delimiters of a list too, so there the default is encoded instead.
  const text = isScalar
    ? percentEncoded([wholeValue(parameter, value, scope)])
    : [wholeValue(parameter, value, scope, encodeFully)]
  if (style === "matrix") return [`;${encodeFully(asString(parameter.name))}=`, ...text]
  return style === "label" ? [".", ...text] : text
}

/** Encodes only the characters that a cookie cannot hold, since servers differ on whether they decode the rest. */
const encodeCookie = (text: string): string => text.replace(/[^!-~]+|[",;\\]/g, encodeFully)

const itemsOf = (parameter: Data, scope: OperationScope): Array<ImportedPair> => {
  const value = valueOfParameter(parameter, scope.context)
  if (parameter.in === "header") return [header(asString(parameter.name), wholeValue(parameter, value, scope))]
  if (parameter.in === "cookie") return pairItems(parameter, value, scope, encodeCookie)
  // Without the `url` filter, a space in a default would be sent as `+`.
  const isSpaced = delimiterOf(parameter) === " "
  return pairItems(parameter, value, scope).map(({ name, value = [] }) => ({
    name: toUrlText(name),
    value: isSpaced ? percentEncoded(value) : value,
  }))
}

const cookieHeaders = (cookies: ReadonlyArray<ImportedPair>): Array<ImportedPair> => {
  const textOf = ({ name, value = [] }: ImportedPair): Text => [...name, "=", ...value]
  const required = cookies.filter(({ disabled }) => !disabled).map(textOf)
  return [
    ...(required.length > 0 ? [header("Cookie", ...joinAll(required, "; "))] : []),
    ...cookies
      .filter(({ disabled }) => disabled)
      .map((item) => ({ ...header("Cookie", ...textOf(item)), disabled: true })),
  ]
}

export interface ParameterParts {
  readonly host: Text
  readonly query: ReadonlyArray<ImportedPair>
  readonly headers: ReadonlyArray<ImportedPair>
}

export const placeParameters = (
  path: string,
  parameters: ReadonlyArray<Data>,
  scope: OperationScope,
): ParameterParts => {
  // Path parameters get the first choice of variable names, and required parameters come next.
  const inPath = new Map<string, Text>()
  const host = fillBraces(path.replace(/^\/?/, "/").replace(/#.*/s, ""), (name) => {
    const described = parameters.find((parameter) => parameter.in === "path" && parameter.name === name)
    const text = inPath.get(name) ?? pathText(described ?? { name, in: "path" }, scope)
    inPath.set(name, text)
    return text
  })
  const others = parameters.filter(
    (parameter) => parameter.in === "query" || parameter.in === "header" || parameter.in === "cookie",
  )
  const requiredFirst = others.toSorted((a, b) => Number(b.required === true) - Number(a.required === true))
  const items = new Map(requiredFirst.map((parameter) => [parameter, itemsOf(parameter, scope)]))
  const itemsIn = (location: string): Array<ImportedPair> =>
    others
      .filter((parameter) => parameter.in === location)
      .flatMap((parameter) =>
        (items.get(parameter) ?? []).map((item) => ({ ...item, disabled: parameter.required !== true })),
      )
  return {
    host,
    query: itemsIn("query"),
    headers: [...disableInvalidHeaders(itemsIn("header"), scope.context.losses), ...cookieHeaders(itemsIn("cookie"))],
  }
}

/** Converts a request's URL and headers from Postman's format. Other importers convert to that format first. */

import { asData, asList, asString, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { decodeFormValue, decodePercent } from "../../core/http/percent.js"
import { splitLines } from "../../core/text/file.js"
import { isSecretName } from "../../core/values/secretName.js"
import { PLACEHOLDER } from "../dynamic.js"
import { asDataList } from "../input.js"
import type { ImportedPair } from "../model.js"
import { parsePair } from "../pairs.js"
import { extractIfSecret, extractSecret } from "../secrets.js"
import { compact, isReference, joinAll, searchableText, splitAll, splitOnce, type Text } from "../text.js"
import { type CollectionContext, decodedInQuery, parseText } from "./values.js"

export interface ImportedUrl {
  /** The scheme, host and port. */
  readonly origin: Text
  readonly path: Text
  readonly query: ReadonlyArray<ImportedPair>
}

const joined = (value: unknown, separator: string): string =>
  Array.isArray(value)
    ? value.map((part) => asString(isData(part) ? part.value : part)).join(separator)
    : asString(value)

const rawUrlOf = (url: Data): string => {
  if (url.host === undefined) return asString(url.raw)
  const path = joined(url.path, "/")
  const scheme = url.protocol ? `${asString(url.protocol)}://` : ""
  const { user, password } = asData(url.auth)
  const credentials = user ? `${asString(user)}:${asString(password)}@` : ""
  const query = /\?.*/s.exec(asString(url.raw))?.[0] ?? ""
  return `${scheme}${credentials}${joined(url.host, ".")}${url.port ? `:${asString(url.port)}` : ""}${path.replace(/^\/?(?=.)/, "/")}${query}`
}

export const isDisabled = (item: Data): boolean => item.disabled === true || item.enabled === false

export const hasKey = (item: Data): boolean => asString(item.key) !== ""

const plainPairOf = (item: Data, context: CollectionContext): ImportedPair => ({
  name: parseText(item.key, context),
  value: item.value === null ? undefined : parseText(item.value, context),
  disabled: isDisabled(item),
})

/** Converts a header or a field, and moves its value to `.env` if its name looks secret. */
export const pairOf = (item: Data, context: CollectionContext): ImportedPair => {
  const { name, value, disabled } = plainPairOf(item, context)
  return { name, value: value && extractIfSecret(name, value, context.table), disabled }
}

/** Converts a pair of a query or a form, which is already URL-encoded. */
const urlPair = ({ name, value, disabled }: ImportedPair, context: CollectionContext): ImportedPair => {
  return {
    name,
    value: value && extractIfSecret(name, decodedInQuery(value, context), context.table, decodeFormValue),
    disabled,
  }
}

export const pairsIn = (query: Text, context: CollectionContext): Array<ImportedPair> =>
  splitAll(query, "&").map((pair) => urlPair(parsePair(pair), context))

/** A variable that holds `a=1&b=2` would be sent as one name, so its pairs are inlined. */
const wholeQueryIn = (
  { name: [first, ...more], value, disabled }: ImportedPair,
  context: CollectionContext,
): Array<ImportedPair> | undefined => {
  const isAlone = first !== undefined && isReference(first) && more.length === 0 && !value?.length && !disabled
  const [text, ...others] = isAlone ? context.declarations.valuesOf(first) : []
  return text?.includes("=") && others.every((other) => other === text) ? pairsIn([text], context) : undefined
}

/** With `hasPathVariables`, a segment such as `:id` is a path variable. */
export const parseUrl = (source: unknown, context: CollectionContext, hasPathVariables = true): ImportedUrl => {
  const url = isData(source) ? source : { raw: source }
  const raw = rawUrlOf(url).trim()
  // Placeholders are masked, so that a `/`, `?` or `#` in a variable's name does not split the URL.
  const masked = raw.replace(new RegExp(PLACEHOLDER, "g"), (name) => "x".repeat(name.length))
  const { indices = [] } = /^((?:[^/?#]*:\/\/)?[^/?#]*)([^?#]*)\??([^#]*)/d.exec(masked) ?? {}
  const [, start = "", rest = "", query = ""] = indices.map((range) => raw.slice(range?.[0], range?.[1]))
  const [, user = "", password = "", host = start] = /^(.*?[^/:]*:(?!\/\/))(.*)(@.*)$/.exec(start) ?? []
  const defaults = new Map(asDataList(url.variable).map(({ key, id, value }) => [asString(key ?? id), value]))
  const segment = (text: string): Text => {
    const [, name, suffix] = /^:([^.]+)(.*)$/.exec(text) ?? []
    if (name === undefined || !hasPathVariables) return parseText(text, context)
    const value = asString(defaults.get(name))
    if (value.includes("{{") || (value !== "" && isSecretName(name))) {
      return extractIfSecret([name], parseText(value + suffix, context), context.table)
    }
    // Postman sends the segment as written if the variable is not declared, so that text becomes the default.
    const fallback = defaults.has(name) ? value || undefined : `:${name}`
    if (!defaults.has(name) && !/^[\w-]+$/.test(name)) return parseText(text, context)
    return [context.table.parameter(name, fallback), ...parseText(suffix, context)]
  }
  const listed = Array.isArray(url.query)
    ? url.query.map(asData).map((item) => urlPair(plainPairOf(item, context), context))
    : pairsIn(parseText(query, context), context)
  return {
    origin: compact([
      ...parseText(user, context),
      ...extractSecret("password", parseText(password, context), context.table, decodePercent),
      ...parseText(host, context),
    ]),
    path: joinAll(rest.split(/\/(?![^{}]*\}\})/).map(segment), "/"),
    query: listed
      .flatMap((item) => wholeQueryIn(item, context) ?? item)
      .filter(({ name, value }) => name.length > 0 || value?.length),
  }
}

export const importHeaders = (source: unknown, context: CollectionContext): Array<ImportedPair> => {
  const listed = (typeof source === "string" ? splitLines(source) : asList(source)).map((item) => {
    if (typeof item !== "string") return asData(item)
    const [key, value = []] = splitOnce([item], ":")
    return { key: searchableText(key).trim(), value: searchableText(value).trim() }
  })
  return listed.filter(hasKey).map((item) => pairOf({ ...item, value: item.value ?? "" }, context))
}

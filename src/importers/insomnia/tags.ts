/** Converts Insomnia's template language to the `{{names}}` that the other formats use. */
import { isData } from "../../core/contract/jsonOrYaml.js"
import { decodePercent, encodeFully } from "../../core/http/percent.js"
import { fromBase64 } from "../../core/text/bytes.js"
import { lookUp } from "../../core/text/lists.js"
import { bodySubjectFor, type ResponseChain } from "../collection/chaining.js"
import type { CollectionContext } from "../collection/values.js"
import { generatorFor } from "../dynamic.js"
import { slug } from "../names.js"
import type { Text } from "../text.js"

const TAG = "$tag "

/** Returns a copy in which `{{ _.name }}` is `{{name}}`, and a tag such as `{% uuid %}` is a placeholder too. */
export const withPlainNames = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(withPlainNames)
  if (isData(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, key === "scripts" ? member : withPlainNames(member)]),
    )
  if (typeof value !== "string") return value
  return value
    .replace(
      /\{\{\s*(?:_\.)?([^{}]*?)\s*\}\}/g,
      (_, name: string) => `{{${name.replace(/^_\[["'](.*)["']\]$/, "$1")}}}`,
    )
    .replace(/\{%\s*([^\n]*?)\s*%\}/g, (_, tag: string) => `{{${TAG}${encodeFully(tag)}}}`)
}

const TIMES: Readonly<Record<string, string>> = {
  "": "@now",
  "iso-8601": "@now",
  millis: "@millis",
  ms: "@millis",
  unix: "@timestamp",
  seconds: "@timestamp",
}

/** `names` maps each request's id to its name. */
export const tagValue = (
  name: string,
  names: ReadonlyMap<string, string>,
  responseChain: ResponseChain,
  { table, losses }: CollectionContext,
): Text | undefined => {
  if (!name.startsWith(TAG)) return undefined
  const tag = decodePercent(name.slice(TAG.length))
  const word = /^\w*/.exec(tag)?.[0] ?? ""
  const [first = "", id = "", written = ""] = [...tag.matchAll(/'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"/g)].map(
    (match) => match[1] ?? match[2] ?? "",
  )
  const filter = written.replace(/^b64::(.*)::46b$/, (_, encoded: string) => fromBase64(encoded))
  const generator = lookUp({ uuid: "@uuid", timestamp: "@millis", now: lookUp(TIMES, first.toLowerCase()) }, word)
  if (generator) return [{ variable: generator }]
  const faked = word === "faker" ? generatorFor(`$${first}`) : undefined
  if (faked) return faked
  const subject = lookUp({ body: bodySubjectFor(filter), raw: "body", header: `header ${filter}`, url: "url" }, first)
  if (word === "response" && subject && names.has(id)) {
    const request = slug(names.get(id) ?? "", "response").replaceAll("-", "_")
    return responseChain.reference(id, subject, `${request}_${/(\w+)\W*$/.exec(filter)?.[1] ?? first}`)
  }
  const reference = table.helper(word, tag)
  table.values.set(reference.variable, "")
  losses.push({ kind: "template tag", text: `{% ${tag} %}. Give ${reference.variable} a value` })
  return [reference]
}

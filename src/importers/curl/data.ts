/** Converts curl's data and form options to a body. */

import { URL_ENCODED } from "../../core/http/mediaType.js"
import { encodeQueryPart } from "../../core/http/percent.js"
import type { BodyModel, ImportedFormField, Loss } from "../model.js"
import { parsePair } from "../pairs.js"
import {
  isReference,
  joinAll,
  mapStrings,
  percentEncoded,
  searchableText,
  sliceText,
  splitAll,
  splitOnce,
  type Text,
} from "../text.js"
import type { CurlArgument } from "./arguments.js"

const encoded = (text: Text): Text => mapStrings(percentEncoded(text), (part) => part.replaceAll("%20", "+"))

/** Encodes the value of `--data-urlencode` or `--url-query`. The result is undefined if the value names a file. */
export const urlEncoded = (value: Text): Text | undefined => {
  const [name, content] = splitOnce(value, "=")
  if (content === undefined) return searchableText(name).includes("@") ? undefined : encoded(name)
  return name.length === 0 ? encoded(content) : [...name, "=", ...encoded(content)]
}

const fileOf = ({ name, value }: CurlArgument): Text | undefined =>
  name !== "data-raw" && name !== "data-urlencode" && searchableText(value).startsWith("@")
    ? sliceText(value, 1)
    : undefined

const stripsLineBreaks = ({ name }: CurlArgument): boolean => name === "data" || name === "data-ascii"

const argumentText = (argument: CurlArgument, stdin: Text | undefined): Text | undefined => {
  const file = fileOf(argument)
  if (file === undefined) return argument.name === "data-urlencode" ? urlEncoded(argument.value) : argument.value
  const piped = searchableText(file) === "-" ? stdin : undefined
  return piped && stripsLineBreaks(argument) ? mapStrings(piped, (part) => part.replace(/[\r\n]/g, "")) : piped
}

/** Joins all the data options into one text. The result is undefined if an option reads a file. */
export const dataText = (data: ReadonlyArray<CurlArgument>, stdin: Text | undefined): Text | undefined => {
  const texts: Array<Text> = []
  for (const [index, argument] of data.entries()) {
    const text = argumentText(argument, stdin)
    if (text === undefined) return undefined
    texts.push(index === 0 || argument.name === "json" ? text : ["&", ...text])
  }
  return joinAll(texts, "")
}

/** Returns a form only if `[Form]` would send the pairs byte for byte. */
const formOf = (text: Text): BodyModel | undefined => {
  const fields = splitAll(text, "&").map(parsePair)
  const survives = (side: Text | undefined): boolean =>
    side?.every((part) => (isReference(part) ? part.filter === "url" : encodeQueryPart(part) === part)) ?? false
  const fits = fields.every(({ name, value }) => name.length > 0 && survives(name) && survives(value))
  return fits ? { kind: "form", multipart: false, fields } : undefined
}

export const dataBody = (
  data: ReadonlyArray<CurlArgument>,
  stdin: Text | undefined,
  mediaType: string,
  losses: Array<Loss>,
): BodyModel | undefined => {
  const text = dataText(data, stdin)
  if (text !== undefined) return (mediaType === URL_ENCODED ? formOf(text) : undefined) ?? { kind: "text", text }
  const [only] = data
  const path = only && data.length === 1 ? fileOf(only) : undefined
  if (only === undefined || path === undefined || searchableText(path) === "-") return undefined
  if (stripsLineBreaks(only)) {
    losses.push({ kind: "curl detail", text: "curl's -d drops a file's line breaks, but [BodyFile] sends them" })
  }
  return { kind: "file", path }
}

const unquoted = (text: Text): Text =>
  /^".*"$/s.test(searchableText(text))
    ? mapStrings(sliceText(text, 1, searchableText(text).length - 1), (part) => part.replace(/\\(["\\])/g, "$1"))
    : text

/**
 * Converts one `-F` or `--form-string`. The result is undefined if `[Form]` cannot express it, as with `<file` or a
 * type on plain text.
 */
export const formField = ({ name: option, value: written }: CurlArgument): ImportedFormField | undefined => {
  const [name, value] = splitOnce(written, "=")
  if (value === undefined || name.length === 0) return undefined
  if (option === "form-string") return { name, value }
  const text = searchableText(value)
  const [, at = "", content = "", attributes = ""] = /^(@?)("(?:\\.|[^"\\])*"(?=;|$)|[^;]*)(.*)$/s.exec(text) ?? []
  const main = unquoted(sliceText(value, at.length, at.length + content.length))
  if (at === "") return attributes === "" && !/^[<(\s]|\s$/.test(content) ? { name, value: main } : undefined
  const type = /;\s*type=([^;\0]*)/.exec(attributes)
  const filename = /;\s*filename=("[^"\0]*"|[^;\0]*)/.exec(attributes)
  const leftOver = attributes.replace(type?.[0] ?? "", "").replace(filename?.[0] ?? "", "")
  if (leftOver !== "" || /^(-|[^"]*,.*|)$/s.test(content)) return undefined
  return { name, value: main, upload: { type: type?.[1], filename: filename?.[1]?.replace(/^"(.*)"$/, "$1") } }
}

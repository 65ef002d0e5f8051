/** The kinds of body that API clients have in common. A form's fields have the members of Postman's. */

import { asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { splitLines } from "../../core/text/file.js"
import type { BodyModel, ImportedFormField, ImportedPair } from "../model.js"
import { header, withDefault } from "../pairs.js"
import { asJsonString, compact, isReference, joinAll, type Text, toUrlText } from "../text.js"
import { hasKey, pairOf, pairsIn } from "./request.js"
import { type CollectionContext, parseRawText, parseText } from "./values.js"

export interface BodyWithHeaders {
  readonly body?: BodyModel | undefined
  readonly headers: ReadonlyArray<ImportedPair>
}

/** Adds `type` as the Content-Type, unless it is empty or the request has one. */
export const withType = (type: string, body: BodyModel, headers: ReadonlyArray<ImportedPair>): BodyWithHeaders => ({
  body,
  headers: type === "" ? headers : withDefault(headers, header("Content-Type", type)),
})

type BodyConverter<Source> = (
  source: Source,
  headers: ReadonlyArray<ImportedPair>,
  context: CollectionContext,
) => BodyWithHeaders

const partsOf = (item: Data, context: CollectionContext): Array<ImportedFormField> => {
  const field = pairOf({ ...item, value: item.value ?? "" }, context)
  const type = asString(item.contentType) || undefined
  if (item.type === "file") {
    const sources = [item.src].flat().filter(Boolean)
    const paths =
      sources.length > 0
        ? sources.map((source) => parseText(source, context))
        : [[context.table.define(`${asString(item.key)}_file`, "")]]
    return paths.map((value) => ({ ...field, value, upload: { type, filename: asString(item.fileName) || undefined } }))
  }
  // A line of a form cannot hold a line break, but a variable can.
  const value = field.value?.map((part) =>
    !isReference(part) && /[\r\n]/.test(part) ? context.table.stored(asString(item.key), part) : part,
  )
  return [{ ...field, value, type }]
}

export const multipartBody: BodyConverter<ReadonlyArray<Data>> = (items, headers, context) => {
  const fields = items.filter(hasKey).flatMap((item) => partsOf(item, context))
  const type = fields.every((field) => field.disabled) ? "" : "multipart/form-data"
  return withType(type, { kind: "form", multipart: true, fields }, headers)
}

export const formBody: BodyConverter<ReadonlyArray<Data>> = (items, headers, context) => {
  const fields = items
    .filter(hasKey)
    .map((item) => pairOf(item, context))
    .map(({ name, value = [], disabled }) => ({ name: toUrlText(name), value: toUrlText(value), disabled }))
  return { headers, body: { kind: "form", multipart: false, fields } }
}

export const fileBody: BodyConverter<Data> = ({ src, content }, headers, context) => {
  const type = "application/octet-stream"
  if (!src && content) return withType(type, { kind: "text", text: [asString(content)] }, headers)
  const path = src ? parseText(src, context) : [context.table.define("body_file", "")]
  return withType(type, { kind: "file", path }, headers)
}

export const graphQlBody: BodyConverter<Data> = ({ query, operationName, variables }, headers, context) => {
  const quoted = (value: unknown): Text => asJsonString(parseRawText(asString(value), context))
  const written = splitLines(asString(variables).trim()).join("\n  ")
  const text = compact([
    '{\n  "query": ',
    ...quoted(query),
    ...(typeof operationName === "string" ? [',\n  "operationName": ', ...quoted(operationName)] : []),
    ...(written === "" ? [] : [',\n  "variables": ', ...parseRawText(written, context)]),
    "\n}",
  ])
  return withType("application/json", { kind: "text", text }, headers)
}

/** Converts URL-encoded text. `[Form]` cannot write a pair that lacks a name or a `=`, so such a form stays text. */
export const urlEncodedBody = (text: Text, context: CollectionContext): BodyModel => {
  const fields = pairsIn(text, context)
  if (fields.every(({ name, value }) => name.length > 0 && value)) return { kind: "form", multipart: false, fields }
  const encoded = (value: Text): Text => value.map((part) => (isReference(part) ? { ...part, filter: "url" } : part))
  const pairs = fields.map(({ name, value }) => (value ? [...name, "=", ...encoded(value)] : name))
  return { kind: "text", text: joinAll(pairs, "&") }
}

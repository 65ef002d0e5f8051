/** Converts a request body from Postman's format. */

import { asData, asString, type Data } from "../../core/contract/document.js"
import { splitLines } from "../../core/text/file.js"
import { asDataList } from "../input.js"
import type { BodyModel, ImportedFormField, ImportedPair } from "../model.js"
import { contentTypeIn, header, withDefault } from "../pairs.js"
import { compact, isReference, joinAll, jsonEscaped, type Text, toUrlText } from "../text.js"
import { itemOf, pairsIn } from "./request.js"
import { type CollectionContext, rawText, textOf } from "./values.js"

const RAW_TYPES = new Map([
  ["json", "application/json"],
  ["xml", "application/xml"],
  ["html", "text/html"],
  ["javascript", "application/javascript"],
])

const partsOf = (item: Data, context: CollectionContext): Array<ImportedFormField> => {
  const field = itemOf({ ...item, value: item.value ?? "" }, context)
  const type = asString(item.contentType) || undefined
  if (item.type === "file") {
    const sources = [item.src].flat().filter(Boolean)
    const paths =
      sources.length > 0
        ? sources.map((source) => textOf(source, context))
        : [[context.table.define(`${asString(item.key)}_file`, "")]]
    return paths.map((value) => ({ ...field, value, upload: { type, filename: asString(item.fileName) || undefined } }))
  }
  // A line of a form cannot hold a line break, but a variable can.
  const value = field.value?.map((part) =>
    !isReference(part) && /[\r\n]/.test(part) ? context.table.stored(asString(item.key), part) : part,
  )
  return [{ ...field, value, type }]
}

/** Postman allows comments in JSON, and drops them before sending. */
const withoutComments = (json: string, { losses }: CollectionContext): string =>
  json.replace(
    /("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(?:\r?\n)?(?<![ \t:])[ \t]*(\/\/.*|\/\*[\s\S]*?\*\/)/g,
    (_, string?: string, comment?: string) => {
      if (string === undefined) losses.push({ kind: "body comment", text: `a comment in the body: ${comment}` })
      return string ?? ""
    },
  )

const inJsonString = (value: unknown, context: CollectionContext): Text =>
  jsonEscaped(rawText(asString(value), context))

const graphQlText = ({ query, operationName, variables }: Data, context: CollectionContext): Text => {
  const written = splitLines(asString(variables).trim()).join("\n  ")
  return compact([
    '{\n  "query": "',
    ...inJsonString(query, context),
    '"',
    ...(typeof operationName === "string"
      ? [',\n  "operationName": "', ...inJsonString(operationName, context), '"']
      : []),
    ...(written === "" ? [] : [',\n  "variables": ', ...rawText(written, context)]),
    "\n}",
  ])
}

/** Converts URL-encoded text. `[Form]` cannot write a pair that lacks a name or a `=`, so such a form stays text. */
export const urlEncodedBody = (text: Text, context: CollectionContext): BodyModel => {
  const fields = pairsIn(text, context)
  if (fields.every(({ name, value }) => name.length > 0 && value)) return { kind: "form", multipart: false, fields }
  const encoded = (value: Text): Text => value.map((part) => (isReference(part) ? { ...part, filter: "url" } : part))
  const pairs = fields.map(({ name, value }) => (value ? [...name, "=", ...encoded(value)] : name))
  return { kind: "text", text: joinAll(pairs, "&") }
}

export interface BodyWithHeaders {
  readonly body?: BodyModel | undefined
  readonly headers: ReadonlyArray<ImportedPair>
}

const rawBodyOf = (
  body: Data,
  headers: ReadonlyArray<ImportedPair>,
  context: CollectionContext,
): { readonly raw: string; readonly type: string } => {
  const language = asString(asData(asData(body.options).raw).language)
  const isJson = language === "json" || (language === "" && /^application\/(\S+\+)?json/.test(contentTypeIn(headers)))
  return {
    raw: isJson ? withoutComments(asString(body.raw), context) : asString(body.raw),
    type: RAW_TYPES.get(language) ?? "text/plain",
  }
}

export const contentOf = (
  body: Data,
  headers: ReadonlyArray<ImportedPair>,
  context: CollectionContext,
): BodyWithHeaders => {
  const typed = (type: string, content: BodyModel): BodyWithHeaders => ({
    body: content,
    headers: withDefault(headers, header("Content-Type", type)),
  })
  const items = (list: unknown): Array<Data> => asDataList(list).filter((item) => asString(item.key) !== "")
  switch (body.mode) {
    case undefined:
      return { headers }
    case "raw": {
      const { raw, type } = rawBodyOf(body, headers, context)
      return raw === "" ? { headers } : typed(type, { kind: "text", text: rawText(raw, context) })
    }
    case "graphql":
      return typed("application/json", { kind: "text", text: graphQlText(asData(body.graphql), context) })
    case "urlencoded": {
      const fields = items(body.urlencoded).map((item) => itemOf(item, context))
      const encoded = fields.map((field) => ({
        ...field,
        name: toUrlText(field.name),
        value: toUrlText(field.value ?? []),
      }))
      return { headers, body: { kind: "form", multipart: false, fields: encoded } }
    }
    case "formdata": {
      const fields = items(body.formdata).flatMap((item) => partsOf(item, context))
      const form: BodyModel = { kind: "form", multipart: true, fields }
      return fields.every((field) => field.disabled) ? { headers, body: form } : typed("multipart/form-data", form)
    }
    case "file": {
      const { src, content } = asData(body.file)
      if (!src && content) return typed("application/octet-stream", { kind: "text", text: [asString(content)] })
      return typed("application/octet-stream", {
        kind: "file",
        path: src ? textOf(src, context) : [context.table.define("body_file", "")],
      })
    }
    default:
      context.losses.push({ kind: "body", text: `a body of the kind ${asString(body.mode)}` })
      return { headers }
  }
}

/** The body of an operation. */

import { asData, asList, asString, type Data, isData, toJson } from "../../contract/document.js"
import { bareType, isJsonType, URL_ENCODED } from "../../http/mediaType.js"
import { asUrlText, type DraftBody, type Field } from "../model.js"
import { type Context, exampleOf, flatSchema, sampleOf } from "./schemas.js"
import { pairsOf } from "./styles.js"

export interface Content {
  readonly type?: string
  readonly body?: DraftBody
}

/** Swagger 2.0 gives its body as parameters. This writes them as OpenAPI 3 would. */
export const contentFromParameters = (parameters: ReadonlyArray<Data>, consumes: unknown): Data => {
  const types = asList(consumes).map(asString)
  const body = parameters.find((one) => one.in === "body")
  if (body) return Object.fromEntries((types.length > 0 ? types : ["application/json"]).map((type) => [type, body]))
  const fields = parameters.filter((one) => one.in === "formData")
  if (fields.length === 0) return {}
  const isMultipart =
    fields.some((one) => one.type === "file") || (types.includes("multipart/form-data") && !types.includes(URL_ENCODED))
  const schema = {
    properties: Object.fromEntries(fields.map(({ required: _, ...one }) => [one.name, one])),
    required: fields.filter((one) => one.required === true).map((one) => one.name),
  }
  return { [isMultipart ? "multipart/form-data" : URL_ENCODED]: { schema, encoding: schema.properties } }
}

const isBinary = (schema: unknown): boolean => {
  const { type, format, items, contentMediaType, contentEncoding } = asData(schema)
  if (contentMediaType !== undefined) return contentEncoding === undefined
  return type === "file" || format === "binary" || (items !== undefined && isBinary(items))
}

const formOf = (value: unknown, schema: Data, media: Data, multipart: boolean, { table }: Context): DraftBody => {
  const properties = asData(schema.properties)
  const files = Object.keys(properties).filter((name) => multipart && isBinary(properties[name]))
  const texts = Object.entries(asData(value)).filter(([name]) => !files.includes(name))
  const encodingOf = (name: string): Data => asData(asData(media.encoding)[name])
  const fields = texts.flatMap(([name, given]): Array<Field> => {
    if (!multipart) {
      return pairsOf(name, given, encodingOf(name)).map(([key, text]) => ({
        name: asUrlText([key]),
        value: asUrlText([text]),
      }))
    }
    const parts = [given].flat().map(asString)
    return parts.map((text) => ({ name: [name], value: [/[\r\n]/.test(text) ? table.stored(name, text) : text] }))
  })
  const uploads = files.map((name): Field => {
    const type = /^[^,*]+$/.exec(
      asString(encodingOf(name).contentType ?? asData(properties[name]).contentMediaType),
    )?.[0]
    return { name: [name], value: [table.named(name)], upload: { type } }
  })
  return { kind: "form", multipart, fields: [...fields, ...uploads] }
}

/** Of several media types, JSON is taken first, then a form. */
export const contentOf = (content: Data, context: Context): Content => {
  const types = Object.keys(content)
  const isForm = (type: string): boolean => type === URL_ENCODED || type === "multipart/form-data"
  const chosen =
    types.find((one) => isJsonType(bareType(one))) ?? types.find((one) => isForm(bareType(one))) ?? types[0]
  if (chosen === undefined) return {}
  const media = asData(content[chosen])
  const schema = flatSchema(media.schema, context)
  const example = exampleOf(media, context)
  const forWildcard = isBinary(schema) ? "application/octet-stream" : "application/json"
  const type = chosen.includes("*") ? forWildcard : chosen
  const bare = bareType(type)
  const rootName = asString(asData(media.schema).$ref).replace(/.*\//, "") || "root"
  const isXml = /xml$/.test(bare)

  if (example === undefined && !isForm(bare) && (isBinary(schema) || !(isJsonType(bare) || isXml || media.schema))) {
    return { type, body: { kind: "file", path: [context.table.named("body_file")] } }
  }
  const value =
    example ?? (isXml ? sampleOf({ xml: { name: rootName }, ...schema }, context, "xml") : sampleOf(schema, context))
  if (isForm(bare) && (isData(value) || !value))
    return { type, body: formOf(value, schema, media, bare !== URL_ENCODED, context) }
  // An example may be given as the JSON text itself.
  const isText = typeof value === "string" && (!isJsonType(bare) || /^\s*[[{]/.test(value))
  if (!isText) return { type, body: { kind: "text", text: [toJson(value ?? {}, 2)] } }
  return { type, body: { kind: "text", text: [isXml || isJsonType(bare) ? value.trim() : value] } }
}

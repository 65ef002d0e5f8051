/** Builds the request body of an operation. */

import { asData, asList, asString, type Data, isData, toJson } from "../../core/contract/jsonOrYaml.js"
import { bareType, isJsonType, URL_ENCODED } from "../../core/http/mediaType.js"
import { startsLikeJson } from "../../core/text/quoting.js"
import type { BodyModel } from "../model.js"
import { conformExample, exampleOf } from "./examples.js"
import { formOf } from "./form.js"
import type { OperationScope } from "./parameters.js"
import { inlineReference } from "./references.js"
import { flatSchema, isBinary, sampleOf } from "./schemas.js"

export interface OperationBody {
  readonly type?: string
  readonly body?: BodyModel
}

/** Swagger 2.0 describes a body as parameters. This function converts them to OpenAPI 3's `content`. */
export const contentFromParameters = (parameters: ReadonlyArray<Data>, consumes: unknown): Data => {
  const types = asList(consumes).map(asString)
  const body = parameters.find((parameter) => parameter.in === "body")
  if (body) return Object.fromEntries((types.length > 0 ? types : ["application/json"]).map((type) => [type, body]))
  const fields = parameters.filter((parameter) => parameter.in === "formData")
  if (fields.length === 0) return {}
  const isMultipart =
    fields.some((field) => field.type === "file") ||
    (types.includes("multipart/form-data") && !types.includes(URL_ENCODED))
  const schema = {
    properties: Object.fromEntries(fields.map(({ required: _, ...field }) => [field.name, field])),
    required: fields.filter((field) => field.required === true).map((field) => field.name),
  }
  return { [isMultipart ? "multipart/form-data" : URL_ENCODED]: { schema, encoding: schema.properties } }
}

const isForm = (type: string): boolean => type === URL_ENCODED || type.startsWith("multipart/")

const textOfExample = (value: unknown, type: string): string => {
  // An example may be given as the JSON text itself.
  const isText = typeof value === "string" && (!isJsonType(type) || startsLikeJson(value))
  if (!isText) return toJson(value ?? {}, 2)
  return /xml$/.test(type) || isJsonType(type) ? value.trim() : value
}

const sampleBody = (media: Data, schema: Data, type: string, { context }: OperationScope): unknown => {
  if (!/xml$/.test(type)) return sampleOf(schema, context)
  const name = asString(asData(media.schema).$ref).replace(/.*\/|\.(json|ya?ml)$/g, "") || "root"
  return sampleOf({ xml: { name }, ...schema }, context, "xml")
}

/** If there are several media types, JSON is preferred, and then a form. */
export const requestBodyOf = (content: Data, scope: OperationScope): OperationBody => {
  const { context, uniqueName } = scope
  const types = Object.keys(content)
  const chosen =
    types.find((type) => isJsonType(bareType(type))) ?? types.find((type) => isForm(bareType(type))) ?? types[0]
  if (chosen === undefined) return {}
  const media = inlineReference(content[chosen], context)
  const schema = flatSchema(media.schema, context)
  const declared = exampleOf(media, context)
  const example = (declared && conformExample(declared, [media.schema], context)) ?? undefined
  const forWildcard = isBinary(schema) ? "application/octet-stream" : "application/json"
  const type = chosen.includes("*") ? forWildcard : chosen
  const bare = bareType(type)
  const isXml = /xml$/.test(bare)

  if (example === undefined && !isForm(bare) && (isBinary(schema) || !(isJsonType(bare) || isXml || media.schema))) {
    return { type, body: { kind: "file", path: [context.table.named(uniqueName("body_file", "file"))] } }
  }
  const value = example ?? sampleBody(media, schema, bare, scope)
  if (isForm(bare) && (isData(value) || !value)) {
    const form = { value, schema, encodings: asData(media.encoding), multipart: bare !== URL_ENCODED }
    return { type, body: formOf(form, scope) }
  }
  return { type, body: { kind: "text", text: [textOfExample(value, bare)] } }
}

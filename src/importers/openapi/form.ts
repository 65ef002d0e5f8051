/** Builds the fields of a form body according to its `encoding`. */
import { asData, asString, type Data, isData, toJson } from "../../core/contract/jsonOrYaml.js"
import { bareType, isJsonType } from "../../core/http/mediaType.js"
import type { BodyModel, ImportedFormField } from "../model.js"
import { toUrlText } from "../text.js"
import type { OperationScope } from "./parameters.js"
import { addLoss } from "./references.js"
import { isBinary } from "./schemas.js"
import { pairsOf } from "./styles.js"

interface FormPart {
  readonly name: string
  readonly text: string
  readonly type?: string | undefined
}

/** Returns the first listed media type that is not a wildcard, in the form that `[Form]` accepts. */
const typeAmong = (listed: unknown): string | undefined =>
  asString(listed)
    .split(",")
    .map((type) => /^[\w.+-]+\/[\w.+-]+(;\s*charset=[\w-]+)?(?=\s*(;|$))/i.exec(type.trim())?.[0])
    .find(Boolean)

/** A field of Swagger 2.0 is its own encoding, and always has a style. */
const hasStyle = ({ style, explode, allowReserved, in: location }: Data): boolean =>
  (style ?? explode ?? allowReserved ?? location) !== undefined

/** A field without a style is sent in its media type. An object becomes JSON, and a list becomes one field per item. */
const partsOf = (name: string, value: unknown, encoding: Data, takesStyle: boolean): Array<FormPart> => {
  if (takesStyle && hasStyle(encoding))
    return pairsOf(name, value, encoding).map(([key, text]) => ({ name: key, text }))
  const type = typeAmong(encoding.contentType)
  if (type !== undefined && isJsonType(bareType(type))) {
    const isText = typeof value === "string" && /^\s*[[{"]/.test(value)
    return [{ name, type, text: isText ? value : toJson(value) }]
  }
  return [value].flat().map((item) => {
    const isJson = isData(item) || Array.isArray(item)
    return { name, text: asString(item), type: isJson ? "application/json" : type }
  })
}

export interface FormSpec {
  readonly value: unknown
  /** The schema has been through `flatSchema`. */
  readonly schema: Data
  readonly encodings: Data
  readonly multipart: boolean
}

export const formOf = (
  { value, schema, encodings, multipart }: FormSpec,
  { context, uniqueName }: OperationScope,
): BodyModel => {
  const { table, root } = context
  const properties = asData(schema.properties)
  const encodingOf = (name: string): Data => asData(encodings[name])
  // OpenAPI 3.1 describes raw bytes by a media type and no `type`.
  const isFile = (name: string): boolean =>
    isBinary(properties[name]) ||
    (Object.keys(asData(properties[name])).length === 0 && /^(?!.*json)./.test(asString(encodingOf(name).contentType)))
  const files = Object.keys(properties).filter(
    (name) => multipart && isFile(name) && !asData(properties[name]).readOnly,
  )
  const takesStyle = !multipart || !asString(root.openapi).startsWith("3.0")

  const fieldOf = ({ name, text, type }: FormPart): ImportedFormField => {
    if (!multipart) return { name: toUrlText([name]), value: toUrlText([text]) }
    return { name: [name], value: [/[\r\n]/.test(text) ? table.stored(name, text) : text], type }
  }
  const fields = Object.entries(asData(value))
    .filter(([name]) => !files.includes(name))
    .flatMap(([name, member]) => partsOf(name, member, encodingOf(name), takesStyle))
    .map(fieldOf)
  const uploads = files.map((name): ImportedFormField => {
    const type = typeAmong(encodingOf(name).contentType ?? asData(properties[name]).contentMediaType)
    return { name: [name], value: [table.named(uniqueName(name, "file"))], upload: { type } }
  })
  for (const name of multipart ? Object.keys(encodings) : []) {
    const { headers, contentType } = encodingOf(name)
    for (const header of Object.keys(asData(headers)).filter((key) => key.toLowerCase() !== "content-type"))
      addLoss(context, "part header", `the header ${header} of the part ${name}`)
    const parts = fields.filter((field) => field.name[0] === name)
    const type = typeAmong(contentType)
    if (type !== undefined && !hasStyle(encodingOf(name)) && parts.some((field) => field.type !== type))
      addLoss(context, "part type", `the type ${type} of the part ${name}, whose sample is JSON`)
  }
  return { kind: "form", multipart, fields: [...fields, ...uploads] }
}

/** Writes a typed request as a template, with the importers' writer and its escaping. */

import type { TypedBody, TypedField, TypedHeader, TypedPair, TypedRequest } from "../../core/call/typedRequest.js"
import { hasHeader, isNamed, isRemoval } from "../../core/http/headers.js"
import { isJsonType, mediaTypeOf } from "../../core/http/mediaType.js"
import { encodeFully } from "../../core/http/percent.js"
import type { Header } from "../../core/http/request.js"
import type { FilterName } from "../../core/syntax/expression.js"
import type { RedactedText, SecretEncoding } from "../../core/values/secretUses.js"
import type { BodyModel, ImportedFormField, ImportedPair, TemplateModel } from "../../importers/model.js"
import { compact, mapStrings, searchableText, sliceText, type Text } from "../../importers/text.js"
import { isOtherOrigin, type TypedCallDefaults } from "./project.js"

const FILTERS: Readonly<Record<SecretEncoding, FilterName>> = {
  none: "as-is",
  url: "url",
  form: "url",
  json: "json",
  base64: "base64",
}

type Defaults = TypedCallDefaults | undefined

const modelText = (text: RedactedText, project: Defaults): Text =>
  text.map((part) => {
    if (typeof part === "string") return part
    const isPlain = part.encoding === "none" && project?.isLiteral
    return { variable: part.variable, filter: isPlain ? undefined : FILTERS[part.encoding] }
  })

/** `[Query]` and `[Form]` would take `%` and `+` as encoded already. A `$` could make a line look like a capture. */
const encodedPair = ({ name, value }: TypedPair, project: Defaults): ImportedPair => {
  const encode = (text: Text): Text => mapStrings(text, (part) => part.replace(/[%+$]/g, encodeFully))
  return { name: encode([name]), value: encode(modelText(value, project)) }
}

const hostOf = (target: Text, project: Defaults): Text => {
  if (!project?.hasHost) return target
  const written = searchableText(target)
  const base = project.base?.replace(/\/$/, "")
  const start = base !== undefined && written.startsWith(`${base}/`) ? base.length : 0
  if (written[start] !== "/") return ["set ", ...target]
  return compact(sliceText(target, project.base?.endsWith("/") ? start + 1 : start, written.length))
}

/** The first header of a name replaces those of earlier templates, if there may be any. */
const headerRows = (
  headers: ReadonlyArray<TypedHeader>,
  mayExist: (name: string) => boolean,
  project: Defaults,
): Array<ImportedPair> =>
  headers.map(({ name, value }, index) => {
    if (value === undefined && !isRemoval({ name, value: "" })) return { name: [`unset ${name}`] }
    const isFirst = headers.findIndex((other) => isNamed({ name: other.name, value: "" }, name)) === index
    return { name: [name], value: modelText(value ?? [], project), replaces: isFirst && mayExist(name) }
  })

const multipartField = (field: TypedField, project: Defaults): ImportedFormField =>
  "path" in field
    ? { name: [field.name], value: [field.path], upload: { type: field.type } }
    : { name: [field.name], value: modelText(field.value, project) }

const bodyOf = (body: TypedBody, mediaType: string, project: Defaults): BodyModel => {
  if (body.kind === "file") return { kind: "file", path: [body.path] }
  if (body.kind !== "form") return { kind: "text", text: modelText(body.text, project) }
  const multipart = mediaType.startsWith("multipart/") || body.fields.some((field) => "path" in field)
  const fields = body.fields.map((field) =>
    multipart || "path" in field ? multipartField(field, project) : encodedPair(field, project),
  )
  return { kind: "form", multipart, fields }
}

const isJsonBody = (body: TypedBody | undefined): boolean =>
  body?.kind === "json" || (body?.kind === "file" && /\.json$/i.test(body.path))

const plainHeaders = (headers: ReadonlyArray<TypedHeader>): Array<Header> =>
  headers.map(({ name, value = [] }) => ({ name, value: value.filter((part) => typeof part === "string").join("") }))

/** A project's template always follows the `Ainfile`, so a request to another origin unsets its headers and contract. */
export const templateModelOf = (request: TypedRequest, project: Defaults): TemplateModel => {
  const { method, target, query, body } = request
  const host = target && modelText(target, project)
  const isForeign = host !== undefined && isOtherOrigin(searchableText(host), project)
  const inherited = project?.call.headers ?? []
  const typed = plainHeaders(request.headers)
  const mediaType = mediaTypeOf([...(isForeign ? [] : inherited), ...typed])
  const needsType = host && isJsonBody(body) && !hasHeader(typed, "content-type") && !isJsonType(mediaType)
  const headers = [...request.headers, ...(needsType ? [{ name: "Content-Type", value: ["application/json"] }] : [])]
  const dropped = isForeign ? inherited.filter(({ name }) => !hasHeader(plainHeaders(headers), name)) : []
  const mayExist = (name: string): boolean =>
    host === undefined || hasHeader(inherited, name) || (project !== undefined && /auth|cookie|key|token/i.test(name))
  return {
    path: [],
    host: host && hostOf(host, project),
    method,
    query: query.map((pair) => encodedPair(pair, project)),
    headers: [...dropped.map(({ name }) => ({ name: [`unset ${name}`] })), ...headerRows(headers, mayExist, project)],
    body: body && bodyOf(body, mediaType, project),
    config: isForeign && project?.hasContract ? [{ name: "Contract", value: [] }] : [],
    backend: host && !project?.hasBackend ? "builtin" : undefined,
  }
}

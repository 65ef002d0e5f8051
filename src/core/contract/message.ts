/** Validates the parts that requests and responses share: the Content-Type, the body, and headers and parameters. */

import * as Either from "effect/Either"
import { explainDifferences, type FailureExplanation } from "../expect/explain.js"
import type { Masking } from "../expect/subjects/subject.js"
import { type Json, parseJson, whyNotJson } from "../expect/value.js"
import { bareType, isJsonType } from "../http/mediaType.js"
import { childNode, type SpecNode } from "./description.js"
import { asData } from "./jsonOrYaml.js"
import { displayType, type MediaEntry, type MediaTypes, mediaIn, selectMedia } from "./media.js"
import { isSwagger } from "./openApi.js"
import { UNKNOWN_TEXT } from "./operations.js"
import { toDifference, type ValidationOptions, validateAgainstSchema } from "./schema.js"
import { keywordIn, possibleTypes, typesOf } from "./schemaParts.js"
import { isStructured, readParameter, readTextBody } from "./texts.js"

export interface ContractViolation {
  readonly node: SpecNode
  /** The explanation is computed only for the violations that are shown. */
  readonly explain: (masking: Masking) => FailureExplanation
}

export const violationAt = (node: SpecNode, expected: string, actual: string): ContractViolation => ({
  node,
  explain: () => ({ expected, actual }),
})

/** `place` names the value in messages. */
const validateValue = (
  value: Json,
  size: number,
  place: string,
  schema: SpecNode,
  options: ValidationOptions,
): Array<ContractViolation> =>
  validateAgainstSchema(value, size, schema, options).map((violation) => ({
    node: violation.node,
    explain: (masking) =>
      explainDifferences([toDifference(violation, value)], place, () => violation.node.key === "writeOnly", masking),
  }))

/** A request never fails a call, so only an unchecked part of a response gets a warning. */
const warnUnreadable = (node: SpecNode, what: string, options: ValidationOptions): Array<ContractViolation> => {
  if (options.absent === "writeOnly")
    options.onUnchecked({ node, message: `ain cannot read ${what}, so this schema checks nothing` })
  return []
}

/**
 * Validates the values of a header or a parameter. In Swagger 2.0, the keywords are on the parameter, with no `schema`.
 */
export const validateTextValues = (
  texts: ReadonlyArray<string>,
  parameter: SpecNode,
  place: string,
  options: ValidationOptions,
): Array<ContractViolation> => {
  const { style } = asData(parameter.value)
  if (style === "label" || style === "matrix" || texts.some((text) => text.includes(UNKNOWN_TEXT))) return []
  const [[type, contentSchema] = []] = mediaIn(parameter).types
  const schema = contentSchema ?? (isSwagger(options.main) ? parameter : childNode(parameter, "schema"))
  const read = (text: string): Json | undefined =>
    isJsonType(bareType(type ?? "")) ? parseJson(text) : readTextBody(text, schema, options)
  const values = contentSchema ? texts.map(read) : readParameter(texts, parameter, schema, options)
  if (values === undefined) return warnUnreadable(schema, place, options)
  return values.flatMap((value) =>
    value === undefined
      ? [violationAt(schema, `JSON in ${place}`, "text that is not JSON")]
      : validateValue(value, 0, place, schema, options),
  )
}

interface Payload {
  readonly contentType: string
  /** Only the start of the body was read. */
  readonly isPartial?: boolean | undefined
  /** Returns the body's text, or the reason why there is none. It is undefined if the body is not in memory. */
  readonly text: (() => Either.Either<string, string>) | undefined
}

const isFile = (schema: SpecNode): boolean =>
  typesOf(schema).includes("file") || keywordIn(schema, "format")?.value === "binary"

/** Decides how to read a body whose type is not JSON. `described` is the type or the range that the type matched. */
const bodyFormatOf = (type: string, described: string, schema: SpecNode): "text" | "bytes" | "unreadable" => {
  if (schema.value === undefined) return "bytes"
  const types = possibleTypes(schema)
  const hasOwnSyntax = /xml|form/.test(type) && !type.includes("xhtml")
  if (types.length === 0 || types.includes("string")) {
    if (/^text\/|^$/.test(type) && !hasOwnSyntax) return "text"
    return ["enum", "const", "pattern"].some((keyword) => keywordIn(schema, keyword)) ? "unreadable" : "bytes"
  }
  if (hasOwnSyntax) return "unreadable"
  // Under a range, a page of HTML must not pass for the object that is described.
  const isText = described.includes("*") || (isStructured(types) ? /^text\/(plain|html)$/ : /^text\//).test(type)
  return isText ? "text" : "unreadable"
}

const validateBody = (
  { contentType, text, isPartial }: Payload,
  [described, schema]: MediaEntry,
  options: ValidationOptions,
): Array<ContractViolation> => {
  if (text === undefined || isFile(schema)) return []
  const type = bareType(contentType)
  const format = isJsonType(type) ? "json" : bodyFormatOf(type, described, schema)
  if (format === "bytes") return []
  if (format === "unreadable") return warnUnreadable(schema, `a body of the type ${type}`, options)
  if (isPartial) return warnUnreadable(schema, "the whole body of a stream that it closes early", options)
  const content = text()
  if (Either.isLeft(content)) return [violationAt(schema, "a body", content.left)]
  const body = content.right
  const value = format === "json" ? parseJson(body) : readTextBody(body, schema, options)
  if (options.hasUnknown && (value === undefined || (format === "text" && body.includes(UNKNOWN_TEXT)))) return []
  if (value === undefined) return [violationAt(schema, "JSON", body === "" ? "an empty body" : whyNotJson(body))]
  return validateValue(value, body.length, "$", schema, options)
}

export const validatePayload = (
  payload: Payload,
  media: MediaTypes,
  options: ValidationOptions,
): Array<ContractViolation> => {
  const found = selectMedia(payload.contentType, media)
  if (found) return validateBody(payload, found, options)
  const listed = media.types.map(([name]) => displayType(name)).join(" or ")
  return [violationAt(media.node, `the Content-Type ${listed}`, displayType(payload.contentType) || "no Content-Type")]
}

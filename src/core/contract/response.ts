/** Validates a response against its operation. */

import * as Either from "effect/Either"
import type { ContractInput } from "../expect/contract.js"
import { decodeText } from "../http/charset.js"
import type { ResponseHead } from "../http/head.js"
import { valuesOf } from "../http/headers.js"
import { isJsonType, mediaTypeOf } from "../http/mediaType.js"
import { jsonSizeProblem } from "../text/jsonLimits.js"
import { childNode, childNodes, dereference, type SpecDocument, type SpecNode } from "./description.js"
import { asData } from "./jsonOrYaml.js"
import { contentTypeOf, type MediaTypes, mediaIn, swaggerMedia } from "./media.js"
import { type ContractViolation, validatePayload, validateTextValues, violationAt } from "./message.js"
import { isSwagger } from "./openApi.js"
import type { SpecOperation } from "./operations.js"
import type { ValidationOptions } from "./schema.js"

export const responsesOf = (operation: SpecOperation): Array<SpecNode> =>
  childNodes(dereference(childNode(operation.node, "responses"))).filter(({ key }) => !key?.startsWith("x-"))

/** Finds the response for a status: by its exact code, then by its class, then `default`. */
export const responseFor = (operation: SpecOperation, status: number): SpecNode | undefined => {
  const responses = responsesOf(operation)
  return [String(status), `${Math.floor(status / 100)}xx`, "default"]
    .map((candidate) => responses.find(({ key }) => key?.toLowerCase() === candidate))
    .find(Boolean)
}

export const validateResponseHeaders = (
  head: ResponseHead,
  response: SpecNode,
  options: ValidationOptions,
): Array<ContractViolation> =>
  childNodes(childNode(response, "headers")).flatMap((declared) => {
    const [name, header] = [declared.key ?? "", dereference(declared)]
    const texts = valuesOf(head.headers, name.toLowerCase())
    if (name.toLowerCase() === "content-type") return []
    if (texts.length > 0) return validateTextValues(texts, header, `the header ${name}`, options)
    return asData(header.value).required === true ? [violationAt(declared, `the header ${name}`, "nothing")] : []
  })

export const mediaOfResponse = (response: SpecNode, operation: SpecOperation, main: SpecDocument): MediaTypes => {
  const schema = childNode(response, "schema")
  return isSwagger(main) && schema.value !== undefined
    ? swaggerMedia(schema, "produces", operation, main)
    : mediaIn(response)
}

export const validateResponseBody = (
  { received, content }: ContractInput,
  operation: SpecOperation,
  media: MediaTypes,
  options: ValidationOptions,
): Array<ContractViolation> => {
  const hasNoBody = operation.method === "HEAD" || [204, 205, 304].includes(received.status)
  if (hasNoBody || media.types.length === 0) return []
  const decode = (bytes: Uint8Array): Either.Either<string, string> => {
    const tooLarge = isJsonType(mediaTypeOf(received.headers)) ? jsonSizeProblem(bytes) : undefined
    if (tooLarge) return Either.left(tooLarge)
    const { text, problem } = decodeText(received, bytes)
    if (problem) options.onUnchecked({ node: media.node, message: `${problem}, so a breach may have been missed` })
    return Either.right(text)
  }
  const text = (): Either.Either<string, string> => Either.flatMap(content(), decode)
  const isPartial = received.stream?.isClosedEarly
  return validatePayload({ contentType: contentTypeOf(received.headers), text, isPartial }, media, options)
}

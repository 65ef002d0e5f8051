/** Validates a request against its operation. */
import * as Either from "effect/Either"
import { holdForStatus } from "../expect/evaluate.js"
import type { Assertion } from "../expect/expectation.js"
import type { Tools } from "../expect/tools.js"
import type { SentRequest } from "../http/exchange.js"
import { valuesOf } from "../http/headers.js"
import { decodePercent } from "../http/percent.js"
import { splitUrl } from "../http/url.js"
import { concatBytes, fromBytes } from "../text/bytes.js"
import { childNode, childNodes, dereference, type SpecNode } from "./description.js"
import { asData, asString } from "./jsonOrYaml.js"
import { contentTypeOf, mediaIn, swaggerMedia } from "./media.js"
import { type ContractViolation, validatePayload, validateTextValues, violationAt } from "./message.js"
import { type OperationMatch, type SpecOperation, UNKNOWN_TEXT } from "./operations.js"
import type { ValidationOptions } from "./schema.js"
import { possibleTypes } from "./schemaParts.js"

/** The specification says to ignore parameters of these names. */
const IGNORED_HEADERS = /^(authorization|accept|content-type)$/i

/** An operation's parameters override the path item's parameters with the same name and location. */
export const parametersOf = (operation: SpecOperation): Array<SpecNode> => {
  const all = [operation.pathItem, operation.node]
    .flatMap((parent) => childNodes(dereference(childNode(parent, "parameters"))))
    .map(dereference)
  return [...new Map(all.map((node) => [`${asData(node.value).in} ${asData(node.value).name}`, node])).values()]
}

const pairsOf = (text: string, separator: RegExp): Array<readonly [string, string]> =>
  text
    .split(separator)
    .map((pair) => /^([^=]*)=?(.*)$/s.exec(pair.replaceAll("+", " ")) ?? [])
    .map(([, name = "", value = ""]) => [decodePercent(name), decodePercent(value)])

/** Returns the request's values for a parameter, or undefined if they cannot be determined. */
const textsFor = (
  parameter: SpecNode,
  { url, headers }: SentRequest,
  { values }: OperationMatch,
  hasUnknown: boolean,
): Array<string> | undefined => {
  const { name: given, in: place } = asData(parameter.value)
  const name = asString(given)
  const valuesAmong = (pairs: ReadonlyArray<readonly [string, string]>): Array<string> | undefined =>
    pairs.some(([key]) => key.includes(UNKNOWN_TEXT) || key.startsWith(`${name}[`))
      ? undefined
      : pairs.filter(([key]) => key === name).map(([, value]) => value)
  // An object parameter is sent as its members, each under its own name.
  if (possibleTypes(childNode(parameter, "schema")).includes("object")) return undefined
  if (place === "path") return values.has(name) ? [values.get(name) ?? ""] : undefined
  if (place === "query") return valuesAmong(pairsOf(splitUrl(url).query.slice(1), /&/))
  if (place === "header") return IGNORED_HEADERS.test(name) ? undefined : valuesOf(headers, name.toLowerCase())
  return place === "cookie" && !hasUnknown
    ? valuesAmong(pairsOf(valuesOf(headers, "cookie").join(";"), /;\s*/))
    : undefined
}

const validateParameter = (
  parameter: SpecNode,
  request: SentRequest,
  match: OperationMatch,
  options: ValidationOptions,
): Array<ContractViolation> => {
  const { name, in: place, required } = asData(parameter.value)
  const texts = textsFor(parameter, request, match, options.hasUnknown === true)
  const label = `the ${asString(place)} parameter ${asString(name)}`
  if (texts === undefined) return []
  if (texts.length > 0) return validateTextValues(texts, parameter, label, options)
  return required === true ? [violationAt(parameter, label, "nothing")] : []
}

const validateRequestBody = (
  { body, headers }: SentRequest,
  operation: SpecOperation,
  options: ValidationOptions,
): Array<ContractViolation> => {
  const bodyParameter = parametersOf(operation).find(({ value }) => asData(value).in === "body")
  const described = bodyParameter ?? dereference(childNode(operation.node, "requestBody"))
  if (body === undefined)
    return asData(described.value).required === true ? [violationAt(described, "a body", "nothing")] : []
  const media = bodyParameter
    ? swaggerMedia(childNode(bodyParameter, "schema"), "consumes", operation, options.main)
    : mediaIn(described)
  const type = contentTypeOf(headers)
  if (media.types.length === 0 || type.includes(UNKNOWN_TEXT)) return []
  const bytes = body.filter((part) => part instanceof Uint8Array)
  const isInMemory = bytes.length === body.length
  const text = (): Either.Either<string, string> => Either.right(fromBytes(concatBytes(bytes)))
  // If the template sets no Content-Type, the backend chooses one, which `ain check` cannot see.
  const contentType = type || (media.types[0]?.[0] ?? "")
  return validatePayload({ contentType, text: isInMemory ? text : undefined }, media, options)
}

export const validateRequest = (
  request: SentRequest,
  match: OperationMatch,
  options: ValidationOptions,
): Array<ContractViolation> => [
  ...parametersOf(match.operation).flatMap((parameter) => validateParameter(parameter, request, match, options)),
  ...validateRequestBody(request, match.operation, options),
]

/** Whether a call's assertions expect a status outside 2xx, as a test of bad input does. */
export const expectsNon2xxStatus = (assertions: ReadonlyArray<Assertion>, tools: Tools): boolean => {
  const statusAssertions = assertions.filter(
    ({ subject, condition }) => subject.kind === "status" && condition === undefined,
  )
  return (
    statusAssertions.length > 0 &&
    ![200, 201, 202, 204, 206].some((status) => holdForStatus(statusAssertions, status, tools))
  )
}

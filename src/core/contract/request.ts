/** Holds a request against its operation. */
import * as Either from "effect/Either"
import { holdForStatus } from "../expect/evaluate.js"
import type { Assertion } from "../expect/expectation.js"
import type { Tools } from "../expect/tools.js"
import type { SentRequest } from "../http/exchange.js"
import { valuesOf } from "../http/headers.js"
import { mediaTypeOf } from "../http/mediaType.js"
import { decodePercent } from "../http/percent.js"
import { splitUrl } from "../http/url.js"
import { concatBytes, fromBytes } from "../text/bytes.js"
import { followed, type Part, partIn, partsIn } from "./description.js"
import { asData, asString } from "./document.js"
import { type Fault, faultAt, mediaIn, payloadFaults, swaggerMedia, textFaults } from "./message.js"
import { type Match, type Operation, UNKNOWN_TEXT } from "./operations.js"
import type { Checking } from "./schema.js"
import { typesOf } from "./schemaParts.js"

/** The specification says to ignore parameters of these names. */
const IGNORED_HEADERS = /^(authorization|accept|content-type)$/i

/** An operation's own come after those of its path, and replace them. */
export const parametersOf = ({ part, pathItem }: Operation): Array<Part> => {
  const all = [pathItem, part].flatMap((one) => partsIn(followed(partIn(one, "parameters")))).map(followed)
  return [...new Map(all.map((one) => [`${asData(one.value).in} ${asData(one.value).name}`, one])).values()]
}

const pairsOf = (text: string, separator: RegExp): Array<readonly [string, string]> =>
  text
    .split(separator)
    .map((pair) => /^([^=]*)=?(.*)$/s.exec(pair.replaceAll("+", " ")) ?? [])
    .map(([, name = "", value = ""]) => [decodePercent(name), decodePercent(value)])

/** The texts that the request has for a parameter. Absent if that cannot be told. */
const textsFor = (
  parameter: Part,
  { url, headers }: SentRequest,
  { values }: Match,
  hasUnknown: boolean,
): Array<string> | undefined => {
  const { name: given, in: place } = asData(parameter.value)
  const name = asString(given)
  const among = (pairs: ReadonlyArray<readonly [string, string]>): Array<string> | undefined =>
    pairs.some(([key]) => key.includes(UNKNOWN_TEXT) || key.startsWith(`${name}[`))
      ? undefined
      : pairs.filter(([key]) => key === name).map(([, value]) => value)
  // An object's members stand under their own names.
  if (typesOf(partIn(parameter, "schema")).includes("object")) return undefined
  if (place === "path") return values.has(name) ? [values.get(name) ?? ""] : undefined
  if (place === "query") return among(pairsOf(splitUrl(url).query.slice(1), /&/))
  if (place === "header") return IGNORED_HEADERS.test(name) ? undefined : valuesOf(headers, name.toLowerCase())
  return place === "cookie" && !hasUnknown ? among(pairsOf(valuesOf(headers, "cookie").join(";"), /;\s*/)) : undefined
}

const parameterFaults = (parameter: Part, request: SentRequest, match: Match, checking: Checking): Array<Fault> => {
  const { name, in: place, required } = asData(parameter.value)
  const texts = textsFor(parameter, request, match, checking.hasUnknown === true)
  const label = `the ${asString(place)} parameter ${asString(name)}`
  if (texts === undefined) return []
  if (texts.length > 0) return textFaults(texts, parameter, label, checking)
  return required === true ? [faultAt(parameter, label, "nothing")] : []
}

const bodyFaults = ({ body, headers }: SentRequest, operation: Operation, checking: Checking): Array<Fault> => {
  const older = parametersOf(operation).find(({ value }) => asData(value).in === "body")
  const described = older ?? followed(partIn(operation.part, "requestBody"))
  if (body === undefined)
    return asData(described.value).required === true ? [faultAt(described, "a body", "nothing")] : []
  const media = older ? swaggerMedia(partIn(older, "schema"), "consumes", operation, checking.main) : mediaIn(described)
  const type = mediaTypeOf(headers)
  if (media.types.length === 0 || type.includes(UNKNOWN_TEXT)) return []
  const bytes = body.filter((part) => part instanceof Uint8Array)
  const text =
    bytes.length === body.length
      ? (): Either.Either<string, string> => Either.right(fromBytes(concatBytes(bytes)))
      : undefined
  // Where no type is given, the backend chooses one, which `ain check` cannot see.
  return payloadFaults({ type: type || (media.types[0]?.[0] ?? ""), text }, media, checking)
}

export const requestFaults = (request: SentRequest, match: Match, checking: Checking): Array<Fault> => [
  ...parametersOf(match.operation).flatMap((parameter) => parameterFaults(parameter, request, match, checking)),
  ...bodyFaults(request, match.operation, checking),
]

/** Whether a call's checks want a status outside 2xx, as a test of bad input does. */
export const expectsRefusal = (assertions: ReadonlyArray<Assertion>, tools: Tools): boolean => {
  const own = assertions.filter(({ subject, condition }) => subject.kind === "status" && condition === undefined)
  return own.length > 0 && ![200, 201, 202, 204, 206].some((status) => holdForStatus(own, status, tools))
}

/** What requests and responses share: a Content-Type, a body, and values in text. */
import * as Either from "effect/Either"
import { type Explanation, explainDifferences } from "../expect/explain.js"
import { valueAt } from "../expect/place.js"
import { type Json, parseJson } from "../expect/value.js"
import { bareType, isJsonType } from "../http/mediaType.js"
import { once } from "../text/once.js"
import { type Part, partIn, partsIn, rootOf, type Sheet } from "./description.js"
import { asList, asString } from "./document.js"
import { type Operation, UNKNOWN_TEXT } from "./operations.js"
import { breachesIn, type Checking } from "./schema.js"
import { keywordIn, scalarAs, typesOf, valueOfTexts } from "./schemaParts.js"
import type { Breach } from "./walk.js"

export interface Fault {
  readonly part: Part
  /** Worked out only for those that are shown. */
  readonly explain: () => Explanation
}

export const faultAt = (part: Part, expected: string, actual: string): Fault => ({
  part,
  explain: () => ({ expected, actual }),
})

/** `shown` is the value with all its digits. */
const faultsOf = (breaches: ReadonlyArray<Breach>, shown: () => Json | undefined, start: string): Array<Fault> =>
  breaches.map(({ keys, rule, part }) => ({
    part,
    explain: () =>
      explainDifferences([{ keys, rule, actual: valueAt(shown() ?? null, keys) }], start, part.key === "writeOnly"),
  }))

/** Holds the texts of a header or a parameter against its description. Swagger 2.0 has no schema around the keywords. */
export const textFaults = (
  texts: ReadonlyArray<string>,
  parameter: Part,
  place: string,
  checking: Checking,
): Array<Fault> => {
  const schema = checking.main.root.swagger ? parameter : partIn(parameter, "schema")
  const value = texts.some((text) => text.includes(UNKNOWN_TEXT)) ? undefined : valueOfTexts(texts, parameter, schema)
  if (value === undefined) return []
  return faultsOf(breachesIn(value, 0, schema, checking), () => parseJson(JSON.stringify(value)), place)
}

/** The media types that are described, each with its schema. */
export interface Media {
  readonly part: Part
  readonly types: ReadonlyArray<readonly [string, Part]>
}

export const mediaIn = (holder: Part): Media => {
  const part = partIn(holder, "content")
  return { part, types: partsIn(part).map((one) => [bareType(one.key ?? ""), partIn(one, "schema")]) }
}

/** Swagger 2.0 lists the types apart from the one schema, under `produces` or `consumes`. */
export const swaggerMedia = (schema: Part, list: string, operation: Operation, main: Sheet): Media => {
  const part = [operation.part, rootOf(main)].map((one) => partIn(one, list)).find(({ value }) => value !== undefined)
  const listed = asList(part?.value).map(asString).map(bareType)
  return { part: part ?? schema, types: (listed.length === 0 ? ["*/*"] : listed).map((type) => [type, schema]) }
}

export interface Payload {
  readonly type: string
  /** Its text, or why there is none. Absent if it is not at hand. */
  readonly text: (() => Either.Either<string, string>) | undefined
}

const jsonFaults = (text: string, schema: Part, checking: Checking): Array<Fault> => {
  const parsed = Either.try((): unknown => JSON.parse(text.replace(/^\ufeff/, "")))
  if (Either.isRight(parsed))
    return faultsOf(
      breachesIn(parsed.right, text.length, schema, checking),
      once(() => parseJson(text)),
      "$",
    )
  return checking.hasUnknown ? [] : [faultAt(schema, "JSON", text === "" ? "an empty body" : "a body that is not JSON")]
}

const isFile = (schema: Part): boolean =>
  typesOf(schema).includes("file") || keywordIn(schema, "format")?.value === "binary"

export const payloadFaults = ({ type, text }: Payload, { part, types }: Media, checking: Checking): Array<Fault> => {
  const found = [type, type.replace(/\/.*\+/, "/*+"), type.replace(/\/.*/, "/*"), "*/*"]
    .map((wanted) => types.find(([name]) => name === wanted))
    .find(Boolean)
  if (found === undefined)
    return [faultAt(part, `the Content-Type ${types.map(([name]) => name).join(" or ")}`, type || "no Content-Type")]
  const [described, schema] = found
  if (text === undefined || isFile(schema)) return []
  const kinds = typesOf(schema)
  // Under `*/*`, a page of HTML must not pass for the object that is described.
  const isStructured =
    kinds.includes("object") || kinds.includes("array") || keywordIn(schema, "properties") !== undefined
  const isJsonBody = isJsonType(type) || (described === "*/*" && isStructured && !/xml|form/.test(type))
  if (!isJsonBody && !(type.startsWith("text/") && kinds.length > 0 && !isStructured)) return []
  return Either.match(text(), {
    onLeft: (why) => [faultAt(schema, "a body", why)],
    onRight: (body) =>
      isJsonBody
        ? jsonFaults(body, schema, checking)
        : faultsOf(
            breachesIn(kinds.includes("string") ? body : scalarAs(body.trim(), kinds), body.length, schema, checking),
            () => body,
            "$",
          ),
  })
}

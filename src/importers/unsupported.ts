/** Explains why no importer accepts a source. */

import { positionIn } from "../core/contract/jsonOrYaml.js"
import { excerpt, printable } from "../core/text/display.js"
import type { SourceFile } from "./input.js"

const VIA_POSTMAN = "Export it as a Postman collection"
const VIA_OPENAPI = "Convert it to OpenAPI"

/** Each row has a format's description, a pattern for its file name, a pattern for its content, and advice. */
const OTHER_FORMATS: ReadonlyArray<readonly [string, RegExp, RegExp, string?]> = [
  [
    "a Bruno file",
    /(\.bru|bruno\.json)$/i,
    /^meta\s*\{|^(get|post|put|patch|delete)\s*\{\s*$|"brunoConfig"\s*:|"type"\s*:\s*"(http|graphql)(-request)?",\s*"name"[^{}]*"seq"|^opencollection:/m,
    VIA_POSTMAN,
  ],
  [
    "a Hurl file",
    /\.hurl$/i,
    /^HTTP(\/[\d.]+|\/\*)? +(\d{3}|\*)\s*$|^\[(Asserts|Captures|QueryStringParams|FormParams|MultipartFormData|BasicAuth|Options)\]\s*$/m,
  ],
  ["a Thunder Client collection", /^$/, /"client(Name)?"\s*:\s*"Thunder Client"/, VIA_POSTMAN],
  ["a Hoppscotch collection", /^$/, /^\s*\[?\s*\{\s*"v"\s*:\s*"?\d+"?,[\s\S]*"folders"\s*:/],
  ["an Insomnia export older than version 4", /^$/, /"__export_format"\s*:\s*[123]\b/, "Export it again"],
  ["a RAML description", /\.raml$/i, /^#%RAML/, VIA_OPENAPI],
  ["an API Blueprint", /\.apib$/i, /^FORMAT: *1A/, VIA_OPENAPI],
  ["an AsyncAPI description", /^$/, /^\{?\s*"?asyncapi"?\s*:/m],
  ["a WSDL description", /\.wsdl$/i, /^\s*<[\s\S]{0,2000}schemas\.xmlsoap\.org\/wsdl/],
  ["a SoapUI project", /^$/, /<con:soapui-project/],
  ["a JMeter plan", /\.jmx$/i, /<jmeterTestPlan/],
]

/** Describes the source if it is in a format that ain recognises but cannot import. */
export const describeOtherFormat = ({ name, text }: SourceFile): string | undefined => {
  const start = text.slice(0, 1_000_000)
  const found =
    OTHER_FORMATS.find(([, namePattern]) => namePattern.test(name)) ??
    OTHER_FORMATS.find(([, , contentPattern]) => contentPattern.test(start))
  return found && `it is ${found[0]}, which ain does not read${found[3] ? `. ${found[3]}` : ""}`
}

export const explainUnsupported = (source: SourceFile): string => {
  const { text, document } = source
  const other = describeOtherFormat(source)
  if (other) return other
  if (Array.isArray(document().requests)) return "it is a Postman v1 collection. Export it as v2.1"
  if (Array.isArray(document().values)) return "it is a Postman environment. Give it with --environment"
  if (text.trim() === "") return "it is empty"
  const at = text.search(/\S/)
  const oneLine = text.slice(at, at + 100).replace(/\s+/g, " ")
  const start = printable(excerpt(oneLine.trim()))
  return `it is no curl command, Postman or Insomnia export, OpenAPI description, HTTP file or HAR file: ${positionIn(text, at)} has ${start}`
}

/** Converts a Postman request's body, according to its `mode`. */
import { asData, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { type BodyWithHeaders, fileBody, formBody, graphQlBody, multipartBody, withType } from "../collection/body.js"
import { type CollectionContext, parseRawText } from "../collection/values.js"
import { asDataList } from "../input.js"
import type { ImportedPair } from "../model.js"
import { contentTypeIn } from "../pairs.js"

const RAW_TYPES = new Map([
  ["json", "application/json"],
  ["xml", "application/xml"],
  ["html", "text/html"],
  ["javascript", "application/javascript"],
])

/** Postman allows comments in JSON, and drops them before sending. */
const withoutComments = (json: string, { losses }: CollectionContext): string =>
  json.replace(
    /("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(?:\r?\n)?(?<![ \t:])[ \t]*(\/\/.*|\/\*[\s\S]*?\*\/)/g,
    (_, string?: string, comment?: string) => {
      if (string === undefined) losses.push({ kind: "body comment", text: `a comment in the body: ${comment}` })
      return string ?? ""
    },
  )

const rawBody = (body: Data, headers: ReadonlyArray<ImportedPair>, context: CollectionContext): BodyWithHeaders => {
  const language = asString(asData(asData(body.options).raw).language)
  const isJson = language === "json" || (language === "" && /^application\/(\S+\+)?json/.test(contentTypeIn(headers)))
  const raw = isJson ? withoutComments(asString(body.raw), context) : asString(body.raw)
  if (raw === "") return { headers }
  return withType(RAW_TYPES.get(language) ?? "text/plain", { kind: "text", text: parseRawText(raw, context) }, headers)
}

export const postmanBody = (
  body: Data,
  headers: ReadonlyArray<ImportedPair>,
  context: CollectionContext,
): BodyWithHeaders => {
  switch (body.mode) {
    case undefined:
      return { headers }
    case "raw":
      return rawBody(body, headers, context)
    case "graphql":
      return graphQlBody(asData(body.graphql), headers, context)
    case "urlencoded":
      return formBody(asDataList(body.urlencoded), headers, context)
    case "formdata":
      return multipartBody(asDataList(body.formdata), headers, context)
    case "file":
      return fileBody(asData(body.file), headers, context)
    default:
      context.losses.push({ kind: "body", text: `a body of the kind ${asString(body.mode)}` })
      return { headers }
  }
}

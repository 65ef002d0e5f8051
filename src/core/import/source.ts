/** Recognises a source, and turns it into files. Pure: it runs nothing and reads nothing else. */
import * as Either from "effect/Either"
import { asData, type Data, documentOf, positionIn, textOfSource, Unreadable } from "../contract/document.js"
import { causeOf } from "../diagnostics/errors.js"
import { excerpt, printable } from "../text/display.js"
import { fromCurl } from "./curl/fromCurl.js"
import type { Model } from "./model.js"
import { fromOpenApi } from "./openapi/fromOpenApi.js"
import { fromPostman } from "./postman/fromPostman.js"
import { type Imported, type Layout, writeModel } from "./write.js"

const environmentOf = (content: Uint8Array | string): Data => {
  try {
    const document = documentOf(textOfSource(content))
    const environment = asData(document.environment ?? document)
    if (Array.isArray(environment.values)) return environment
    throw new Unreadable('it has no list of "values"')
  } catch (cause) {
    throw new Unreadable(`its Postman environment cannot be read: ${causeOf(cause)}`)
  }
}

const CURL = /^(?:[ \t]*(?:#.*)?\r?\n)*[ \t]*(?:[$%>][ \t]+)?(?=(?:\S*[\\/])?curl(?:\.exe)?(?:\s|$))/i

const modelOf = (text: string, environment: Uint8Array | string | undefined): Model => {
  const start = CURL.exec(text)?.[0].length
  const mayBeDocument = start === undefined && /^\s*[[{]|^["']?(openapi|swagger|info)["']?[ \t]*:/m.test(text)
  const document = mayBeDocument ? documentOf(text) : {}
  const collection = asData(document.collection ?? document)
  if (Array.isArray(collection.item))
    return fromPostman(collection, environment === undefined ? {} : environmentOf(environment))
  if (environment !== undefined)
    throw new Unreadable("--environment goes with a Postman collection, and this is not one")
  if (start !== undefined) return fromCurl(text, start)
  if (document.openapi !== undefined || document.swagger !== undefined) return fromOpenApi(document)
  if (Array.isArray(document.requests)) throw new Unreadable("it is a Postman v1 collection. Export it as v2.1")
  if (Array.isArray(document.values)) throw new Unreadable("it is a Postman environment. Give it with --environment")
  if (text.trim() === "") throw new Unreadable("it is empty")
  const at = text.search(/\S/)
  const found = `${positionIn(text, at)} has ${printable(
    excerpt(
      text
        .slice(at, at + 100)
        .replace(/\s+/g, " ")
        .trim(),
    ),
  )}`
  throw new Unreadable(`it is no curl command, Postman collection or OpenAPI description: ${found}`)
}

export const importSource = (
  source: Uint8Array | string,
  environment: Uint8Array | string | undefined,
  layout: (format: Model["format"], title: string) => Layout = () => ({}),
): Either.Either<Imported, string> =>
  Either.try({
    try: () => {
      const model = modelOf(textOfSource(source), environment)
      if (!model.drafts.some((draft) => draft.after)) throw new Unreadable("it holds no requests")
      return writeModel(model, layout(model.format, model.title))
    },
    catch: (cause) => (cause instanceof RangeError ? "it is nested too deeply, or too large" : causeOf(cause)),
  })

/** `--select`: what a JSONPath finds in a response. */

import * as Either from "effect/Either"
import { causeOf } from "../../core/diagnostics/errors.js"
import type { JsonPaths } from "../../core/expect/tools.js"
import { plainText, readJsonBody } from "../../core/expect/value.js"
import { decodeText } from "../../core/http/charset.js"
import type { Exchange } from "../../core/http/response.js"
import { excerpt } from "../../core/text/display.js"

/** Gives one match on each line, or the reason that there is none. */
export const selectFrom = (exchange: Exchange, path: string, paths: JsonPaths): Either.Either<string, string> => {
  const status = exchange.status >= 400 ? `, with status ${exchange.status}` : ""
  const document = Either.flatMap(exchange.content(), (bytes) =>
    readJsonBody(bytes, () => decodeText(exchange, bytes).text),
  )
  if (Either.isLeft(document)) return Either.left(`--select needs JSON, and got ${document.left}${status}`)
  const found = Either.try({
    try: () => paths.select(document.right, path).values,
    catch: (cause) => `cannot search the response: ${causeOf(cause)}`,
  })
  return Either.flatMap(found, (values) =>
    values.length > 0
      ? Either.right(values.map((value) => `${plainText(value)}\n`).join(""))
      : Either.left(`nothing matches ${excerpt(path)}${status}`),
  )
}

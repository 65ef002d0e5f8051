/** Media types. */

import { valuesOf } from "./headers.js"
import type { Header } from "./request.js"

export const URL_ENCODED = "application/x-www-form-urlencoded"

/** The last Content-Type in lower case, without its parameters. */
export const mediaTypeOf = (headers: ReadonlyArray<Header>): string =>
  (valuesOf(headers, "content-type").findLast(Boolean) ?? "").replace(/;.*/, "").trim().toLowerCase()

export const isLineDelimited = (mediaType: string): boolean => /[/+-](nd-?json|jsonl|json-?lines)$/.test(mediaType)

export const isJsonType = (mediaType: string): boolean => /[/+]json$/.test(mediaType)

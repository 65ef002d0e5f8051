/** Helpers that build headers, query pairs and backend options. */

import { isToken } from "../core/http/headers.js"
import type { ImportedPair, Loss, TemplateModel } from "./model.js"
import { literalTextOf, mapStrings, searchableText, splitOnce, type Text } from "./text.js"

export const parsePair = (text: Text): ImportedPair => {
  const [name, value] = splitOnce(text, "=")
  return { name, value }
}

export const header = (name: string, ...value: Text): ImportedPair => ({ name: [name], value })

/** Matches an enabled header, ignoring case. `Name;` is curl's spelling of an empty header. */
export const hasName = (pair: ImportedPair, name: string): boolean =>
  !pair.disabled && literalTextOf(pair.name)?.toLowerCase().replace(/;$/, "") === name.toLowerCase()

/** A name may hold variables, so two names are compared part by part. */
export const haveSameName = (a: ImportedPair, b: ImportedPair, normalize: (text: string) => string = String): boolean =>
  JSON.stringify(mapStrings(a.name, normalize)) === JSON.stringify(mapStrings(b.name, normalize))

/** Tells whether an enabled header of `others` has the same name, ignoring case. */
export const isOverriddenBy = (pair: ImportedPair, others: ReadonlyArray<ImportedPair>): boolean =>
  others.some((other) => !other.disabled && haveSameName(pair, other, (text) => text.toLowerCase()))

/** Adds `fallback` unless a header of the same name is present. */
export const withDefault = (headers: ReadonlyArray<ImportedPair>, fallback: ImportedPair): Array<ImportedPair> =>
  headers.some((pair) => hasName(pair, searchableText(fallback.name))) ? [...headers] : [...headers, fallback]

/** Disables each header whose name is not an HTTP token, since curl could read such a name as a file to load. */
export const disableInvalidHeaders = (headers: ReadonlyArray<ImportedPair>, losses: Array<Loss>): Array<ImportedPair> =>
  headers.map((pair) => {
    // Each variable appears as a NUL here, and its value is assumed to be valid.
    if (pair.disabled || isToken(searchableText(pair.name).replaceAll("\0", "x"))) return pair
    losses.push({ kind: "invalid header", text: "a header whose name HTTP forbids. It is a comment below" })
    return { ...pair, disabled: true }
  })

/** Splits each line of literal options into words, and skips the lines that are `false`. */
export const optionLines = (lines: ReadonlyArray<string | false>): Array<Array<Text>> =>
  lines.flatMap((line) => (line ? [line.split(" ").map((word) => [word])] : []))

/** Other clients decompress a response when the request has `Accept-Encoding`, so the template must too. */
export const compressedOption = (headers: ReadonlyArray<ImportedPair>): string | false =>
  headers.some((pair) => hasName(pair, "accept-encoding")) && "--compressed"

/** Returns the first Content-Type, or an empty string. */
export const contentTypeIn = (headers: ReadonlyArray<ImportedPair>): string =>
  searchableText(headers.find((pair) => hasName(pair, "content-type"))?.value ?? [])

export const withoutContentType = (headers: ReadonlyArray<ImportedPair>): Array<ImportedPair> =>
  headers.filter((pair) => !hasName(pair, "content-type"))

/** Only curl supports Digest authorization. */
export const passwordOptions = (
  scheme: "basic" | "digest",
  user: Text,
  password: Text,
): Pick<TemplateModel, "options" | "backend"> => {
  const words = [["-u"], [...user, ":", ...password]]
  return scheme === "basic" ? { options: [words] } : { backend: "curl", options: [[["-sS"], ["--digest"], ...words]] }
}

/** The text type of the importers: a list of literal strings and variable references. */
import { encodeFully } from "../core/http/percent.js"
import type { FilterName } from "../core/syntax/expression.js"
import { escapeJson } from "../core/text/quoting.js"

export interface TextReference {
  /** A variable's name, or a generator with its arguments. */
  readonly variable: string
  /** The default has no character that is special inside `${…}`. See `isPlainDefault`. */
  readonly fallback?: string | undefined
  readonly filter?: FilterName | undefined
  /** Filters that leave the text unchanged. They are written before `filter`. */
  readonly marks?: ReadonlyArray<"as-is" | "as-secret">
}

export type Text = ReadonlyArray<string | TextReference>

export const isReference = (part: Text[number]): part is TextReference => typeof part !== "string"

export const isPlainDefault = (text: string): boolean =>
  /^[\p{L}\p{N} _.,:/@=~*-]*$/u.test(text) && text.trim() === text

/** Joins neighbouring strings and drops empty ones. */
export const compact = (text: Text): Text => {
  const parts: Array<Text[number]> = []
  for (const part of text) {
    const last = parts.at(-1)
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part
    else if (part !== "") parts.push(part)
  }
  return parts
}

/** Returns the text as a string, or undefined if it has variables. */
export const literalTextOf = (text: Text): string | undefined => (text.some(isReference) ? undefined : text.join(""))

/** Returns a searchable string with one NUL for each variable. `sliceText` takes offsets into that string. */
export const searchableText = (text: Text): string => text.map((part) => (isReference(part) ? "\0" : part)).join("")

export const sliceText = (text: Text, from: number, to = Number.POSITIVE_INFINITY): Text => {
  let end = 0
  return compact(
    text.map((part) => {
      const start = end
      end += isReference(part) ? 1 : part.length
      if (isReference(part)) return start >= from && start < to ? part : ""
      return part.slice(Math.max(0, from - start), Math.max(0, to - start))
    }),
  )
}

export const splitOnce = (text: Text, separator: string): readonly [Text, Text | undefined] => {
  const at = searchableText(text).indexOf(separator)
  return at < 0 ? [text, undefined] : [sliceText(text, 0, at), sliceText(text, at + separator.length)]
}

export const splitAll = (text: Text, separator: string | RegExp): Array<Text> => {
  const groups: Array<Array<Text[number]>> = [[]]
  for (const part of compact(text)) {
    for (const [index, piece] of (isReference(part) ? [part] : part.split(separator)).entries()) {
      if (index > 0) groups.push([])
      groups.at(-1)?.push(piece)
    }
  }
  return groups.map(compact)
}

export const joinAll = (texts: ReadonlyArray<Text>, separator: string): Text =>
  compact(texts.flatMap((text, index) => (index > 0 ? [separator, ...text] : text)))

export const mapStrings = (text: Text, change: (text: string) => string): Text =>
  compact(text).map((part) => (isReference(part) ? part : change(part)))

/** URL-encodes only `%` and `+`, which would be misread, so that the rest of the text stays readable. */
export const toUrlText = (text: Text): Text => mapStrings(text, (part) => part.replace(/[%+]/g, encodeURIComponent))

/** Percent-encodes the literal parts now, and each variable's value when it is expanded. */
export const percentEncoded = (text: Text): Text =>
  text.map((part) => (isReference(part) ? { ...part, filter: "url" } : encodeFully(part)))

/** Quotes and escapes the text, and has each variable's value escaped when it is expanded. */
export const asJsonString = (text: Text): Text => [
  '"',
  ...compact(text).map((part): Text[number] => (isReference(part) ? { ...part, filter: "json" } : escapeJson(part))),
  '"',
]

/** Replaces each match of `pattern` with what `fill` returns for the pattern's only group. */
export const fillPlaceholders = (text: string, pattern: RegExp, fill: (name: string) => Text): Text =>
  compact(text.split(pattern).flatMap((piece, index) => (index % 2 ? fill(piece) : piece)))

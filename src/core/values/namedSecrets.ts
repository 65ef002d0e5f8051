/** Finds the values whose names mark them as secrets. The text may be truncated or malformed. */

import type { Span } from "../diagnostics/source.js"
import { decodeFormValue } from "../http/percent.js"
import { isJson } from "../text/quoting.js"
import { mergeSpans } from "./maskSpans.js"
import type { NotSecret } from "./secretName.js"
import { isCount, isSecretName, mayNameSecret } from "./secretName.js"
import { isDistinctive } from "./secrets.js"

const JSON_STRING = /"(?:\\.|[^"\\\n])*"?/y
const JSON_SCALAR = /-?\d[\w.+-]*/y
const JSON_PART = /"(?:\\.|[^"\\\n])*"?(\s*:)?|-?\d[\w.+-]*|[[\]{}]/g

const spanOf = (text: string, from: number, length: number): Span => {
  const isQuoted = /^["']/.test(text.charAt(from))
  const isClosed = isQuoted && length > 1 && text[from + length - 1] === text[from]
  return { from: from + Number(isQuoted), to: from + length - Number(isClosed) }
}

const matchAt = (pattern: RegExp, text: string, from: number): string | undefined =>
  new RegExp(pattern.source, "y").exec(text.slice(from))?.[0]

/** Every string and number inside the list or object that opens at `from`, except the counts. */
const jsonLeaves = (text: string, from: number): Array<Span> => {
  const spans: Array<Span> = []
  let depth = 0
  let name = ""
  for (const { 0: part, 1: colon, index } of text.slice(from).matchAll(JSON_PART)) {
    if (part === "[" || part === "{") depth++
    else if (part === "]" || part === "}") depth--
    else if (colon === undefined && !isCount(name, part)) spans.push(spanOf(text, from + index, part.length))
    name = colon === undefined ? "" : part.slice(1, -colon.length - 1)
    if (depth === 0) break
  }
  return spans
}

const jsonValue = (text: string, from: number): Array<Span> => {
  if (/[[{]/.test(text.charAt(from))) return jsonLeaves(text, from)
  const value = matchAt(JSON_STRING, text, from) ?? matchAt(JSON_SCALAR, text, from)
  return value === undefined ? [] : [spanOf(text, from, value.length)]
}

const upTo =
  (pattern: RegExp) =>
  (text: string, from: number): Array<Span> => {
    const value = matchAt(pattern, text, from)
    return value ? [spanOf(text, from, value.length)] : []
  }

interface NamedValueSyntax {
  /** The pattern matches up to the value, and its first group is the name. */
  readonly name: RegExp
  readonly value: (text: string, from: number) => Array<Span>
}

const SYNTAXES: ReadonlyArray<NamedValueSyntax> = [
  { name: /"([^"\\\n]{1,80})"\s*:\s*/g, value: jsonValue },
  // JSON inside a JSON string, as a server echoes a request.
  {
    name: /\\"([^"\\\n]{1,80})\\"\s*:\s*(?:\\")?/g,
    value: upTo(/(?![{[])(?:\\\\\\"|\\\\|\\[^"]|[^"\\\n])*?(?=\\"|,\s*\\"|$)/),
  },
  // An XML element.
  {
    name: /<(?:[\w.-]+:)?([\w.-]{1,80})(?:\s[^<>]{0,500})?(?<!\/)>\s*(?:<!\[CDATA\[)?/g,
    value: upTo(/[^<]*?(?=\s*(?:\]\]>|<|$))/),
  },
  // A query, a form, an XML attribute or a variable.
  { name: /(?<![\w.%[\]-])([\w.%[\]-]{1,80})=(?!=)/g, value: upTo(/"[^"\n]*"|'[^'\n]*'|[^\s&"']+/) },
  // A query inside a query, as a redirect to a login page has.
  { name: /%(?:3F|26|23)([\w.-]{1,80})%3D/gi, value: upTo(/(?:(?!%2[36])[^\s&"'])+/) },
  // A part of a multipart form.
  { name: /; name="([^"\n]{1,80})"\r?\n(?:[^\r\n]+\r?\n){0,3}\r?\n/g, value: upTo(/[\s\S]*?(?=\r?\n--|$)/) },
  // A header, a line of YAML, or an argument in GraphQL.
  { name: /^[ \t]*(?!set-cookie:)([\w-]{1,80}):[ \t]*(?:(?:bearer|basic|digest) +)?/gim, value: upTo(/[^\r\n]*[^\s]/) },
  { name: /[(,]\s*([a-z_]\w{0,80})\s*:\s*(?=")/gi, value: jsonValue },
  // The same argument, once the query is a JSON string.
  { name: /(?:[(,{\s]|\\n)([a-z_]\w{0,80})\s*:\s*\\"/gi, value: upTo(/(?:\\\\\\"|\\\\|\\[^"]|[^"\\\n])*/) },
]

/** `user[password]` and `user%5Bpassword%5D` name a password. */
const lastWordOf = (name: string): string => name.replace(/(\]|%5d)+$/i, "").replace(/.*(\[|%5b)/i, "")

/** The spans are sorted and do not overlap. */
export const namedSecretSpans = (text: string, notSecret?: NotSecret): Array<Span> => {
  if (!mayNameSecret(text)) return []
  const spans = SYNTAXES.flatMap(({ name: pattern, value }) =>
    [...text.matchAll(pattern)].flatMap((match) => {
      const name = lastWordOf(match[1] ?? "")
      const start = match.index + match[0].length
      if (!isSecretName(name, notSecret)) return []
      // Only a value that stands directly under the name can be its count.
      return value(text, start).filter(
        ({ from, to }) => /[[{]/.test(text.charAt(start)) || !isCount(name, text.slice(from, to)),
      )
    }),
  )
  return mergeSpans(spans)
}

const unescaped = (value: string): string => (isJson(`"${value}"`) ? JSON.parse(`"${value}"`) : value)

/** Returns only the secrets that are long enough to be recognized in other text. */
export const secretsInText = (text: string, notSecret?: NotSecret): Array<string> =>
  namedSecretSpans(text, notSecret)
    .map(({ from, to }) => text.slice(from, to))
    .filter(isDistinctive)
    .flatMap((value) => [value, unescaped(value), decodeFormValue(value)])

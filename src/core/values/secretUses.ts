/** Replaces the secrets in a text with variables, so that the text can be handed to someone else. */

import { encodeFormValue, encodeFully, encodePath, encodeQueryPart, encodeUserInfo } from "../http/percent.js"
import { toBase64 } from "../text/bytes.js"
import { escapeJson, escapeRegExp } from "../text/quoting.js"

export const SECRET_ENCODINGS = ["none", "url", "form", "json", "base64"] as const

export type SecretEncoding = (typeof SECRET_ENCODINGS)[number]

const ENCODERS: Readonly<Record<SecretEncoding, (value: string) => string>> = {
  none: (value) => value,
  url: encodeFully,
  form: encodeFormValue,
  json: escapeJson,
  base64: toBase64,
}

export interface NamedSecret {
  /** The name is valid in a shell and in a template. */
  readonly name: string
  readonly value: string
}

/** A place where a variable's value stands. */
export interface SecretUse {
  readonly variable: string
  readonly encoding: SecretEncoding
}

export type RedactedText = ReadonlyArray<string | SecretUse>

export const encodingsOf = (value: string): Array<string> => Object.values(ENCODERS).map((encode) => encode(value))

/** A value that was only partly percent-encoded gets a variable of its own, which holds it as it is sent. */
const usesOf = ({ name, value }: NamedSecret, expected: SecretEncoding): Array<readonly [string, SecretUse]> => [
  ...[expected, ...SECRET_ENCODINGS].map(
    (encoding) => [ENCODERS[encoding](value), { variable: name, encoding }] as const,
  ),
  ...[encodeQueryPart, encodePath, encodeUserInfo].map(
    (encode) => [encode(value), { variable: `${name}_ENCODED`, encoding: "none" }] as const,
  ),
]

/** A very short value counts only where it stands alone. */
const splitAround = (text: string, form: string): Array<string> =>
  text.split(form.length < 4 ? new RegExp(`(?<![\\w.%-])${escapeRegExp(form)}(?![\\w.%-])`) : form)

/** `expected` is the encoding that this kind of text needs. Someone else's secret may need it where ours does not. */
export const redact = (text: string, secrets: ReadonlyArray<NamedSecret>, expected: SecretEncoding): RedactedText => {
  // One secret may be a part of another.
  const uses = secrets.flatMap((secret) => usesOf(secret, expected)).sort(([a], [b]) => b.length - a.length)
  let parts: RedactedText = [text]
  for (const [form, use] of uses) {
    parts = parts.flatMap((part): RedactedText => {
      if (typeof part !== "string" || !part.includes(form)) return [part]
      return splitAround(part, form).flatMap((piece, index) => (index === 0 ? [piece] : [use, piece]))
    })
  }
  return parts.filter((part) => part !== "")
}

export const usesIn = (text: RedactedText): Array<SecretUse> => text.filter((part) => typeof part !== "string")

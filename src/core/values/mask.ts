/** Hides secrets in text that is shown. */

import type { ContextLine, Finding } from "../diagnostics/finding.js"
import type { Span } from "../diagnostics/source.js"
import { decodePercent, encodeFormValue, encodeFully, encodePath, encodeQueryPart } from "../http/percent.js"
import type { Piece, Pieces } from "../syntax/pieces.js"
import { fromBytes, toBase64, toBytes } from "../text/bytes.js"
import { clip, looksBinary, plural, printable } from "../text/display.js"
import { splitLines } from "../text/file.js"
import { escapeJson, escapeRegExp } from "../text/quoting.js"
import { MASK, maskSpans } from "./maskSpans.js"
import { namedSecretSpans, secretsInText } from "./namedSecrets.js"
import type { NotSecret } from "./secretName.js"

/** Inside longer base64 text, a value has one of three encodings, depending on how many bytes precede it. */
const base64Forms = (secret: string): Array<string> => {
  const size = toBytes(secret).length
  const inner = [0, 1, 2].map((before) =>
    toBase64("x".repeat(before) + secret).slice(Math.ceil((before * 4) / 3), Math.floor(((before + size) * 4) / 3)),
  )
  const forms = [toBase64(secret), ...inner.filter((form) => form.length >= 6)]
  return forms.flatMap((form) => [form, encodeFully(form), form.replaceAll("+", "-").replaceAll("/", "_")])
}

const inAscii = (json: string): string =>
  json.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)

/** A server may echo a URL with only its letters decoded. */
const halfDecoded = (secret: string): Array<string> => {
  const encoded = secret.replace(/[ -~]+/g, encodeFully)
  return [encoded, encoded.replaceAll("%20", "+")].flatMap((form) => [form, inAscii(form)])
}

const formsOf = (secret: string): Array<string> => {
  const json = escapeJson(secret)
  const ascii = inAscii(json)
  const url = [encodeFully(secret), encodeQueryPart(encodeFully(secret)), encodeQueryPart(secret), encodePath(secret)]
  const plain = [
    secret,
    decodePercent(secret),
    secret.replace(/^"(.*)"$/s, "$1"),
    json,
    ascii,
    json.replaceAll("/", "\\/"),
  ]
  return [
    ...plain,
    // A report quotes bodies that are JSON themselves.
    ...plain.map(escapeJson),
    ...url,
    ...[encodeFormValue(secret), encodeFully(secret).replace(/%(2[1789A])/g, decodePercent)],
    ...halfDecoded(secret),
    ...base64Forms(secret),
    // A line break or a comment may leave only a part of the value.
    ...splitLines(secret).flatMap((line) => [line.trim(), line.replace(/#.*/, "").trim(), line.replaceAll("`#", "#")]),
  ]
}

/** A very short value is masked only where it stands alone, or a report would be all stars. `X-Name` is one word. */
const patternOf = (form: string): string =>
  form.length < 4 ? `(?<![a-z\\d])${escapeRegExp(form)}(?![a-z\\d]|-[a-z])` : escapeRegExp(form)

/** Each pattern matches a prefix and the password after it, unless the password is only a `${NAME}`. */
const PASSWORDS = [
  /(:\/\/[^\s:/@]*:)(?!\$\{[^}]*\}@)[^\s/]+(?=@)/g,
  /((?<!\S)(?:-[a-zA-Z]*[ua]|--user|--auth)[ =]["']?[^\s:]*:)(?!\$\{)\S+/g,
  /((?<!\S)(?:-[a-zA-Z]*E|--(?:proxy-)?cert)[ =]["']?(?!pkcs11:|[a-zA-Z]:[\\/])(?:\\.|[^\s:\\$]|\$\{[^}]*\})*:)(?!\$\{)[^\s"']+/g,
]

/** A quick test that most texts fail, and that every match of `PASSWORDS` passes. */
const MAY_HOLD_PASSWORD = /@|(?<!\S)-/

/** A variable, an executable, or what follows the `=` in a message's `Key=value` or `Password=,` reveals no secret. */
const PLACEHOLDER = /^(\w+[ =])?(\$\{[^}:]*\}|\$\(.*\))$|^(value|,)$/

/** The spans of a pattern's matches, less the prefix in its first group. */
const spansOf = (pattern: RegExp, text: string): Array<Span> =>
  [...text.matchAll(pattern)].map(({ 0: all, 1: prefix = "", index }) => ({
    from: index + prefix.length,
    to: index + all.length,
  }))

/** Finds the values whose name or position marks them as secrets, even if they are not among the known secrets. */
const spansByContext = (text: string, notSecret: NotSecret | undefined): Array<Span> => [
  ...namedSecretSpans(text, notSecret).filter(({ from, to }) => !PLACEHOLDER.test(text.slice(from, to))),
  ...(MAY_HOLD_PASSWORD.test(text) ? PASSWORDS.flatMap((pattern) => spansOf(pattern, text)) : []),
]

/** Longer forms would overflow a regular expression. */
const LONGEST_PATTERN = 2000

const spansOfForm = (form: string, text: string): Array<Span> => {
  if (form.length <= LONGEST_PATTERN) return spansOf(new RegExp(patternOf(form), "gi"), text)
  const spans: Array<Span> = []
  for (let from = text.indexOf(form); from >= 0; from = text.indexOf(form, from + form.length))
    spans.push({ from, to: from + form.length })
  return spans
}

export type Mask = (text: string) => string

export const masker = (secrets: Iterable<string>, notSecret?: NotSecret): Mask => {
  let forms: Array<{ readonly form: string; readonly lower: string }> | undefined
  return (text) => {
    forms ??= [...new Set([...new Set(secrets)].flatMap(formsOf))]
      .filter((form) => form.trim() !== "")
      .map((form) => ({ form, lower: form.toLowerCase() }))
    const lowerText = text.toLowerCase()
    const known = forms.filter(({ lower }) => lowerText.includes(lower)).flatMap(({ form }) => spansOfForm(form, text))
    return maskSpans(text, known.concat(spansByContext(text, notSecret)))
  }
}

export const PREVIEW_LENGTH = 1000

/** Text is masked before it is clipped, so that no secret is cut in two. Masking reads this far past the clip point. */
const MASK_MARGIN = 64 * 1024

/** How much of a body a preview reads. */
export const PREVIEW_BYTES = PREVIEW_LENGTH + MASK_MARGIN

export const textPreview = (text: string, mask: Mask): string =>
  printable(clip(mask(text.slice(0, PREVIEW_LENGTH + MASK_MARGIN)), PREVIEW_LENGTH).replaceAll("\r\n", "\n"))

export const bodyPreview = (bytes: Uint8Array, mask: Mask): string =>
  looksBinary(bytes)
    ? `(${plural(bytes.length, "byte")} of binary data)`
    : textPreview(fromBytes(bytes.subarray(0, PREVIEW_BYTES)), mask)

/** Like `bodyPreview`, for a mask that is not known yet. The closure retains only the start of the body. */
export const deferredBodyPreview = (bytes: Uint8Array): ((mask: Mask) => string) => {
  const text = looksBinary(bytes) ? bodyPreview(bytes, UNMASKED) : fromBytes(bytes.subarray(0, PREVIEW_BYTES))
  return (mask) => textPreview(text, mask)
}

/**
 * The mask would not recognize a secret that clipping has cut short, so the word before `...` is dropped. Dots after a
 * `:` or a `/` stand for an unknown part of a URL, so that word stays. So does one that `mayHoldSecret` clears.
 */
export const maskClipped = (text: string, mask: Mask, mayHoldSecret?: (word: string) => boolean): string =>
  mask(text).replace(/\S{4,}(?<![:/])\.\.\.(?=\s|$)/g, (word) => (mayHoldSecret?.(word) === false ? word : "..."))

export const maskFinding = (finding: Finding, mask: Mask, mayHoldSecret?: (word: string) => boolean): Finding => {
  const rows = (lines: ReadonlyArray<ContextLine> | undefined): Array<ContextLine> | undefined =>
    lines?.map((row) => ({ ...row, text: maskClipped(row.text, mask, mayHoldSecret) }))
  return {
    ...finding,
    message: maskClipped(finding.message, mask, mayHoldSecret),
    context: rows(finding.context),
    expanded: rows(finding.expanded),
  }
}

/** Finds the secrets in the part of a body that could be displayed. */
export const secretsInBody = (bytes: Uint8Array, notSecret?: NotSecret): Array<string> =>
  secretsInText(fromBytes(bytes.subarray(0, PREVIEW_BYTES)), notSecret)

export const UNMASKED: Mask = (text) => text

const displayPiece = ({ shownAs, secret, text }: Piece, before: Piece | undefined): string => {
  if (shownAs !== undefined) return shownAs
  if (!secret) return text
  return before?.secret ? "" : MASK
}

/** Returns a line's text for display, with secret pieces masked and unknown pieces shown as written. */
export const shownText = (pieces: Pieces): string =>
  pieces.map((piece, index) => displayPiece(piece, pieces[index - 1])).join("")

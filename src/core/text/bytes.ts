/** Bytes to text and back, without losing any, and text made fit to show. */

/** A byte that is not UTF-8 is held as the lone surrogate U+DC00 + byte, which no valid text has. */
const RAW_BYTE = /[\udc80-\udcff]/u
const RAW_BYTE_BASE = 0xdc00

const encoder = new TextEncoder()

const strictly = (encoding: string, bytes: Uint8Array): string | undefined => {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch {
    return undefined
  }
}

/** The length of the valid UTF-8 sequence at `at`, or 0. */
const sequenceLength = (bytes: Uint8Array, at: number): number => {
  const lead = bytes[at] ?? 0
  if (lead < 0x80) return 1
  if (lead < 0xc2 || lead > 0xf4) return 0
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4
  // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
  for (let next = 1; next < length; next++) {
    const byte = bytes[at + next] ?? 0
    if (byte < low || byte > high) return 0
    low = 0x80
    high = 0xbf
  }
  return length
}

/** Reads UTF-8. Any other byte survives a later `toBytes`. */
export const fromBytes = (bytes: Uint8Array): string => {
  const whole = strictly("utf-8", bytes)
  if (whole !== undefined) return whole
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true })
  const parts: Array<string> = []
  let start = 0
  for (let at = 0; at < bytes.length; ) {
    const length = sequenceLength(bytes, at)
    if (length === 0) {
      if (at > start) parts.push(decoder.decode(bytes.subarray(start, at)))
      parts.push(String.fromCharCode(RAW_BYTE_BASE + (bytes[at] ?? 0)))
      start = at + 1
    }
    at += length || 1
  }
  return parts.join("") + decoder.decode(bytes.subarray(start))
}

export const hasRawBytes = (text: string): boolean => RAW_BYTE.test(text)

export const concatBytes = (chunks: ReadonlyArray<Uint8Array>): Uint8Array => {
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0))
  let at = 0
  for (const chunk of chunks) {
    joined.set(chunk, at)
    at += chunk.length
  }
  return joined
}

export const toBytes = (text: string): Uint8Array =>
  hasRawBytes(text)
    ? concatBytes(
        text
          .split(/([\udc80-\udcff])/u)
          .map((part, index) => (index % 2 ? Uint8Array.of(part.charCodeAt(0) - RAW_BYTE_BASE) : encoder.encode(part))),
      )
    : encoder.encode(text)

/** One character per byte: the form that `btoa` and Node's HTTP headers take. */
export const toLatin1 = (bytes: Uint8Array): string => {
  let text = ""
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192))
  return text
}

/** Reads text that holds one byte per character as UTF-8. */
export const fromLatin1 = (text: string): string =>
  /[\x80-\xff]/.test(text) ? fromBytes(Uint8Array.from(text, (char) => char.charCodeAt(0))) : text

export const toBase64 = (text: string): string => btoa(toLatin1(toBytes(text)))

export const splitLines = (text: string): Array<string> => text.split(text.includes("\r") ? /\r\n|\r|\n/ : "\n")

/** UTF-16 shows by its mark, or else by the NUL beside each of the first ASCII letters. */
const utf16Of = ([a, b, c, d]: Uint8Array): string | undefined => {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le"
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be"
  return undefined
}

export interface Decoded {
  readonly text: string
  /** The first line of a UTF-16 file that does not decode. */
  readonly brokenLine?: number
}

/** Reads a file as an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark. */
export const decodeFile = (content: Uint8Array | string): Decoded => {
  if (typeof content === "string") return { text: content.replace(/^\ufeff+/, "") }
  const encoding = utf16Of(content)
  const text = encoding === undefined ? fromBytes(content) : strictly(encoding, content)
  if (text !== undefined) return decodeFile(text)
  const damaged = new TextDecoder(encoding).decode(content)
  return { text: damaged, brokenLine: splitLines(damaged).findIndex((line) => line.includes("\ufffd")) + 1 }
}

/** Shows what would steer a terminal or break an XML report as an escape. Tabs and newlines stay. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu, (char) => {
    const code = char.charCodeAt(0) - (hasRawBytes(char) ? RAW_BYTE_BASE : 0)
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`
  })

export const clip = (text: string, length: number): string =>
  text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}...`

/** Whether bytes that start like this would garble a terminal. A character cut off at the end is fine. */
export const looksBinary = (bytes: Uint8Array): boolean => {
  const start = bytes.subarray(0, 4096)
  if (start.includes(0)) return true
  // Text in a legacy code page has a few bytes that are not UTF-8, but no control characters.
  const odd = fromBytes(start).match(/[^\P{Cc}\s\u{1b}]|\p{Cs}/gu) ?? []
  return odd.some((char) => !hasRawBytes(char)) ? odd.length > start.length / 20 : odd.length > 3 + start.length / 3
}

export const isJson = (text: string): boolean => {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")

/** The most that ain reads into memory from a template, a `.env` file or an executable. */
export const TEXT_LIMIT = 64 * 1024 * 1024

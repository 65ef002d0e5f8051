/** Decodes a whole response body as text. A stream's messages are decoded in `framing.ts`. */

import { decodeStrictly, fromBytes, toLatin1 } from "../text/bytes.js"
import { excerpt } from "../text/display.js"
import { fromWindows1252 } from "../text/windows1252.js"
import type { ResponseHead } from "./head.js"
import { valuesOf } from "./headers.js"

export interface BodyText {
  readonly text: string
  /** A sentence that says why the text may not be what the server meant. */
  readonly problem?: string
}

/** UTF-32 is detected only to be reported as unknown. It comes first, because one of its marks starts like UTF-16LE's. */
const BYTE_ORDER_MARKS: ReadonlyArray<readonly [string, ReadonlyArray<number>]> = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
]

const markedCharset = (bytes: Uint8Array): string | undefined =>
  BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0]

const isAsciiText = (byte = 0): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 0x0a || byte === 0x0d

/** UTF-16 with no mark shows by the NUL beside each of its first two characters. */
const unmarkedUtf16 = (bytes: Uint8Array): string | undefined => {
  if (bytes[1] === 0 && bytes[3] === 0 && isAsciiText(bytes[0]) && isAsciiText(bytes[2])) return "utf-16le"
  return bytes[0] === 0 && bytes[2] === 0 && isAsciiText(bytes[1]) && isAsciiText(bytes[3]) ? "utf-16be" : undefined
}

const CHARSET = /(?<![\w-])charset\s*=\s*["']?([^\s"';,/>]+)/i
const XML_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)/i
const MARKUP_SEARCH_BYTES = 16 * 1024

/** A `content` attribute names the charset only beside `http-equiv=content-type`. */
const metaCharset = (html: string): string | undefined =>
  (html.replace(/<!--.*?(-->|$)/gs, "").match(/<meta\s[^<>]*/gi) ?? [])
    .map((tag) =>
      /http-equiv\s*=\s*["']?content-type/i.test(tag) ? tag : tag.replace(/content\s*=\s*(["']).*?\1/is, ""),
    )
    .map((tag) => CHARSET.exec(tag)?.[1])
    .find(Boolean)

/** The charset that an XML declaration or an HTML `meta` names. */
const charsetInMarkup = (contentType: string, bytes: Uint8Array): string | undefined => {
  if (bytes.find((byte) => byte > 0x20) !== "<".charCodeAt(0) && !/html/i.test(contentType)) return undefined
  const start = toLatin1(bytes.subarray(0, MARKUP_SEARCH_BYTES))
  const declared = XML_ENCODING.exec(start)?.[1] ?? (/html|^$/i.test(contentType) ? metaCharset(start) : undefined)
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  return declared && /^utf-?(16|32)/i.test(declared) ? "utf-8" : declared
}

const charsetOf = ({ headers }: ResponseHead, bytes: Uint8Array): string => {
  const contentType = valuesOf(headers, "content-type").findLast(Boolean) ?? ""
  const startsInAscii = isAsciiText(bytes[0]) && isAsciiText(bytes[1])
  return (
    (startsInAscii ? undefined : (markedCharset(bytes) ?? unmarkedUtf16(bytes))) ??
    CHARSET.exec(contentType)?.[1] ??
    charsetInMarkup(contentType, bytes) ??
    "utf-8"
  )
}

/** Resolves a label as browsers do, so `latin1` and `iso-8859-1` are Windows-1252. */
const encodingOf = (charset: string): string | undefined => {
  if (/^utf-?8$/i.test(charset)) return "utf-8"
  try {
    return new TextDecoder(charset).encoding
  } catch {
    return undefined
  }
}

/** The encoding before a body has arrived: UTF-8 if Content-Type names none, and undefined if it names an unknown one. */
export const encodingFromHeaders = (head: ResponseHead): string | undefined =>
  encodingOf(charsetOf(head, new Uint8Array()))

/**
 * Valid UTF-8 that reads differently in the stated charset is almost surely UTF-8. A body with a NUL (UTF-16) or an ESC
 * (ISO-2022) is exempt, since those encodings are often valid UTF-8 by accident.
 */
const isMislabelledUtf8 = (bytes: Uint8Array, text: string): boolean =>
  !bytes.includes(0) && !bytes.includes(0x1b) && (decodeStrictly("utf-8", bytes) ?? text) !== text

const decodeAs = (charset: string, bytes: Uint8Array): BodyText => {
  const encoding = encodingOf(charset)
  if (encoding === undefined)
    return {
      text: fromBytes(bytes),
      problem: `The body is in the unknown charset ${excerpt(charset)}, and was read as UTF-8`,
    }
  const text = encoding === "windows-1252" ? fromWindows1252(bytes) : decodeStrictly(encoding, bytes)
  if (text === undefined) {
    const damaged = encoding === "utf-8" ? fromBytes(bytes) : new TextDecoder(encoding).decode(bytes)
    return { text: damaged, problem: `The body has bytes that are not valid in ${encoding}` }
  }
  return encoding !== "utf-8" && isMislabelledUtf8(bytes, text)
    ? { text, problem: `The body was read as ${encoding}, as the response says, but looks like UTF-8` }
    : { text }
}

export const decodeText = (head: ResponseHead, bytes: Uint8Array): BodyText => {
  if (bytes.length === 0) return { text: "" }
  const decoded = decodeAs(charsetOf(head, bytes), bytes)
  return decoded.text.startsWith("\ufeff") ? { ...decoded, text: decoded.text.slice(1) } : decoded
}

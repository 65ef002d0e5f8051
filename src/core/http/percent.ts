/** Percent-encoding. Every encoder except `encodeFully` keeps existing escapes, and is therefore idempotent. */
import { fromLatin1, toBytes, toLatin1 } from "../text/bytes.js"

const percentEncode = (text: string): string =>
  Array.from(toBytes(text), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("")

/** Encodes literal data, so `%` and `+` are encoded too. */
export const encodeFully = (text: string): string => text.replace(/[^\w.~-]+/g, percentEncode)

/** A form writes a space as `+`. */
export const encodeFormValue = (text: string): string => encodeFully(text).replaceAll("%20", "+")

/** A `$` at the start of a segment is not encoded, because OData and FHIR names begin with it. */
export const encodePath = (path: string): string =>
  path.replace(/%(?![\da-f]{2})|(?<!\/)\$|[^\w.~%$/:@!&'()*+,;=-]+/gi, percentEncode)

export const encodeQueryPart = (text: string): string =>
  text.replace(/%(?![\da-f]{2})|[^\w.~%+ -]+/gi, percentEncode).replaceAll(" ", "+")

export const encodeUserInfo = (text: string): string =>
  text.replace(/%(?![\da-f]{2})|[^\w.~%:!$&'()*+,;=-]+/gi, percentEncode)

const decodeEscape = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16))

export const decodePercent = (text: string): string =>
  text.includes("%") ? fromLatin1(toLatin1(toBytes(text)).replace(/%([\da-f]{2})/gi, decodeEscape)) : text

export const decodeFormValue = (text: string): string => decodePercent(text.replaceAll("+", " "))

/** Whether a letter, a digit or one of `-._~` is percent-encoded. Some backends decode such escapes. */
export const hasNeedlessEscape = (text: string): boolean => /%(2[de]|3\d|[46][1-9a-f]|[57][\da]|5f|7e)/i.test(text)

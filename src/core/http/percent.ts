/** Percent-encoding. Each function but `encodeFully` keeps what is already encoded, and so is idempotent. */
import { fromLatin1, toBytes, toLatin1 } from "../text/bytes.js"

const percent = (text: string): string =>
  Array.from(toBytes(text), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("")

/** For data: `%` and `+` are encoded like anything else. */
export const encodeFully = (text: string): string => text.replace(/[^\w.~-]+/g, percent)

/** A `$` that opens a segment stays, since OData and FHIR name things so. */
export const encodePath = (path: string): string =>
  path.replace(/%(?![\da-f]{2})|(?<!\/)\$|[^\w.~%$/:@!&'()*+,;=-]+/gi, percent)

export const encodeQueryPart = (text: string): string =>
  text.replace(/%(?![\da-f]{2})|[^\w.~%+ -]+/gi, percent).replaceAll(" ", "+")

export const encodeUserInfo = (text: string): string =>
  text.replace(/%(?![\da-f]{2})|[^\w.~%:!$&'()*+,;=-]+/gi, percent)

export const decodePercent = (text: string): string =>
  fromLatin1(
    toLatin1(toBytes(text)).replace(/%([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    ),
  )

/** Whether a letter, a digit or one of `-._~` is encoded. Some backends decode those. */
export const hasNeedlessEscape = (text: string): boolean => /%(2[de]|3\d|[46][1-9a-f]|[57][\da]|5f|7e)/i.test(text)

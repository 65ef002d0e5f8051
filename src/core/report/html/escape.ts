/** Hostile text as HTML. Every string of a report reaches the page through `shown`. */
import { printable } from "../../text/display.js"

const ENTITIES: Readonly<Record<string, string>> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  '"': "&#34;",
  "'": "&#39;",
}

/** The marks that reorder text are spelled out, since they can make a value look like another. */
const escaped = (text: string): string =>
  printable(text).replace(
    /[<>&"'\u202a-\u202e\u2066-\u2069]/g,
    (char) => ENTITIES[char] ?? `\\u${char.charCodeAt(0).toString(16)}`,
  )

/** Its size as UTF-8. */
export const bytesOf = (html: string): number => {
  let bytes = html.length
  for (let at = 0; at < html.length; at++) {
    const code = html.charCodeAt(at)
    const isSurrogate = code >= 0xd800 && code <= 0xdfff
    if (code >= 0x80) bytes += code < 0x800 || isSurrogate ? 1 : 2
  }
  return bytes
}

/** Text cannot forge this, since its `<` is escaped. */
const MARK = '<i class="clip">'

/** Says that something was left out. `words` must be the page's own. */
export const clipMark = (words: string): string => `${MARK}${words}</i>`

export const isClipped = (html: string): boolean => html.includes(MARK)

/** The content of an element: at most `bytes` once escaped, and then a mark if there was more. */
export const shown = (text: string, bytes: number): string => {
  let length = Math.min(text.length, bytes)
  for (;;) {
    const splitsPair = (text.codePointAt(length - 1) ?? 0) > 0xffff
    const html = escaped(text.slice(0, splitsPair ? length - 1 : length))
    const size = bytesOf(html)
    if (size <= bytes) return length === text.length ? html : html + clipMark("clipped")
    length = Math.floor((length * bytes) / size)
  }
}

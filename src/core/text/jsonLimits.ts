/** The limits that keep JSON from exhausting the memory or the stack. */
import { startsLikeJson } from "./quoting.js"

const MAX_BYTES = 128 * 1024 * 1024
const MAX_DEPTH = 2500
/** Each takes about 60 bytes of memory, however short its text is. */
const MAX_CONTAINERS = 10_000_000

const QUOTE = 0x22
const BACKSLASH = 0x5c
const OPEN_LIST = 0x5b
const CLOSE_LIST = 0x5d
const OPEN_OBJECT = 0x7b
const CLOSE_OBJECT = 0x7d

/** The offset after the string that opens at `start`. It is past the text's end if the string is not closed. */
export const endOfJsonString = (text: string, start: number): number => {
  let at = start + 1
  while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1
  return at + 1
}

export const jsonSizeProblem = (body: Uint8Array | string): string | undefined =>
  body.length > MAX_BYTES ? "a body over the limit of 128 MiB for JSON" : undefined

/** Names the limit that the text's lists and objects exceed, if they exceed one. */
export const jsonNestingProblem = (text: string): string | undefined => {
  if (text.length <= MAX_DEPTH || !startsLikeJson(text)) return undefined
  let [depth, containers] = [0, 0]
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) at = endOfJsonString(text, at) - 1
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--
    else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      containers++
      if (++depth > MAX_DEPTH) return "JSON nested deeper than the limit of 2,500 levels"
    }
  }
  return containers > MAX_CONTAINERS ? "JSON over the limit of 10 million lists and objects" : undefined
}

/** Replaces stretches of a text with the mask. JSON stays valid. */

import type { Span } from "../diagnostics/source.js"
import { isJson, startsLikeJson } from "../text/quoting.js"

export const MASK = "***"

/** The result is sorted, and has no span that is empty or overlaps another. */
export const mergeSpans = (spans: ReadonlyArray<Span>): Array<Span> => {
  const merged: Array<Span> = []
  for (const span of spans.filter(({ from, to }) => to > from).sort((a, b) => a.from - b.from)) {
    const last = merged.at(-1)
    if (last && span.from < last.to) merged.splice(-1, 1, { from: last.from, to: Math.max(last.to, span.to) })
    else merged.push(span)
  }
  return merged
}

/** `isHidden` has a 1 for each character to mask. An escape is masked whole, and any other scalar becomes a string. */
const maskJsonScalar = (token: string, isHidden: Uint8Array): string => {
  if (!isHidden.includes(1)) return token
  if (!token.startsWith('"')) return `"${MASK}"`
  let wasHidden = false
  const inside = token.slice(1, -1).replace(/\\u.{4}|\\.|./gs, (character, at: number) => {
    const mask = wasHidden ? "" : MASK
    wasHidden = isHidden.subarray(at + 1, at + 1 + character.length).includes(1)
    return wasHidden ? mask : character
  })
  return `"${inside}"`
}

const JSON_SCALAR = /"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+/g

const maskJson = (json: string, spans: ReadonlyArray<Span>): string => {
  const isHidden = new Uint8Array(json.length)
  for (const { from, to } of spans) isHidden.fill(1, from, to)
  return json.replace(JSON_SCALAR, (token, at: number) =>
    maskJsonScalar(token, isHidden.subarray(at, at + token.length)),
  )
}

export const maskSpans = (text: string, spans: ReadonlyArray<Span>): string => {
  if (spans.length === 0) return text
  if (startsLikeJson(text) && isJson(text)) return maskJson(text, spans)
  let masked = ""
  let done = 0
  for (const { from, to } of mergeSpans(spans)) {
    masked += text.slice(done, from) + MASK
    done = to
  }
  return masked + text.slice(done)
}

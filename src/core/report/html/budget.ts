/** Shares the size of the page among its parts. What is measured is the finished HTML, so escaping cannot overrun it. */
import { bytesOf, isClipped } from "./escape.js"

/** How much a part may show. */
export interface Room {
  /** Bytes for a name, a URL or a check. */
  readonly line: number
  /** Bytes for a body, a list of headers or a value. */
  readonly block: number
  /** How many of a list, such as checks or tags. */
  readonly items: number
  readonly hops: number
}

/** Every part gets this: its name and, if it failed, why. */
const LEAST: Room = { line: 120, block: 120, items: 0, hops: 0 }

const LARGER: ReadonlyArray<Room> = [
  { line: 120, block: 120, items: 1, hops: 0 },
  { line: 120, block: 120, items: 1, hops: 1 },
  { line: 160, block: 200, items: 2, hops: 1 },
  { line: 200, block: 400, items: 4, hops: 1 },
  { line: 240, block: 700, items: 6, hops: 2 },
  { line: 400, block: 1400, items: 12, hops: 3 },
  { line: 800, block: 3000, items: 30, hops: 6 },
  { line: 2000, block: 8000, items: 100, hops: 20 },
  { line: 8000, block: 32_000, items: 500, hops: 100 },
]

export interface Part {
  readonly isFailure: boolean
  readonly render: (room: Room) => string
}

/** When the names alone fill the page, it grows by this, so that failures can still be read. */
const LEAST_SPARE = 2_000_000

/** What failures may take before the other parts get any. */
const FAILURES_SHARE = 0.85

/** It tries small rooms first, so that huge input is never rendered whole. */
const fullest = (part: Part, least: string, bytes: number): string => {
  let best = least
  for (const room of LARGER) {
    if (!isClipped(best)) break
    const html = part.render(room)
    if (bytesOf(html) > bytes) break
    best = html
  }
  return best
}

/** The HTML of each part, in `bytes` altogether unless the least of them leaves too little to spare. */
export const fit = (parts: ReadonlyArray<Part>, bytes: number): ReadonlyMap<Part, string> => {
  const fitted = new Map(parts.map((part) => [part, part.render(LEAST)]))

  /** Each takes an even share of what those before it left. Returns how much was spent. */
  const enlarge = (group: ReadonlyArray<[Part, string]>, allowed: number): number => {
    let spent = 0
    for (const [index, [part, least]] of group.entries()) {
      const size = bytesOf(least)
      const html = fullest(part, least, size + (allowed - spent) / (group.length - index))
      fitted.set(part, html)
      spent += bytesOf(html) - size
    }
    return spent
  }

  const used = [...fitted.values()].reduce((sum, html) => sum + bytesOf(html), 0)
  const spare = Math.max(bytes - used, LEAST_SPARE)
  const clipped = [...fitted].filter(([, html]) => isClipped(html))
  const failures = clipped.filter(([part]) => part.isFailure)
  const others = clipped.filter(([part]) => !part.isFailure)
  const spent = enlarge(failures, others.length === 0 ? spare : spare * FAILURES_SHARE)
  enlarge(others, spare - spent)
  return fitted
}

/** Compares two responses for `ain diff`: the status, the Content-Type and the body. */

import { diff, diffJson } from "../expect/diff/diff.js"
import { without } from "../expect/diff/ignore.js"
import type { Difference } from "../expect/differences.js"
import { type DifferenceRow, type DifferenceTable, tabulateDifferences } from "../expect/explain.js"
import type { Masking } from "../expect/subjects/subject.js"
import type { JsonPaths } from "../expect/tools.js"
import { type Json, parseJsonUnderCheck } from "../expect/value.js"
import { decodeText } from "../http/charset.js"
import type { ResponseHead } from "../http/head.js"
import { joinedValue } from "../http/headers.js"
import { isJsonType, mediaTypeOf } from "../http/mediaType.js"
import { plural } from "../text/display.js"
import { startsLikeJson } from "../text/quoting.js"

export interface ComparedResponse {
  readonly head: ResponseHead
  readonly body: Uint8Array
  /** The messages of a stream, which are compared in place of its body. */
  readonly messages?: Json | undefined
}

export interface CompareOptions extends Masking {
  /** The JSONPaths to leave out of JSON bodies. */
  readonly ignore: ReadonlyArray<string>
  readonly jsonPaths: JsonPaths
}

export interface Comparison extends DifferenceTable {
  readonly differences: ReadonlyArray<DifferenceRow>
  /** The ignored paths that match nothing on either side. */
  readonly unmatched: ReadonlyArray<string>
}

const MAX_ROWS = 1000

const contentTypeOf = ({ headers }: ResponseHead): string => joinedValue(headers, "content-type") ?? "nothing"

const normalized = (contentType: string): string => contentType.toLowerCase().replace(/[\s"]/g, "")

const headRows = (old: ResponseHead, head: ResponseHead): Array<DifferenceRow> => {
  const [expected, actual] = [contentTypeOf(old), contentTypeOf(head)]
  return [
    ...(old.status === head.status ? [] : [{ path: "status", expected: `${old.status}`, actual: `${head.status}` }]),
    ...(normalized(expected) === normalized(actual) ? [] : [{ path: "Content-Type", expected, actual }]),
  ]
}

interface ReadBody {
  readonly json?: Json | undefined
  /** It is undefined for a body that is binary, or that does not fit its charset. */
  readonly text?: string | undefined
}

const readBody = ({ head, body, messages }: ComparedResponse): ReadBody => {
  if (messages !== undefined) return { json: messages }
  const { text, problem } = decodeText(head, body)
  if (problem !== undefined || text.includes("\0")) return {}
  const mayBeJson = isJsonType(mediaTypeOf(head.headers)) || startsLikeJson(text)
  return { text, json: mayBeJson ? parseJsonUnderCheck(text) : undefined }
}

const byteRows = (old: Uint8Array, bytes: Uint8Array): Array<DifferenceRow> => {
  let at = 0
  while (at < old.length && old[at] === bytes[at]) at++
  if (at === old.length && at === bytes.length) return []
  const describe = (side: Uint8Array): string =>
    `${side[at] === undefined ? "nothing" : `0x${Number(side[at]).toString(16).padStart(2, "0")}`}, of ${plural(side.length, "byte")}`
  return [{ path: `byte ${at + 1} of body`, expected: describe(old), actual: describe(bytes) }]
}

const tabulate = (all: Array<Difference>, start: string, masking: Masking): Omit<Comparison, "unmatched"> => ({
  differences: [],
  ...tabulateDifferences(all, start, () => false, masking, MAX_ROWS),
})

const compareJson = (old: Json, json: Json, options: CompareOptions): Comparison => {
  const { ignore, jsonPaths } = options
  const inOld = ignore.map((path) => jsonPaths.locate(old, path))
  const inNew = ignore.map((path) => jsonPaths.locate(json, path))
  const all = diffJson(without(json, inNew.flat()), without(old, inOld.flat()))
  const unmatched = ignore.filter((_, at) => inOld[at]?.length === 0 && inNew[at]?.length === 0)
  return { ...tabulate(all, "$", options), unmatched }
}

const compareBodies = (first: ComparedResponse, second: ComparedResponse, options: CompareOptions): Comparison => {
  const { ignore } = options
  if (ignore.includes("$")) return { differences: [], unmatched: [] }
  const [old, body] = [readBody(first), readBody(second)]
  if (old.json !== undefined && body.json !== undefined) return compareJson(old.json, body.json, options)
  if (old.text !== undefined && body.text !== undefined)
    return { ...tabulate(diff(body.text, old.text), "body", options), unmatched: ignore }
  return { differences: byteRows(first.body, second.body), unmatched: ignore }
}

/** The first response gives each row's `expected`. Throws for JSON that is over a limit. */
export const compareResponses = (
  first: ComparedResponse,
  second: ComparedResponse,
  options: CompareOptions,
): Comparison => {
  const bodies = compareBodies(first, second, options)
  return { ...bodies, differences: [...headRows(first.head, second.head), ...bodies.differences] }
}

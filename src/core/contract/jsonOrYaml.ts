/** Parses JSON and YAML documents of unknown shape. */

import { isSafeNumber, parse, stringify } from "lossless-json"
import { type Alias, isAlias, isCollection, isNode, isPair, parseDocument, visit } from "yaml"
import { jsonFaultOf } from "../diagnostics/errors.js"
import { isNumber, JSON_NUMBER, type Json, numberOf, parseJson } from "../expect/value.js"
import { decodeFile, splitLines } from "../text/file.js"
import { jsonNestingProblem } from "../text/jsonLimits.js"

/** The reason why a source cannot be read. Importers throw this error, and `importSource` returns it as a value. */
export class UnreadableSourceError extends Error {}

export type Data = Readonly<Record<string, unknown>>

export const isData = (value: unknown): value is Data =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !isNumber(value)

export const asData = (value: unknown): Data => (isData(value) ? value : {})

export const asList = (value: unknown): ReadonlyArray<unknown> => (Array.isArray(value) ? value : [])

export const toJson = (value: unknown, indent?: number): string => stringify(value, null, indent) ?? "null"

export const asJson = (value: unknown): Json => parseJson(toJson(value)) ?? null

export const asString = (value: unknown): string => {
  if (value === undefined || value === null) return ""
  return typeof value === "object" ? toJson(value) : String(value)
}

export const positionIn = (text: string, offset: number): string => {
  const lines = splitLines(text.slice(0, offset))
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`
}

type ParseNumber = (digits: string) => unknown

/** An integer too long for a double keeps its digits. */
const numberOrBigInt: ParseNumber = (digits) =>
  /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits)

/** Any number that a double would round keeps its digits. */
export const exactNumber: ParseNumber = (digits) =>
  JSON_NUMBER.test(digits) && !isSafeNumber(digits) ? numberOf(digits) : Number(digits)

const LONG_NUMBER = /\d[\d.]{15}|\d[eE][+-]?\d{3}\s*[,\]}\n]/

const parseJsonDocument = (text: string, parseNumber: ParseNumber): unknown => {
  const tooDeep = jsonNestingProblem(text)
  if (tooDeep) throw new UnreadableSourceError(`it is ${tooDeep}`)
  try {
    // The built-in parser is much faster, but rounds long numbers and does not always say where it stopped.
    if (!LONG_NUMBER.test(text)) return JSON.parse(text)
  } catch {}
  try {
    return parse(text, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue })
  } catch (cause) {
    const syntaxError = jsonFaultOf(cause)
    throw syntaxError
      ? new UnreadableSourceError(`broken JSON at ${positionIn(text, syntaxError.offset)}: ${syntaxError.problem}`)
      : cause
  }
}

/** Aliases may add this many nodes to a document. */
const ALIAS_BUDGET = 2_000_000

/** The library's own limit counts uses of an alias, so it rejects harmless files that use one anchor often. */
const rejectAliasBomb = (root: unknown, text: string): void => {
  const sizes = new Map<string, number>()
  let added = 0
  const sizeOfAlias = ({ source, range }: Alias): number => {
    const where = (): string => positionIn(text, range?.[0] ?? 0)
    const size = sizes.get(source)
    if (size === undefined) throw new UnreadableSourceError(`the YAML alias at ${where()} names no finished anchor`)
    added += size
    if (added > ALIAS_BUDGET) throw new UnreadableSourceError(`the YAML aliases expand too far at ${where()}`)
    return size
  }
  const sizeOf = (node: unknown): number => {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value)
    if (!isNode(node)) return 0
    if (isAlias(node)) return sizeOfAlias(node)
    if (node.anchor) sizes.delete(node.anchor)
    const [start = 0, end = 0] = node.range ?? []
    const size = isCollection(node)
      ? node.items.reduce<number>((sum, item) => sum + sizeOf(item), 1)
      : 1 + (end - start) / 32
    if (node.anchor) sizes.set(node.anchor, size)
    return size
  }
  sizeOf(root)
}

const parseYamlDocument = (text: string, parseNumber: ParseNumber): unknown => {
  const options = { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const
  const clean = text.replace(/\r\n?/g, "\n")
  const document = parseDocument(clean, options)
  const [error] = document.errors
  if (error) throw new UnreadableSourceError(`broken YAML at ${positionIn(clean, error.pos[0])}: ${error.message}`)
  rejectAliasBomb(document.contents, clean)
  if (LONG_NUMBER.test(clean))
    visit(document, {
      Scalar: (role, scalar) => {
        const { value, source = "" } = scalar
        if (typeof value === "number" && JSON_NUMBER.test(source))
          scalar.value = role === "key" ? numberOrBigInt(source) : parseNumber(source)
      },
    })
  return document.toJS({ maxAliasCount: -1 })
}

export const SOURCE_LIMIT = 128 * 1024 * 1024

export const textOfSource = (content: Uint8Array | string): string => {
  if (content.length > SOURCE_LIMIT) throw new UnreadableSourceError("it is larger than 128 MiB")
  const { text, brokenLine } = decodeFile(content)
  if (brokenLine !== undefined) throw new UnreadableSourceError(`line ${brokenLine} is not valid UTF-16`)
  return text
}

export const looksLikeJson = (text: string): boolean => /^\s*(\[|\{\s*("|\}|$))/.test(text)

export const parseSource = (text: string, parseNumber: ParseNumber): unknown => {
  const rawByte = text.search(/\p{Cs}/u)
  if (rawByte >= 0) throw new UnreadableSourceError(`it is not UTF-8 at ${positionIn(text, rawByte)}`)
  return (looksLikeJson(text) ? parseJsonDocument : parseYamlDocument)(text, parseNumber)
}

export const parseJsonOrYaml = (text: string): Data => asData(parseSource(text, numberOrBigInt))

/** Finds the line of a key path in JSON or YAML text. Only an error needs a line, so the work is done on demand. */

import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml"
import { once } from "../text/once.js"
import { looksLikeJson } from "./jsonOrYaml.js"

export type KeyPath = ReadonlyArray<string>

const NESTING: Readonly<Record<string, number>> = { "{": 1, "[": 1, "}": -1, "]": -1 }

const JSON_TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},]|[^\s"[\]{},:]+/g

/** Yields each member of the object or list that opens at `from`, with the offsets of the member and of its value. */
function* membersAt(text: string, from: number): Generator<readonly [key: string, start: number, value: number]> {
  const tokens = text.slice(from).matchAll(JSON_TOKENS)
  const opening = tokens.next().value?.[0]
  let [depth, count, before] = [Number(opening === "[" || opening === "{"), 0, ","]
  for (const { 0: token, index } of tokens) {
    if (depth === 0) return
    const start = from + index
    if (depth === 1 && before === "," && /^[^\]}]/.test(token))
      yield opening === "[" ? [String(count++), start, start] : [JSON.parse(token), start, start + token.length]
    depth += NESTING[token] ?? 0
    before = token
  }
}

/** Returns the offset of the member at `keys`, or else of its nearest ancestor. */
const offsetInJson = (text: string, keys: KeyPath): number => {
  let [offset, from] = [0, 0]
  for (const key of keys) {
    const member = [...membersAt(text, from)].findLast(([name]) => name === key)
    if (member === undefined) break
    ;[, offset, from] = member
  }
  return offset
}

const yamlFinder = (text: string): ((keys: KeyPath) => number) => {
  const document = parseDocument(text, { uniqueKeys: false, logLevel: "silent" })
  const member = (node: unknown, key: string): readonly [unknown, unknown] => {
    if (isSeq(node)) return [node.items[Number(key)], node.items[Number(key)]]
    const pair = isMap(node)
      ? node.items.findLast((entry) => isScalar(entry.key) && String(entry.key.value) === key)
      : undefined
    return [pair?.key, pair?.value]
  }
  return (keys) => {
    let [node, offset]: [unknown, number] = [document.contents, 0]
    for (const key of keys) {
      const [start, value] = member(isAlias(node) ? node.resolve(document) : node, key)
      if (!isNode(start)) break
      ;[node, offset] = [value, start.range?.[0] ?? offset]
    }
    return offset
  }
}

export const lineFinder = (source: string): ((keys: KeyPath) => number) => {
  const text = once(() => source.replace(/\r\n?/g, "\n"))
  const inYaml = once(() => yamlFinder(text()))
  const cache = new Map<string, number>()
  return (keys) => {
    const name = JSON.stringify(keys)
    const offset = (): number => (looksLikeJson(source) ? offsetInJson(text(), keys) : inYaml()(keys))
    const line = cache.get(name) ?? text().slice(0, offset()).split("\n").length
    cache.set(name, line)
    return line
  }
}

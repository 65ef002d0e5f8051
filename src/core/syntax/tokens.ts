/** The symbols `#`, `${` and `$(`, and their escapes. */
import type { Piece } from "./pieces.js"

export interface Cut {
  readonly code: string
  /** From the `#` on. */
  readonly comment?: string
  /** The comment follows an escaped backtick, so the writer knew that it is one. */
  readonly deliberate?: boolean
}

export const cutComment = (text: string): Cut => {
  for (let at = text.indexOf("#"); at >= 0; at = text.indexOf("#", at + 1)) {
    if (text[at - 1] !== "`") return { code: text.slice(0, at), comment: text.slice(at) }
    if (text[at - 2] === "\\") return { code: `${text.slice(0, at - 2)}\``, comment: text.slice(at), deliberate: true }
  }
  return { code: text }
}

/** Which symbols count in each kind of text. Comments are already cut, so any `#` is an escaped one. */
const SYMBOLS = {
  template: /(\\`|`)?(#|\$[{(])/g,
  variable: /(\\`|`)?(#|\$\()/g,
  output: /(`)(#)/g,
}

export type TextKind = keyof typeof SYMBOLS

/** A `${…}`, with its escapes resolved. */
export interface Reference {
  readonly kind: "reference"
  readonly expression: string
  readonly column: number
  readonly closed: boolean
}

const readReference = (code: string, start: number): readonly [Reference, number] => {
  let end = code.indexOf("}", start)
  while (end >= 0 && code[end - 1] === "`" && code[end - 2] !== "\\") end = code.indexOf("}", end + 1)
  const closed = end >= 0
  const inside = code.slice(start + 2, closed ? end : undefined)
  const expression = closed ? inside.replace(/`([}#])|\\(`)$/g, "$1$2") : inside
  return [{ kind: "reference", expression, column: start + 1, closed }, closed ? end + 1 : code.length]
}

/** Splits text that has no comment into plain pieces, escaped symbols, openings of executables and references. */
export const scan = (code: string, textKind: TextKind): Array<Piece | Reference> => {
  const kind = textKind === "template" ? "template" : "value"
  const pattern = SYMBOLS[textKind]
  const tokens: Array<Piece | Reference> = []
  let done = 0
  for (;;) {
    pattern.lastIndex = done
    const match = pattern.exec(code)
    const plain = code.slice(done, match?.index)
    if (plain !== "") tokens.push({ kind, text: plain })
    if (match === null) return tokens
    const [whole, prefix, symbol = ""] = match
    const variable = symbol.endsWith("{")
    done = match.index + whole.length
    if (prefix === "`") {
      tokens.push({ kind, text: symbol, written: variable ? symbol : whole })
      continue
    }
    if (prefix !== undefined) tokens.push({ kind, text: "`", written: variable ? "`" : prefix })
    if (variable) {
      const [reference, end] = readReference(code, done - 2)
      tokens.push(reference)
      done = end
    } else tokens.push({ kind, text: symbol, opens: true })
  }
}

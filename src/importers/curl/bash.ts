/** Splits a command as bash would, without running any of it. */

import { positionIn, UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { fromLatin1, toBytes, toLatin1 } from "../../core/text/bytes.js"
import type { Loss } from "../model.js"
import { compact, isPlainDefault, type Text } from "../text.js"

export interface ShellCommand {
  readonly words: ReadonlyArray<Text>
  /** The content of a here-document. */
  readonly stdin?: Text | undefined
  readonly losses: ReadonlyArray<Loss>
}

export const afterCommand = (rest: string): Array<Loss> =>
  rest.replace(/^\s*#.*/gm, "").replace(/[;\s]/g, "") === ""
    ? []
    : [{ kind: "shell construct", text: `what follows the command:\n${rest.trim()}` }]

const C_ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", e: "\x1b", E: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
)

/** Decodes the inside of `$'…'`. It is decoded as bytes, since `\xc3\xa9` is one character. */
const decodeAnsiC = (inside: string): string =>
  fromLatin1(
    toLatin1(toBytes(inside)).replace(/\\(x[\da-f]{1,2}|u[\da-f]{1,8}|[0-7]{1,3}|.)/gis, (whole, code: string) => {
      if (/^x./.test(code)) return String.fromCharCode(Number.parseInt(code.slice(1), 16))
      if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8) & 0xff)
      if (/^u./i.test(code)) {
        const end = code[0] === "u" ? 5 : 9
        const point = Math.min(Number.parseInt(code.slice(1, end), 16), 0x10ffff)
        return toLatin1(toBytes(String.fromCodePoint(point))) + code.slice(end)
      }
      return C_ESCAPES.get(code) ?? (/^['"\\?]$/.test(code) ? code : whole)
    }),
  )

class Reader {
  readonly losses: Array<Loss> = []

  constructor(
    readonly text: string,
    public at: number,
  ) {}

  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at
    const match = pattern.exec(this.text) ?? undefined
    if (match) this.at = pattern.lastIndex
    return match
  }

  unclosed(start: number): never {
    throw new UnreadableSourceError(`the quote at ${positionIn(this.text, start)} is never closed`)
  }

  /** Moves past the closing quote, and returns the text before it. */
  until(quote: string, escapes: boolean, start: number): string {
    const from = this.at
    for (; this.text[this.at] !== quote; this.at += escapes && this.text[this.at] === "\\" ? 2 : 1) {
      if (this.at >= this.text.length) this.unclosed(start)
    }
    return this.text.slice(from, this.at++)
  }

  /** Reads a variable. Any other substitution is returned as text, and is not run. */
  expansion(): Text[number] | undefined {
    const [, bare, braced, fallback] = this.take(/\$(?:([a-z_]\w*)|\{([a-z_]\w*)(?::?-([^}]*))?\})/iy) ?? []
    const variable = bare ?? braced
    if (variable !== undefined) {
      if (fallback === undefined || isPlainDefault(fallback)) return { variable, fallback }
      this.losses.push({ kind: "shell construct", text: `the default of ${variable}: ${fallback}` })
      return { variable }
    }
    const substitution = this.take(/\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`|\$\{[^}]*\}/y)?.[0]
    if (substitution)
      this.losses.push({ kind: "shell construct", text: `${substitution} is kept as text, and is not run` })
    return substitution
  }

  /** Reads the inside of double quotes, or a whole here-document if `start` is absent. */
  expandableText(start?: number): Text {
    const parts: Array<Text[number]> = []
    const [plain, escaped] = start === undefined ? [/[^$`\\]+/y, /\\([$`\\\n])/y] : [/[^"$`\\]+/y, /\\([$`"\\\n])/y]
    while (start === undefined ? this.at < this.text.length : !this.take(/"/y)) {
      if (start !== undefined && this.at >= this.text.length) this.unclosed(start)
      parts.push(
        this.take(plain)?.[0] ??
          this.take(escaped)?.[1]?.replace("\n", "") ??
          this.expansion() ??
          this.text.charAt(this.at++),
      )
    }
    return parts
  }

  /** Reads one quoted or unquoted stretch of a word. */
  wordPart(isFirst: boolean): Text | undefined {
    const start = this.at
    // Documentation leaves `a=1&b=2` and `<id>` unquoted, and means them as text.
    const plain = this.take(/[^\s'"$`\\|;&<>]+|<[\w-]+>/y) ?? (isFirst ? undefined : this.take(/&(?=\w)/y))
    if (plain) return [plain[0]]
    if (this.take(/'/y)) return [this.until("'", false, start)]
    if (this.take(/\$'/y)) return [decodeAnsiC(this.until("'", true, start))]
    if (this.take(/\$?"/y)) return this.expandableText(start)
    if (this.take(/\\\n/y)) return []
    const part = this.take(/\\(.)/y)?.[1] ?? this.expansion() ?? this.take(/[$`]/y)?.[0]
    return part === undefined ? undefined : [part]
  }

  word(): Text | undefined {
    const first = this.at
    const parts: Array<Text> = this.take(/~(?=\/)/y) ? [[{ variable: "HOME" }]] : []
    for (let part = this.wordPart(this.at === first); part; part = this.wordPart(false)) parts.push(part)
    return this.at > first ? compact(parts.flat()) : undefined
  }

  hereDocument([, dash, quote, name]: RegExpExecArray): Text {
    const lines = this.text.slice(this.at + 1).split("\n")
    const end = lines.findIndex((line) => line.trim() === name)
    if (end < 0)
      throw new UnreadableSourceError(
        `the here-document after ${positionIn(this.text, this.at)} has no closing ${name}`,
      )
    const body = lines.slice(0, end).map((line) => `${dash ? line.replace(/^\t+/, "") : line}\n`)
    this.at += lines.slice(0, end + 1).join("\n").length + 1
    if (quote) return [body.join("")]
    const inner = new Reader(body.join(""), 0)
    const text = compact(inner.expandableText())
    this.losses.push(...inner.losses)
    return text
  }
}

export const splitBash = (source: string, start: number): ShellCommand => {
  // CRLF at the end of a continued line shows that the file, not the command, has those line ends.
  const hasCrlf = /\\[ \t]*\r\n|\r\n$/.test(source)
  const text = hasCrlf ? source.replaceAll("\r\n", "\n") : source
  const reader = new Reader(text, hasCrlf ? source.slice(0, start).replaceAll("\r\n", "\n").length : start)
  const words: Array<Text> = []
  let here: RegExpExecArray | undefined
  for (;;) {
    // Pasted commands often have spaces after a backslash, or a `> ` prompt on continued lines.
    reader.take(/(?:[^\S\n]|\\[ \t]*(?:\n(?:> )?|$))*(?:#.*)?/y)
    const opening = reader.take(/<<(-?)[ \t]*(['"]?)(\w+)\2/y)
    here ??= opening
    if (opening) continue
    const word = /^\d>/.test(text.slice(reader.at, reader.at + 2)) ? undefined : reader.word()
    if (word === undefined) break
    words.push(word)
  }
  const piped = here ? (reader.take(/.*/y)?.[0] ?? "") : ""
  const stdin = here && reader.hereDocument(here)
  return { words, stdin, losses: [...reader.losses, ...afterCommand(piped + text.slice(reader.at))] }
}

/** What every importer produces, and the one writer prints. Its text is plain: the writer escapes it. */

import { isToken } from "../http/headers.js"
import type { FilterName } from "../syntax/expression.js"

export interface Reference {
  /** A name, or a generator with its arguments. */
  readonly variable: string
  /** Holds none of the characters that mean something inside `${…}`: see `isPlainDefault`. */
  readonly fallback?: string | undefined
  readonly filter?: FilterName | undefined
  /** Generators with the same number stand for one value, which a script drew once. */
  readonly draw?: number
}

export type Text = ReadonlyArray<string | Reference>

/** A query parameter, a header or a form field. */
export interface Item {
  readonly name: Text
  /** Absent for a bare query key, and for a header line that curl takes as written. */
  readonly value?: Text | undefined
  readonly disabled?: boolean | undefined
}

export interface Field extends Item {
  /** The Content-Type of a multipart field that is no file. */
  readonly type?: string | undefined
  /** The value is the path of a file to upload. */
  readonly upload?: { readonly type?: string | undefined; readonly filename?: string | undefined } | undefined
}

export type DraftBody =
  | { readonly kind: "text"; readonly text: Text }
  | { readonly kind: "file"; readonly path: Text }
  | { readonly kind: "form"; readonly multipart: boolean; readonly fields: ReadonlyArray<Field> }

/** Something in the source that has no equivalent. It is counted once, however many templates show it. */
export interface Loss {
  /** A singular noun for the summary. */
  readonly kind: string
  readonly text: string
  /** How many of its kind it stands for, if not one. */
  readonly count?: number
}

/** A file that a line names, such as a schema. It is written once, beside the first template that has the line. */
export interface Attachment {
  /** The end of its name, as in `schema.json`. */
  readonly ending: string
  readonly content: string
}

export type RuleText = ReadonlyArray<Text[number] | Attachment>

/** A line of `[Assert]` or `[Capture]`. */
export interface Rule {
  readonly text: RuleText
  /** The name of the test that it comes from. */
  readonly note?: string | undefined
}

export interface Capturing extends Rule {
  /** The variable that it sets. */
  readonly name: string
}

/** A line of `[Vars]`, `[Auth]` or `[Config]`, or a flow's `set`. */
export interface Assignment {
  readonly name: string
  readonly value: Text
  /** In a flow, it leaves a variable that has a value as it is. */
  readonly isDefault?: boolean
}

/** One template. The host, the query and the fields of a URL-encoded form are URL text, where `%` and `+` encode. */
export interface Draft {
  /** The folders and then the name, as the source calls them. */
  readonly path: ReadonlyArray<string>
  readonly notes?: ReadonlyArray<string>
  readonly losses?: ReadonlyArray<Loss>
  readonly method?: string | undefined
  readonly host?: Text | undefined
  readonly query?: ReadonlyArray<Item>
  readonly queryDelimiter?: string | undefined
  readonly headers?: ReadonlyArray<Item>
  readonly body?: DraftBody | undefined
  readonly backend?: string | undefined
  /** The words of each line. */
  readonly options?: ReadonlyArray<ReadonlyArray<Text>>
  readonly literal?: boolean
  readonly config?: ReadonlyArray<Assignment>
  readonly includes?: ReadonlyArray<Draft>
  /** A variable that may name another template of its folder, to be included in its place. */
  readonly replacedBy?: string | undefined
  readonly vars?: ReadonlyArray<Assignment>
  readonly auth?: ReadonlyArray<Assignment> | undefined
  readonly checks?: ReadonlyArray<Rule>
  readonly captures?: ReadonlyArray<Capturing>
  /** It is a call, and no part for others to include. */
  readonly isRequest?: boolean
}

export type FlowLine =
  | { readonly kind: "step"; readonly draft: Draft; readonly name?: string; readonly checks?: ReadonlyArray<Rule> }
  | ({ readonly kind: "set" } & Assignment)
  | { readonly kind: "use"; readonly flow: FlowDraft }
  | { readonly kind: "warn"; readonly text: string }

/** One flow. A failed step does not stop it. */
export interface FlowDraft {
  readonly path: ReadonlyArray<string>
  /** A flow with none is a helper. */
  readonly name?: string
  readonly lines: ReadonlyArray<FlowLine>
}

/** A file of an import. Its path is relative, with `/` between folders. */
export interface ImportedFile {
  readonly path: string
  /** A byte that is not UTF-8 is held as the lone surrogate U+DC00 plus the byte. */
  readonly content: string
  /** To be readable by its owner alone. */
  readonly secret?: boolean
}

/** How many checks the source's scripts hold, and how many of them the templates make. */
export interface CheckCount {
  readonly translated: number
  readonly total: number
}

export interface Model {
  readonly format: "curl" | "Postman" | "OpenAPI" | "Insomnia" | "HAR" | "an HTTP file"
  readonly title: string
  /** What the `Ainfile` includes. A lone template has none. */
  readonly base?: Draft
  /** File names are given out in this order, after the base's. */
  readonly drafts: ReadonlyArray<Draft>
  readonly flows?: ReadonlyArray<FlowDraft>
  /** Written as they are. */
  readonly files?: ReadonlyArray<ImportedFile>
  /** For `.env`. An empty value is one for the user to fill in, unless the import sets it or has a default. */
  readonly variables: ReadonlyMap<string, string>
  /** For each `.env.NAME`. */
  readonly profiles?: ReadonlyMap<string, ReadonlyMap<string, string>>
  readonly checks?: CheckCount | undefined
}

export const isReference = (part: Text[number]): part is Reference => typeof part !== "string"

export const isPlainDefault = (text: string): boolean =>
  /^[\p{L}\p{N} _.,:/@=~*-]*$/u.test(text) && text.trim() === text

/** Joins neighbouring strings and drops empty ones. */
export const compact = (text: Text): Text => {
  const parts: Array<Text[number]> = []
  for (const part of text) {
    const last = parts.at(-1)
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part
    else if (part !== "") parts.push(part)
  }
  return parts
}

/** The text, if it has no variables. */
export const plainOf = (text: Text): string | undefined => (text.some(isReference) ? undefined : text.join(""))

/** The text with one NUL for each variable, to search. `cut` takes its offsets. */
export const outline = (text: Text): string => text.map((part) => (isReference(part) ? "\0" : part)).join("")

export const cut = (text: Text, from: number, to = Number.POSITIVE_INFINITY): Text => {
  let end = 0
  return compact(
    text.map((part) => {
      const start = end
      end += isReference(part) ? 1 : part.length
      if (isReference(part)) return start >= from && start < to ? part : ""
      return part.slice(Math.max(0, from - start), Math.max(0, to - start))
    }),
  )
}

export const splitOnce = (text: Text, separator: string): readonly [Text, Text | undefined] => {
  const at = outline(text).indexOf(separator)
  return at < 0 ? [text, undefined] : [cut(text, 0, at), cut(text, at + separator.length)]
}

export const splitAll = (text: Text, separator: string | RegExp): Array<Text> => {
  const groups: Array<Array<Text[number]>> = [[]]
  for (const part of compact(text)) {
    for (const [index, piece] of (isReference(part) ? [part] : part.split(separator)).entries()) {
      if (index > 0) groups.push([])
      groups.at(-1)?.push(piece)
    }
  }
  return groups.map(compact)
}

export const joinAll = (texts: ReadonlyArray<Text>, separator: string): Text =>
  compact(texts.flatMap((text, index) => (index > 0 ? [separator, ...text] : text)))

export const mapStrings = (text: Text, change: (text: string) => string): Text =>
  compact(text).map((part) => (isReference(part) ? part : change(part)))

/** Data as URL text. Only what would be misread is encoded, so that the rest stays readable. */
export const asUrlText = (text: Text): Text => mapStrings(text, (part) => part.replace(/[%+]/g, encodeURIComponent))

export const pairOf = (text: Text): Item => {
  const [name, value] = splitOnce(text, "=")
  return { name, value }
}

export const header = (name: string, ...value: Text): Item => ({ name: [name], value })

export const isCalled = (item: Item, name: string): boolean =>
  !item.disabled && plainOf(item.name)?.toLowerCase().replace(/;$/, "") === name.toLowerCase()

/** The headers, with `fallback` added unless they have one of its name. */
export const withDefault = (headers: ReadonlyArray<Item>, fallback: Item): Array<Item> =>
  headers.some((one) => isCalled(one, outline(fallback.name))) ? [...headers] : [...headers, fallback]

/** Turns off each header whose name could be taken for something else, such as a file to read. */
export const usableHeaders = (headers: ReadonlyArray<Item>, losses: Array<Loss>): Array<Item> =>
  headers.map((item) => {
    if (item.disabled || isToken(outline(item.name).replaceAll("\0", "x"))) return item
    losses.push({ kind: "invalid header", text: "a header whose name HTTP forbids. It is a comment below" })
    return { ...item, disabled: true }
  })

/** Each line is options with no variable, or nothing. */
export const optionLines = (lines: ReadonlyArray<string | false>): Array<Array<Text>> =>
  lines.flatMap((line) => (line ? [line.split(" ").map((word) => [word])] : []))

/** Other clients decode a body that they asked to have compressed. */
export const decodingOption = (headers: ReadonlyArray<Item>): string | false =>
  headers.some((one) => isCalled(one, "accept-encoding")) && "--compressed"

/** Replaces the further copies of a secret in `.env`, which stand under other names or under none. */

import { decodeFormValue, decodePercent, encodeFormValue, encodeFully } from "../../core/http/percent.js"
import { escapeJson } from "../../core/text/quoting.js"
import { isSecretName } from "../../core/values/secretName.js"
import { isDistinctive } from "../../core/values/secrets.js"
import type { BodyModel, ImportedAssignment, ImportedPair, Rule, TemplateModel } from "../model.js"
import type { VariableTable } from "../names.js"
import { asSecretName } from "../secrets.js"
import { compact, isReference, searchableText, type Text, type TextReference } from "../text.js"

/** One way to write a secret. */
interface Spelling {
  readonly text: string
  readonly name: string
  readonly value: string
  /** The filter that turns the value into the text. */
  readonly filter?: "json" | "url" | undefined
}

/** In URL-encoded text ain encodes a variable's value itself. In a check, only a quoted string may hold a variable. */
type Syntax = "plain" | "urlEncoded" | "check"

/** A shorter secret could be part of an unrelated word. */
const UNMISTAKABLE_LENGTH = 16

const spellingsOf = ([value, name]: readonly [string, string]): Array<Spelling> => {
  // A password such as `password` cannot be told from the name of a field.
  if (!isDistinctive(value) || (value.length < UNMISTAKABLE_LENGTH && /^[a-z_-]+$/i.test(value) && isSecretName(value)))
    return []
  const others = [escapeJson(value).replaceAll("/", "\\/"), encodeFormValue(value), decodePercent(value)]
  const all: Array<Spelling> = [
    { name, value, text: value },
    { name, value, text: escapeJson(value), filter: "json" },
    { name, value, text: encodeFully(value), filter: "url" },
    ...others.map((text) => ({ name, value: text, text })),
  ]
  return all.filter((spelling) => all.find(({ text }) => text === spelling.text) === spelling)
}

const indexOfCopy = (text: string, copy: string): number => {
  for (let at = text.indexOf(copy); at >= 0; at = text.indexOf(copy, at + 1)) {
    const neighbours = text.charAt(at - 1) + text.charAt(at + copy.length)
    if (copy.length >= UNMISTAKABLE_LENGTH || !/[\p{L}\p{N}]/u.test(neighbours)) return at
  }
  return -1
}

const isBinary = (text: Text): boolean => text.some((part) => !isReference(part) && part.includes("\0"))

const endsInsideString = (text: string): boolean => text.replace(/\\./g, "").split('"').length % 2 === 0

export class SecretCopies {
  private readonly spellings: ReadonlyArray<Spelling>

  /** `secrets` maps each value to the name of its variable. */
  constructor(
    secrets: ReadonlyMap<string, string>,
    private readonly table: VariableTable,
  ) {
    // One secret may contain another.
    this.spellings = [...secrets].flatMap(spellingsOf).sort((a, b) => b.text.length - a.text.length)
  }

  private referenceTo({ text, name, value, filter }: Spelling, syntax: Syntax): TextReference {
    const stored = (content: string): TextReference => this.table.storedOnce(asSecretName(name), content)
    if (syntax === "urlEncoded") return stored(decodeFormValue(text))
    return { ...stored(value), filter }
  }

  /** `before` is the text of the line so far. */
  private inString(text: string, syntax: Syntax, before: string): Text {
    for (const spelling of this.spellings) {
      const at = indexOfCopy(text, spelling.text)
      if (at < 0 || (syntax === "check" && !endsInsideString(before + text.slice(0, at)))) continue
      const end = at + spelling.text.length
      return [
        ...this.inString(text.slice(0, at), syntax, before),
        this.referenceTo(spelling, syntax),
        ...this.inString(text.slice(end), syntax, before + text.slice(0, end)),
      ]
    }
    return [text]
  }

  inText(text: Text, syntax: Syntax = "plain"): Text {
    return compact(compact(text).flatMap((part) => (isReference(part) ? part : this.inString(part, syntax, ""))))
  }

  inAssignment<A extends ImportedAssignment>(line: A): A {
    return { ...line, value: this.inText(line.value) }
  }

  private inPairs<A extends ImportedPair>(pairs: ReadonlyArray<A>, syntax: Syntax): Array<A> {
    // A pair with no value may be a bare token.
    return pairs.map((pair) =>
      pair.value
        ? { ...pair, value: this.inText(pair.value, syntax) }
        : { ...pair, name: this.inText(pair.name, syntax) },
    )
  }

  private inRule<A extends Rule>(rule: A): A {
    const textBefore = (index: number): string =>
      rule.text
        .slice(0, index)
        .filter((part) => typeof part === "string")
        .join("")
    const text = rule.text.flatMap((part, index): Rule["text"] =>
      typeof part === "string" ? this.inString(part, "check", textBefore(index)) : [part],
    )
    return { ...rule, text, note: rule.note && this.inName(rule.note) }
  }

  private inBody(body: BodyModel): BodyModel {
    if (body.kind === "form")
      return { ...body, fields: this.inPairs(body.fields, body.multipart ? "plain" : "urlEncoded") }
    return body.kind === "text" && !isBinary(body.text) ? { ...body, text: this.inText(body.text) } : body
  }

  /** Masks the copies in text that is never sent, such as a request's name. */
  inName(name: string): string {
    const copies = this.spellings.filter(({ text }) => indexOfCopy(name, text) >= 0)
    return copies.reduce((masked, { text }) => masked.replaceAll(text, "***"), name)
  }

  /** A binary body goes to a file, which cannot hold a variable. */
  remainIn({ body }: TemplateModel): boolean {
    if (body?.kind !== "text" || !isBinary(body.text)) return false
    return this.inName(searchableText(body.text)) !== searchableText(body.text)
  }

  inTemplate<A extends TemplateModel>(template: A): A {
    const { path, host, query, headers, body, vars, auth, checks, captures } = template
    return {
      ...template,
      path: path.map((name) => this.inName(name)),
      host: host && this.inText(host),
      query: query && this.inPairs(query, "urlEncoded"),
      headers: headers && this.inPairs(headers, "plain"),
      body: body && this.inBody(body),
      vars: vars?.map((line) => this.inAssignment(line)),
      auth: auth?.map((line) => this.inAssignment(line)),
      checks: checks?.map((rule) => this.inRule(rule)),
      captures: captures?.map((rule) => this.inRule(rule)),
    }
  }
}

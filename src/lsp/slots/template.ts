/** The slots of a template's line, by its section. */

import { METHODS } from "../../core/contract/openApi.js"
import type { Source } from "../../core/diagnostics/source.js"
import { BACKEND_NAMES } from "../../core/http/request.js"
import { AUTH_KEYS, AUTH_TYPES, type AuthKey, GRANTS, keysTakenBy } from "../../core/sections/auth.js"
import { CONFIG_KEYS, type ConfigKey } from "../../core/sections/config.js"
import { sectionOf } from "../../core/sections/sections.js"
import { isNewer, SECTION_NAMES, type SectionName } from "../../core/syntax/headings.js"
import { headingIn } from "../../core/syntax/line.js"
import { parseLines } from "../../core/syntax/written.js"
import { AUTH_HELP, AUTH_TYPE_HELP, BACKEND_HELP, CONFIG_HELP, GRANT_HELP, SECTION_HELP } from "../help.js"
import { captureSlot, checkSlot } from "./checks.js"
import { assignedName, type Cursor, restFrom, runAt, type Slot, type Want, wordsOf } from "./slot.js"

const across = (name: SectionName): string => {
  const { merge, isBody } = sectionOf(name)
  if (name === "Config" || name === "Vars") return "A later file overwrites it name by name."
  const rule = merge === "append" ? "A later file adds to it." : "A later file overwrites it."
  return isBody ? `${rule} Another kind of body displaces it.` : rule
}

const headingsOf = (names: ReadonlyArray<SectionName>): Want =>
  wordsOf(names, SECTION_HELP, (name) => ({ label: `[${name}]`, help: `${SECTION_HELP[name]}\n\n${across(name)}` }))

const BOOLEAN = wordsOf(["true", "false"])

const CONFIG_VALUES: Partial<Record<ConfigKey, Want>> = {
  Literal: BOOLEAN,
  Remember: BOOLEAN,
  Contract: { kind: "file", endings: [".yaml", ".yml", ".json"] },
}

const AUTH_VALUES: Partial<Record<AuthKey, Want>> = {
  Type: wordsOf(AUTH_TYPES, AUTH_TYPE_HELP),
  Grant: wordsOf(GRANTS, GRANT_HELP),
  Template: { kind: "file", endings: [".ain"] },
}

const settingSlot = <Key extends string>(
  cursor: Cursor,
  keys: ReadonlyArray<Key>,
  help: Readonly<Record<Key, string>>,
  values: Partial<Record<Key, Want>>,
): Slot | undefined => {
  const { code, at } = cursor
  const sign = code.indexOf("=")
  if (sign < 0 || at <= sign)
    return { ...runAt(cursor, /\w/), wants: [wordsOf(keys, help, (key) => ({ text: sign < 0 ? `${key}=` : key }))] }
  const key = keys.find((one) => one.toLowerCase() === code.slice(0, sign).trim().toLowerCase())
  const want = key && values[key]
  return want ? { ...restFrom(cursor, sign + 1), wants: [want] } : undefined
}

/** Those that the section's `Type=` takes, once it has one. */
const authKeys = (lines: ReadonlyArray<string>): ReadonlyArray<AuthKey> => {
  const written = lines.flatMap((line) => /^\s*type\s*=\s*(\w+)/i.exec(line)?.[1] ?? [])
  const type = AUTH_TYPES.find((name) => name === written[0]?.toLowerCase())
  return type ? ["Type", ...keysTakenBy(type)] : AUTH_KEYS
}

const wholeLine =
  (want: Want) =>
  (cursor: Cursor): Slot => ({ ...restFrom(cursor, 0), wants: [want] })

/** The name of a parameter or a header, after what `before` allows. */
const nameSlot =
  (before: RegExp, want: Want) =>
  (cursor: Cursor): Slot | undefined => {
    const span = runAt(cursor, /[^\s=:]/)
    return before.test(cursor.code.slice(0, span.from)) ? { ...span, wants: [want] } : undefined
  }

const hostSlot = (cursor: Cursor): Slot | undefined => {
  const { code, at } = cursor
  const query = code.indexOf("?")
  if (query >= 0 && at > query) {
    const span = runAt(cursor, /[^\s?&=]/)
    return /[?&]/.test(code.charAt(span.from - 1)) ? { ...span, wants: [{ kind: "query" }] } : undefined
  }
  const address = /^\s*(\w+:\/\/[^/]*|\$\{[^}]*\}[^/]*)?/.exec(code)?.[0] ?? ""
  if (at < address.length) return undefined
  return { from: address.length, to: query < 0 ? restFrom(cursor, 0).to : query, wants: [{ kind: "path" }] }
}

const uploadSlot = (cursor: Cursor): Slot | undefined => {
  const start = /^[^=]*=\s*@/.exec(cursor.code.slice(0, cursor.at))?.[0].length
  if (start === undefined) return undefined
  const attribute = cursor.code.indexOf(";", start)
  const to = attribute < 0 ? restFrom(cursor, start).to : attribute
  return { from: start, to, wants: [{ kind: "file", endings: [] }] }
}

/** `lines` are those of the whole section. */
type SlotFinder = (cursor: Cursor, lines: ReadonlyArray<string>) => Slot | undefined

const freeText: SlotFinder = () => undefined

const FINDERS: Readonly<Record<SectionName, SlotFinder>> = {
  Host: hostSlot,
  Query: nameSlot(/^\s*$/, { kind: "query" }),
  Headers: nameSlot(/^\s*((un)?set\s+)?$/i, { kind: "header" }),
  Method: wholeLine(wordsOf(METHODS.map((method) => method.toUpperCase()))),
  Body: freeText,
  BodyFile: wholeLine({ kind: "file", endings: [] }),
  Form: uploadSlot,
  Config: (cursor) => settingSlot(cursor, CONFIG_KEYS, CONFIG_HELP, CONFIG_VALUES),
  Backend: wholeLine(wordsOf(BACKEND_NAMES, BACKEND_HELP)),
  BackendOptions: freeText,
  Assert: (cursor) => checkSlot(cursor, 0),
  Capture: (cursor) => captureSlot(cursor, 0),
  Include: wholeLine({ kind: "file", endings: [".ain"] }),
  Vars: (cursor) => assignedName(cursor, 0),
  Auth: (cursor, lines) => settingSlot(cursor, authKeys(lines), AUTH_HELP, AUTH_VALUES),
  GraphQL: freeText,
}

const HALF_A_HEADING = /^\s*\[\s*[a-z]*\s*\]?\s*$/i

/** `index` is that of the cursor's line, from 0. */
export const templateSlot = (cursor: Cursor, source: Source, index: number): Slot | undefined => {
  const headings: Array<{ readonly name: SectionName; readonly index: number }> = []
  for (const line of parseLines(source)) {
    const name = line.number - 1 === index ? undefined : headingIn(headings.at(-1)?.name, line)
    if (name) headings.push({ name, index: line.number - 1 })
  }
  const own = headings.findLast((heading) => heading.index < index)
  const isBody = own?.name === "Body"
  // In a body, a bracket that is indented or has no letter after it opens a list.
  const isHeading = HALF_A_HEADING.test(cursor.code) && (!isBody || /^\[[a-z]/i.test(cursor.code))
  if (isHeading || (own === undefined && cursor.code.trim() === "")) {
    // A file has each section once.
    const isFree = (name: SectionName): boolean => !headings.some((heading) => heading.name === name)
    const names = SECTION_NAMES.filter((name) => isFree(name) && !(isBody && isNewer(name)))
    return { ...restFrom(cursor, 0), wants: [headingsOf(names)] }
  }
  const next = headings.find((heading) => heading.index > index)
  return own && FINDERS[own.name](cursor, source.lines.slice(own.index + 1, next?.index))
}

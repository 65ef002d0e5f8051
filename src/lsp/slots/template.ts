/** The slots of a template's line, by its section. */

import { METHODS } from "../../core/contract/openApi.js"
import type { Source } from "../../core/diagnostics/source.js"
import { BACKEND_NAMES } from "../../core/http/request.js"
import {
  AUTH_KEYS,
  AUTH_TYPES,
  type AuthKey,
  CLIENT_AUTHS,
  GRANTS,
  isParameterKey,
  keysTakenBy,
} from "../../core/sections/auth.js"
import { CONFIG_KEYS, type ConfigKey } from "../../core/sections/config.js"
import { SCRIPT_KEYWORDS } from "../../core/sections/scripts.js"
import { sectionOf } from "../../core/sections/sections.js"
import { isNewerSection, SECTION_NAMES, type SectionName } from "../../core/syntax/headings.js"
import { headingIn } from "../../core/syntax/line.js"
import { parseLines } from "../../core/syntax/written.js"
import {
  AUTH_HELP,
  AUTH_TYPE_HELP,
  BACKEND_HELP,
  CLIENT_AUTH_HELP,
  CONFIG_HELP,
  GRANT_HELP,
  SCRIPT_HELP,
  SECTION_HELP,
} from "../help.js"
import { captureSlot, checkSlot } from "./checks.js"
import {
  assignedNameSlot,
  type Cursor,
  type ExpectedSyntax,
  expectWords,
  restFrom,
  runAtCursor,
  type Slot,
} from "./slot.js"

const mergeHelp = (name: SectionName): string => {
  const { merge, isBody } = sectionOf(name)
  if (name === "Config" || name === "Vars") return "A later file overwrites it name by name."
  const rule = merge === "append" ? "A later file adds to it." : "A later file overwrites it."
  return isBody ? `${rule} Another kind of body displaces it.` : rule
}

const expectHeadings = (names: ReadonlyArray<SectionName>): ExpectedSyntax =>
  expectWords(names, SECTION_HELP, (name) => ({
    label: `[${name}]`,
    help: `${SECTION_HELP[name]}\n\n${mergeHelp(name)}`,
  }))

const BOOLEAN = expectWords(["true", "false"])

const CONFIG_VALUES: Partial<Record<ConfigKey, ExpectedSyntax>> = {
  Literal: BOOLEAN,
  Remember: BOOLEAN,
  History: BOOLEAN,
  Contract: { kind: "file", extensions: [".yaml", ".yml", ".json"] },
}

const AUTH_VALUES: Partial<Record<AuthKey, ExpectedSyntax>> = {
  Type: expectWords(AUTH_TYPES, AUTH_TYPE_HELP),
  Grant: expectWords(GRANTS, GRANT_HELP),
  ClientAuth: expectWords(CLIENT_AUTHS, CLIENT_AUTH_HELP),
  Template: { kind: "file", extensions: [".ain"] },
}

const keyValueSlot = <Key extends string>(
  cursor: Cursor,
  keys: ReadonlyArray<Key>,
  help: Readonly<Record<Key, string>>,
  values: Partial<Record<Key, ExpectedSyntax>>,
): Slot | undefined => {
  const { code, at } = cursor
  const equalsAt = code.indexOf("=")
  if (equalsAt < 0 || at <= equalsAt) {
    // A parameter's name follows the dot, and it is the provider's to choose.
    if (code.slice(0, at).includes(".")) return undefined
    const completed = (key: string): string => (/[.=]/.test(code) ? key : key + (isParameterKey(key) ? "." : "="))
    return { ...runAtCursor(cursor, /\w/), expects: [expectWords(keys, help, (key) => ({ text: completed(key) }))] }
  }
  const key = keys.find((name) => name.toLowerCase() === code.slice(0, equalsAt).trim().toLowerCase())
  const expected = key && values[key]
  return expected ? { ...restFrom(cursor, equalsAt + 1), expects: [expected] } : undefined
}

/** Returns the keys that the section's `Type=` accepts, or all keys while it has no known type. */
const authKeys = (lines: ReadonlyArray<string>): ReadonlyArray<AuthKey> => {
  const written = lines.flatMap((line) => /^\s*type\s*=\s*(\w+)/i.exec(line)?.[1] ?? [])
  const type = AUTH_TYPES.find((name) => name === written[0]?.toLowerCase())
  return type ? ["Type", ...keysTakenBy(type)] : AUTH_KEYS
}

const wholeLineSlot =
  (expected: ExpectedSyntax) =>
  (cursor: Cursor): Slot => ({ ...restFrom(cursor, 0), expects: [expected] })

/** Finds the slot of a parameter's or a header's name. The text before the name must match `before`. */
const nameSlot =
  (before: RegExp, expected: ExpectedSyntax) =>
  (cursor: Cursor): Slot | undefined => {
    const span = runAtCursor(cursor, /[^\s=:]/)
    return before.test(cursor.code.slice(0, span.from)) ? { ...span, expects: [expected] } : undefined
  }

const hostSlot = (cursor: Cursor): Slot | undefined => {
  const { code, at } = cursor
  const query = code.indexOf("?")
  if (query >= 0 && at > query) {
    const span = runAtCursor(cursor, /[^\s?&=]/)
    return /[?&]/.test(code.charAt(span.from - 1)) ? { ...span, expects: [{ kind: "query" }] } : undefined
  }
  const address = /^\s*(\w+:\/\/[^/]*|\$\{[^}]*\}[^/]*)?/.exec(code)?.[0] ?? ""
  if (at < address.length) return undefined
  return { from: address.length, to: query < 0 ? restFrom(cursor, 0).to : query, expects: [{ kind: "path" }] }
}

const uploadSlot = (cursor: Cursor): Slot | undefined => {
  const start = /^[^=]*=\s*@/.exec(cursor.code.slice(0, cursor.at))?.[0].length
  if (start === undefined) return undefined
  const attribute = cursor.code.indexOf(";", start)
  const to = attribute < 0 ? restFrom(cursor, start).to : attribute
  return { from: start, to, expects: [{ kind: "file", extensions: [] }] }
}

const scriptSlot = (cursor: Cursor): Slot | undefined => {
  const typed = cursor.code.slice(0, cursor.at)
  const start = /^\s*(before|after)\s+/.exec(typed)?.[0].length
  if (start !== undefined) return { ...restFrom(cursor, start), expects: [{ kind: "file", extensions: [".js"] }] }
  const [word = "", indent = ""] = /^(\s*)\w*/.exec(cursor.code) ?? []
  return cursor.at > word.length
    ? undefined
    : { from: indent.length, to: word.length, expects: [expectWords(SCRIPT_KEYWORDS, SCRIPT_HELP)] }
}

/** `lines` holds the lines of the whole section. */
type SlotFinder = (cursor: Cursor, lines: ReadonlyArray<string>) => Slot | undefined

const awaitedMessageSlot: SlotFinder = (cursor) => {
  const mark = /^\s*</.exec(cursor.code.slice(0, cursor.at))?.[0]
  return mark === undefined ? undefined : checkSlot(cursor, mark.length)
}

const freeText: SlotFinder = () => undefined

const FINDERS: Readonly<Record<SectionName, SlotFinder>> = {
  Host: hostSlot,
  Query: nameSlot(/^\s*$/, { kind: "query" }),
  Headers: nameSlot(/^\s*((un)?set\s+)?$/i, { kind: "header" }),
  Method: wholeLineSlot(expectWords(METHODS.map((method) => method.toUpperCase()))),
  Body: freeText,
  BodyFile: wholeLineSlot({ kind: "file", extensions: [] }),
  Form: uploadSlot,
  Config: (cursor) => keyValueSlot(cursor, CONFIG_KEYS, CONFIG_HELP, CONFIG_VALUES),
  Backend: wholeLineSlot(expectWords(BACKEND_NAMES, BACKEND_HELP)),
  BackendOptions: freeText,
  Assert: (cursor) => checkSlot(cursor, 0),
  Capture: (cursor) => captureSlot(cursor, 0),
  Include: wholeLineSlot({ kind: "file", extensions: [".ain"] }),
  Vars: (cursor) => assignedNameSlot(cursor, 0),
  Auth: (cursor, lines) => keyValueSlot(cursor, authKeys(lines), AUTH_HELP, AUTH_VALUES),
  GraphQL: freeText,
  Scripts: scriptSlot,
  Until: (cursor) => checkSlot(cursor, 0),
  Messages: awaitedMessageSlot,
}

const PARTIAL_HEADING = /^\s*\[\s*[a-z]*\s*\]?\s*$/i

/** `index` is the index of the cursor's line, from 0. */
export const templateSlot = (cursor: Cursor, source: Source, index: number): Slot | undefined => {
  const headings: Array<{ readonly name: SectionName; readonly index: number }> = []
  for (const line of parseLines(source)) {
    const name = line.number - 1 === index ? undefined : headingIn(headings.at(-1)?.name, line)
    if (name) headings.push({ name, index: line.number - 1 })
  }
  const section = headings.findLast((heading) => heading.index < index)
  const isBody = section?.name === "Body"
  // In a body, a bracket that is indented or has no letter after it opens a JSON list.
  const isHeading = PARTIAL_HEADING.test(cursor.code) && (!isBody || /^\[[a-z]/i.test(cursor.code))
  if (isHeading || (section === undefined && cursor.code.trim() === "")) {
    // A section may appear only once in a file.
    const isUnused = (name: SectionName): boolean => !headings.some((heading) => heading.name === name)
    const names = SECTION_NAMES.filter(
      (name) => isUnused(name) && !(isBody && isNewerSection(name) && name !== "Until"),
    )
    return { ...restFrom(cursor, 0), expects: [expectHeadings(names)] }
  }
  const next = headings.find((heading) => heading.index > index)
  return section && FINDERS[section.name](cursor, source.lines.slice(section.index + 1, next?.index))
}

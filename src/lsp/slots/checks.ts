/** The slots of a check or a capture. The real parser decides what may follow the text before the cursor. */
import * as Either from "effect/Either"
import { OPERATOR_NAMES } from "../../core/expect/operators/operators.js"
import { VALUE_TYPES } from "../../core/expect/operators/types.js"
import { takeCheck } from "../../core/expect/parseCheck.js"
import { QUANTIFIERS } from "../../core/expect/quantifiers.js"
import { SUBJECT_NAMES, takeSubject } from "../../core/expect/subjects/subjects.js"
import { VIEW_NAMES } from "../../core/expect/subjects/views.js"
import { type Pieces, textOf, trim } from "../../core/syntax/pieces.js"
import { CHECK_KEYWORD_HELP, OPERATOR_HELP, SUBJECT_HELP, TYPE_HELP } from "../help.js"
import {
  assignedNameSlot,
  type Cursor,
  type ExpectedSyntax,
  expectWords,
  restFrom,
  runAtCursor,
  type Slot,
} from "./slot.js"

const piecesOf = (text: string): Pieces => trim([{ kind: "template", text }])

const subjects = expectWords(SUBJECT_NAMES, SUBJECT_HELP)
const types = expectWords(VALUE_TYPES, TYPE_HELP)
const isWord = (operator: string): boolean => /^\w/.test(operator)
const wordOperators = expectWords(OPERATOR_NAMES.filter(isWord), OPERATOR_HELP)
const keywords = (...names: Array<keyof typeof CHECK_KEYWORD_HELP>): ExpectedSyntax =>
  expectWords(names, CHECK_KEYWORD_HELP)

/** Returns the text after the subject that starts `text`, or `undefined` if no complete subject starts it. */
const afterSubject = (text: string): string | undefined =>
  Either.getOrUndefined(Either.map(takeSubject(piecesOf(text)), ([, rest]) => textOf(rest).toLowerCase()))

/** `text` starts at the subject. */
const expectedAfter = (text: string, isCapture: boolean): Array<ExpectedSyntax> => {
  if (text.trim() === "") return [subjects]
  if (/^\s*header\s+$/i.test(text)) return [{ kind: "responseHeader" }]
  const rest = afterSubject(text)
  const canFollow = (word: string): boolean => afterSubject(`${text} ${word === "regex" ? 'regex "x"' : word}`) === ""
  // The word after `cookie` is a cookie's name, even if it is spelled like a view.
  const suffixes = /^\s*cookie\s+$/i.test(text)
    ? []
    : [keywords(...(["count", ...VIEW_NAMES] as const).filter(canFollow))]
  if (isCapture || rest === undefined) return suffixes
  if (rest === "") return [expectWords(OPERATOR_NAMES, OPERATOR_HELP), keywords("not"), ...suffixes]
  if (rest === "not") return [wordOperators]
  if (rest === "is") return [types, keywords("not")]
  return /^(is\s+not|not\s+is)$/.test(rest) ? [types] : []
}

const CLAUSE_PREFIX = new RegExp(`^\\s*(not\\s+)?((?:${QUANTIFIERS.join("|")})\\s+)?`, "i")
const FIELD = /^\s*json\s+(\$(?:\[[^\]]*\]|[^\s[])*?)\.[^\s.[\]=!<>]*$/i
const OPERATOR_CHARACTER = /[=!<>]/

const schemaFileSlot = (cursor: Cursor, start: number): Slot | undefined => {
  const before = /^.*?\s(schema|snapshot)\s+/i.exec(cursor.code.slice(start, cursor.at))?.[0]
  if (before === undefined || !/^(not\s+)?(schema|snapshot)$/.test(afterSubject(before) ?? "")) return undefined
  const { from, to } = restFrom(cursor, start + before.length)
  const written = /^("?)(.*?)("|\s+then\s.*)?$/s.exec(cursor.code.slice(from, to)) ?? []
  const [, quote = "", name = ""] = written
  const inside = { from: from + quote.length, to: from + quote.length + name.length }
  return { ...inside, expects: [{ kind: "file", extensions: [".json"] }] }
}

/** `extra` returns anything else that may follow the text from the subject to the slot. */
const slotFromSubject = (
  cursor: Cursor,
  start: number,
  isCapture: boolean,
  extra: (text: string) => Array<ExpectedSyntax>,
): Slot => {
  const { code, at } = cursor
  const parent = FIELD.exec(code.slice(start, at))?.[1]
  if (parent !== undefined)
    return { ...runAtCursor(cursor, /[^\s.[\]=!<>]/, start), expects: [{ kind: "field", parent }] }
  const isOnOperator =
    OPERATOR_CHARACTER.test(code.charAt(at)) || (OPERATOR_CHARACTER.test(code.charAt(at - 1)) && at > start)
  const word = runAtCursor(cursor, /[^\s=!<>]/, start)
  const span = isOnOperator && word.from === at ? runAtCursor(cursor, OPERATOR_CHARACTER, start) : word
  const text = code.slice(start, span.from)
  return schemaFileSlot(cursor, start) ?? { ...span, expects: [...expectedAfter(text, isCapture), ...extra(text)] }
}

/** `takesThen` is false for a condition that ends its line. */
export const clauseSlot = (cursor: Cursor, start: number, isCondition: boolean, takesThen = isCondition): Slot => {
  const [prefix = "", not, quantifier] = CLAUSE_PREFIX.exec(cursor.code.slice(start, cursor.at)) ?? []
  return slotFromSubject(cursor, start + prefix.length, false, (text) => {
    if (text.trim() !== "") return takesThen && Either.isRight(takeCheck(piecesOf(text))) ? [keywords("then")] : []
    if (quantifier) return []
    return [
      not || isCondition ? keywords(...QUANTIFIERS) : keywords(...QUANTIFIERS, "if"),
      ...(not ? [] : [keywords("not")]),
    ]
  })
}

/** Matches every complete `if … then`, and captures the `if` of an unfinished one. */
const CONDITIONS = /^(?:\s*if\s.*\sthen\s)?(\s*if\s+(?!=))?/i

/** `start` is where the check starts in the line. */
export const checkSlot = (cursor: Cursor, start: number): Slot => {
  const [conditions = "", open] = CONDITIONS.exec(cursor.code.slice(start, cursor.at)) ?? []
  return clauseSlot(cursor, start + conditions.length, open !== undefined)
}

export const captureSlot = (cursor: Cursor, start: number): Slot | undefined => {
  const before = cursor.code.slice(start, cursor.at)
  const [conditions = "", open] = CONDITIONS.exec(before) ?? []
  if (open) return clauseSlot(cursor, start + conditions.length, true)
  const equalsAt = before.indexOf("=", conditions.length)
  return equalsAt < 0
    ? assignedNameSlot(cursor, start + conditions.length)
    : slotFromSubject(cursor, start + equalsAt + 1, true, () => [])
}

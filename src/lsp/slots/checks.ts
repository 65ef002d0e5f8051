/** The slots of a check or a capture. The real parser says how far the text before the cursor has come. */
import * as Either from "effect/Either"
import { OPERATOR_NAMES } from "../../core/expect/operators/operators.js"
import { VALUE_TYPES } from "../../core/expect/operators/types.js"
import { takeCheck } from "../../core/expect/parseCheck.js"
import { QUANTIFIERS } from "../../core/expect/quantifiers.js"
import { SUBJECT_NAMES, takeSubject } from "../../core/expect/subjects/subjects.js"
import { VIEW_NAMES } from "../../core/expect/subjects/views.js"
import { type Pieces, textOf, trim } from "../../core/syntax/pieces.js"
import { LINK_HELP, OPERATOR_HELP, SUBJECT_HELP, TYPE_HELP } from "../help.js"
import { assignedName, type Cursor, restFrom, runAt, type Slot, type Want, wordsOf } from "./slot.js"

const piecesOf = (text: string): Pieces => trim([{ kind: "template", text }])

const subjects = wordsOf(SUBJECT_NAMES, SUBJECT_HELP)
const types = wordsOf(VALUE_TYPES, TYPE_HELP)
const links = (...names: Array<keyof typeof LINK_HELP>): Want => wordsOf(names, LINK_HELP)

/** What follows a whole subject at the start of `text`. */
const afterSubject = (text: string): string | undefined =>
  Either.getOrUndefined(Either.map(takeSubject(piecesOf(text)), ([, rest]) => textOf(rest).toLowerCase()))

/** `text` starts at the subject. */
const wantsAfter = (text: string, isCapture: boolean): Array<Want> => {
  if (text.trim() === "") return [subjects]
  if (/^\s*header\s+$/i.test(text)) return [{ kind: "responseHeader" }]
  const rest = afterSubject(text)
  const canFollow = (word: string): boolean => afterSubject(`${text} ${word === "regex" ? 'regex "x"' : word}`) === ""
  // A cookie may have any of these names.
  const endings = /^\s*cookie\s+$/i.test(text) ? [] : [links(...(["count", ...VIEW_NAMES] as const).filter(canFollow))]
  if (isCapture || rest === undefined) return endings
  if (rest === "") return [wordsOf(OPERATOR_NAMES, OPERATOR_HELP), links("not"), ...endings]
  if (rest === "not")
    return [
      wordsOf(
        OPERATOR_NAMES.filter((name) => /^\w/.test(name)),
        OPERATOR_HELP,
      ),
    ]
  if (rest === "is") return [types, links("not")]
  return /^(is\s+not|not\s+is)$/.test(rest) ? [types] : []
}

const OPENING = new RegExp(`^\\s*(not\\s+)?((?:${QUANTIFIERS.join("|")})\\s+)?`, "i")
const FIELD = /^\s*json\s+(\$(?:\[[^\]]*\]|[^\s[])*?)\.[^\s.[\]=!<>]*$/i
const SIGN = /[=!<>]/

const schemaFile = (cursor: Cursor, start: number): Slot | undefined => {
  const before = /^.*?\sschema\s+/i.exec(cursor.code.slice(start, cursor.at))?.[0]
  if (before === undefined || !/^(not\s+)?schema$/.test(afterSubject(before) ?? "")) return undefined
  const { from, to } = restFrom(cursor, start + before.length)
  const written = /^("?)(.*?)("|\s+then\s.*)?$/s.exec(cursor.code.slice(from, to)) ?? []
  const [, quote = "", name = ""] = written
  const inside = { from: from + quote.length, to: from + quote.length + name.length }
  return { ...inside, wants: [{ kind: "file", endings: [".json"] }] }
}

/** `more` gives what else may come after the text from the subject on. */
const fromSubject = (cursor: Cursor, start: number, isCapture: boolean, more: (text: string) => Array<Want>): Slot => {
  const { code, at } = cursor
  const parent = FIELD.exec(code.slice(start, at))?.[1]
  if (parent !== undefined) return { ...runAt(cursor, /[^\s.[\]=!<>]/, start), wants: [{ kind: "field", parent }] }
  const isOnSign = SIGN.test(code.charAt(at)) || (SIGN.test(code.charAt(at - 1)) && at > start)
  const word = runAt(cursor, /[^\s=!<>]/, start)
  const span = isOnSign && word.from === at ? runAt(cursor, SIGN, start) : word
  const text = code.slice(start, span.from)
  return schemaFile(cursor, start) ?? { ...span, wants: [...wantsAfter(text, isCapture), ...more(text)] }
}

const clauseSlot = (cursor: Cursor, start: number, isCondition: boolean): Slot => {
  const [opening = "", not, quantifier] = OPENING.exec(cursor.code.slice(start, cursor.at)) ?? []
  return fromSubject(cursor, start + opening.length, false, (text) => {
    if (text.trim() !== "") return isCondition && Either.isRight(takeCheck(piecesOf(text))) ? [links("then")] : []
    if (quantifier) return []
    return [not || isCondition ? links(...QUANTIFIERS) : links(...QUANTIFIERS, "if"), ...(not ? [] : [links("not")])]
  })
}

/** Each `if … then` that is whole, and then the `if` of one that is not. */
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
  const sign = before.indexOf("=", conditions.length)
  return sign < 0
    ? assignedName(cursor, start + conditions.length)
    : fromSubject(cursor, start + sign + 1, true, () => [])
}

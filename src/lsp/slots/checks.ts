/** The slots of a check or a capture. The real parser says how far the text before the cursor has come. */
import * as Either from "effect/Either"
import { OPERATOR_NAMES } from "../../core/expect/operators/operators.js"
import { VALUE_TYPES } from "../../core/expect/operators/types.js"
import { takeCheck } from "../../core/expect/parseCheck.js"
import { QUANTIFIERS } from "../../core/expect/quantifiers.js"
import { SUBJECT_NAMES, takeSubject } from "../../core/expect/subjects/subjects.js"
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
  const count = afterSubject(`${text} count`) === "" && !/^\s*cookie\s+$/i.test(text) ? [links("count")] : []
  if (isCapture || rest === undefined) return count
  if (rest === "") return [wordsOf(OPERATOR_NAMES, OPERATOR_HELP), links("not"), ...count]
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

const QUANTIFIER = new RegExp(`^\\s*(${QUANTIFIERS.join("|")})\\s+`, "i")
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

type Clause = "whole" | "condition" | "consequence"

const clauseSlot = (cursor: Cursor, start: number, clause: Clause): Slot => {
  const quantifier = QUANTIFIER.exec(cursor.code.slice(start, cursor.at))?.[0] ?? ""
  return fromSubject(cursor, start + quantifier.length, false, (text) => {
    if (text.trim() !== "")
      return clause === "condition" && Either.isRight(takeCheck(piecesOf(text))) ? [links("then")] : []
    if (quantifier !== "") return []
    return [clause === "whole" ? links(...QUANTIFIERS, "if") : links(...QUANTIFIERS)]
  })
}

/** `start` is where the check starts in the line. */
export const checkSlot = (cursor: Cursor, start: number): Slot => {
  const [opening = "", condition] = /^\s*if\s+(.*\sthen\s+)?/i.exec(cursor.code.slice(start, cursor.at)) ?? []
  if (opening === "") return clauseSlot(cursor, start, "whole")
  return clauseSlot(cursor, start + opening.length, condition ? "consequence" : "condition")
}

export const captureSlot = (cursor: Cursor, start: number): Slot | undefined => {
  const before = cursor.code.slice(start, cursor.at)
  const [opening = "", condition] = /^\s*if\s+(?!=)(.*\sthen\s+)?/i.exec(before) ?? []
  if (opening !== "" && !condition) return clauseSlot(cursor, start + opening.length, "condition")
  const sign = before.indexOf("=", opening.length)
  return sign < 0 ? assignedName(cursor, start + opening.length) : fromSubject(cursor, start + sign + 1, true, () => [])
}

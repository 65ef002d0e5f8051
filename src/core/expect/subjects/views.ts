/** `length` and `text`, which may follow any subject and look at its value in another way. */
import * as Either from "effect/Either"
import type { Pieces } from "../../syntax/pieces.js"
import { isList, isObject, JSON_NUMBER, type Json, numberOf, plainText } from "../value.js"
import { takeKeyword } from "../words.js"
import { type Found, foundNumber, type SubjectRule } from "./subject.js"

const lengthOf = (value: Json): Found => {
  if (typeof value === "string" || isList(value)) return foundNumber(value.length)
  // As in JavaScript, an object has the length that it states.
  const stated = isObject(value) ? value.length : undefined
  return stated === undefined ? { absent: "a value that has no length" } : { readings: [stated] }
}

const asText = (value: Json): Found => {
  if (isList(value) || isObject(value)) return { absent: "a list or an object, which is no text" }
  const text = plainText(value)
  return { readings: JSON_NUMBER.test(text) ? [text, numberOf(text)] : [text], isText: true }
}

const VIEWS = { length: lengthOf, text: asText }

export type View = keyof typeof VIEWS

export const VIEW_NAMES = Object.keys(VIEWS) as Array<View>

export const takeView = (pieces: Pieces): readonly [View | undefined, Pieces] => {
  const view = VIEW_NAMES.find((name) => takeKeyword(pieces, name)[0])
  return view ? [view, takeKeyword(pieces, view)[1]] : [undefined, pieces]
}

const look = (found: Found, view: View): Found => {
  if ("absent" in found) return { absent: found.absent, unreadable: found.unreadable }
  if (found.matches)
    return { absent: `the matches of a wildcard. Write each or any to take their ${view}`, unreadable: true }
  return VIEWS[view](found.readings[0])
}

/** The rule of a subject that `view` follows. */
export const viewed = <S>(rule: SubjectRule<S>, view: View): SubjectRule<S> => {
  const { items } = rule
  return {
    ...rule,
    isNumber: () => view === "length",
    hasClasses: false,
    isSecret: view === "length" ? undefined : rule.isSecret,
    find: (subject, examined) => look(rule.find(subject, examined), view),
    items:
      items &&
      ((subject, examined) =>
        Either.map(items(subject, examined), (all) =>
          all.map(({ place, found }) => ({ place, found: look(found, view) })),
        )),
  }
}

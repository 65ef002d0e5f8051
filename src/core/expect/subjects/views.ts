/** Views are words that follow a subject and transform its value, such as `length`. */

import * as Either from "effect/Either"
import type { Pieces } from "../../syntax/pieces.js"
import { type LazyList, mapLazily } from "../lazyList.js"
import type { Tools } from "../tools.js"
import { formatJson, isCollection, isList, isObject, JSON_NUMBER, type Json, numberOf, plainText } from "../value.js"
import { takeKeyword } from "../words.js"
import { firstGroup, regexSubject } from "./regex.js"
import {
  findIfReadable,
  foundNumber,
  foundText,
  type ParseResult,
  type ResponseView,
  type SubjectItem,
  type SubjectRule,
  type SubjectValue,
} from "./subject.js"

export const VIEW_NAMES = ["length", "text", "first", "last", "regex", "as-json", "joined"] as const

export type ViewName = (typeof VIEW_NAMES)[number]

export interface SubjectView {
  readonly name: ViewName
  /** Only the `regex` view has a pattern. */
  readonly pattern?: string
}

const lengthOf = (value: Json): SubjectValue => {
  if (typeof value === "string" || isList(value)) return foundNumber(value.length)
  // As in JavaScript, an object's length is its `length` member.
  const lengthMember = isObject(value) ? value.length : undefined
  return lengthMember === undefined ? { absent: "a value that has no length" } : { candidates: [lengthMember] }
}

const asText = (value: Json): SubjectValue => {
  if (isCollection(value)) return { absent: "a list or an object, which is no text" }
  const text = plainText(value)
  return { candidates: JSON_NUMBER.test(text) ? [text, numberOf(text)] : [text], isText: true }
}

const applyView = (found: SubjectValue, { name, pattern = "" }: SubjectView, { tools }: ResponseView): SubjectValue => {
  if ("absent" in found) return { absent: found.absent, unreadable: found.unreadable }
  if (found.matches) return { absent: `a wildcard's matches (${name} needs each, any or first)`, unreadable: true }
  const [value] = found.candidates
  if (name === "as-json") return foundText(formatJson(value))
  if (name === "length") return lengthOf(value)
  if (name === "text") return asText(value)
  return typeof value === "string"
    ? firstGroup(pattern, value, tools("patterns"))
    : { absent: "a value that is no string" }
}

const MAX_VIEWS = 8

export const takeViews = (
  pieces: Pieces,
  before: ReadonlyArray<SubjectView> = [],
): ParseResult<ReadonlyArray<SubjectView>> => {
  const name = VIEW_NAMES.find((viewName) => takeKeyword(pieces, viewName)[0])
  if (name === undefined || before.length === MAX_VIEWS) return Either.right([before, pieces])
  const [, rest] = takeKeyword(pieces, name)
  if (name !== "regex") return takeViews(rest, [...before, { name }])
  return Either.flatMap(regexSubject.parse(rest), ([{ pattern }, after]) =>
    takeViews(after, [...before, { name, pattern }]),
  )
}

/** An item that lacks the value, or has `null` for it, adds nothing, as in the first and last events of an LLM's answer. */
export const joinItems = (items: LazyList<SubjectItem>): SubjectValue => {
  const texts: Array<string> = []
  for (let index = 0; index < items.length; index++) {
    const { found } = items.at(index) as SubjectItem
    if ("absent" in found && found.unreadable) return found
    if ("candidates" in found && found.candidates[0] !== null) texts.push(plainText(found.candidates[0]))
  }
  return texts.length === 0 ? { absent: "no item" } : foundText(texts.join(""))
}

/** These views make one value of the items that `each` would check. */
const REDUCERS = {
  first: (items) => items.at(0)?.found ?? { absent: "no item" },
  last: (items) => items.at(items.length - 1)?.found ?? { absent: "no item" },
  joined: joinItems,
} satisfies Record<string, (items: LazyList<SubjectItem>) => SubjectValue>

const withReducer = <S>(rule: SubjectRule<S>, name: keyof typeof REDUCERS): SubjectRule<S> => {
  const { items, itemsProblem, check } = rule
  const problem = `${name} needs a subject with several items, such as a header or a path with a wildcard`
  const isOneValue = (subject: S, tools: Tools): boolean =>
    items === undefined || itemsProblem?.(subject, tools) !== undefined
  return {
    ...rule,
    items: undefined,
    check: (subject, tools) => check?.(subject, tools) ?? (isOneValue(subject, tools) ? problem : undefined),
    find: (subject, responseView) =>
      findIfReadable(items?.(subject, responseView) ?? Either.left(problem), REDUCERS[name]),
  }
}

/** Returns the rule for a subject followed by `view`. */
export const withView = <S>(rule: SubjectRule<S>, view: SubjectView): SubjectRule<S> => {
  const { items } = rule
  const { name } = view
  if (name === "first" || name === "last" || name === "joined") return withReducer(rule, name)
  return {
    ...rule,
    isNumber: () => name === "length",
    allowsStatusClass: false,
    isSecret: name === "length" ? undefined : rule.isSecret,
    find: (subject, responseView) => applyView(rule.find(subject, responseView), view, responseView),
    items:
      items &&
      ((subject, responseView) =>
        Either.map(items(subject, responseView), (allItems) =>
          mapLazily(allItems, ({ place, found }) => ({ place, found: applyView(found, view, responseView) })),
        )),
  }
}

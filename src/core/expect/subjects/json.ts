/** `json PATH`, and `json PATH count`. */

import * as Either from "effect/Either"
import { causeOf } from "../../diagnostics/errors.js"
import { hasUnknown, isJsonValue, type Pieces, syntaxOf } from "../../syntax/pieces.js"
import { excerpt } from "../../text/display.js"
import { type LazyList, mapLazily } from "../lazyList.js"
import { containsSecretName } from "../place.js"
import type { JsonPathMatches, Tools } from "../tools.js"
import { formatJson, isList, isObject, JSON_NUMBER, type Json } from "../value.js"
import { fillStrings, takeUpTo } from "../words.js"
import {
  findIfReadable,
  foundNumber,
  type ParseResult,
  type ResponseView,
  type SubjectItem,
  type SubjectRule,
  type SubjectValue,
  takeCount,
} from "./subject.js"

export interface PathQuery {
  readonly path: string
  readonly count: boolean
}

/** A path ends at the first space or operator outside its brackets. */
const pathLength = (syntax: string): number => {
  let depth = 0
  for (const { 0: token, index } of syntax.matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[[\]\s=!<>]/g)) {
    if (token === "[") depth++
    else if (token === "]") depth--
    else if (depth <= 0 && token.length === 1) return index
  }
  return syntax.length
}

const takePath = (kind: string, pieces: Pieces): ParseResult<string> => {
  const [written, rest] = takeUpTo(pieces, pathLength(syntaxOf(pieces)))
  if (hasUnknown(written)) return Either.right(["$[*]", rest])
  let unsafe = false
  const path = fillStrings(written, `"'`, (piece) => {
    const { text } = piece
    const isString = isJsonValue(piece) && text.startsWith('"')
    unsafe ||= !isString && !/^[\w-]*$/.test(text) && !JSON_NUMBER.test(text)
    return text
  })
  if (unsafe) return Either.left("In a path, a literal value that is not a plain word or number must stand in quotes")
  return path.startsWith("$") ? Either.right([path, rest]) : Either.left(`${kind} needs a path that starts with $`)
}

export const parsePathSubject =
  <const Kind extends string>(kind: Kind) =>
  (pieces: Pieces): ParseResult<PathQuery & { readonly kind: Kind }> =>
    Either.map(takePath(kind, pieces), ([path, afterPath]) => {
      const [count, rest] = takeCount(afterPath)
      return [{ kind, path, count }, rest]
    })

const NO_MATCH: SubjectValue = { absent: "nothing at this path" }

const countOf = ({ values, singular }: JsonPathMatches): SubjectValue => {
  const [first] = values
  if (!singular) return foundNumber(values.length)
  if (first === undefined) return NO_MATCH
  if (isList(first)) return foundNumber(first.length)
  if (isObject(first)) return foundNumber(Object.keys(first).length)
  return { absent: `${formatJson(first)}, which is no list or object`, unreadable: true }
}

const valuesFound = ({ values, singular }: JsonPathMatches, place?: string): SubjectValue => {
  const [first] = values
  if (first === undefined) return NO_MATCH
  if (singular) return { candidates: [first], place }
  return { candidates: values.length === 1 ? [first, values] : [values], matches: values, place }
}

const itemsAt = ({ path, count }: PathQuery, document: Json, tools: Tools): LazyList<SubjectItem> =>
  mapLazily(tools("jsonPath").items(document, path), ({ place, value }) => {
    const selected = { values: value === undefined ? [] : [value], singular: true }
    return { place, found: count ? countOf(selected) : valuesFound(selected) }
  })

/** `$.items[*] count` clearly counts the matches, but `$.users[*].roles count` may mean the size of each match. */
const mayMeanEach = ({ path, count }: PathQuery, { values, singular }: JsonPathMatches): boolean =>
  !singular && (!count || (!/(\*|\?.*\]|:\d*\])\]?$/.test(path) && values.some(isList)))

const search = <A>({ json }: ResponseView, query: (document: Json) => A): Either.Either<A, string> =>
  Either.flatMap(json(), (document) =>
    Either.try({ try: () => query(document), catch: (cause) => `JSON that cannot be searched: ${causeOf(cause)}` }),
  )

const findIn = (subject: PathQuery, document: Json, tools: Tools): SubjectValue => {
  const selected = tools("jsonPath").select(document, subject.path)
  const found = subject.count ? countOf(selected) : valuesFound(selected, subject.path)
  return mayMeanEach(subject, selected) ? { ...found, asItems: () => itemsAt(subject, document, tools) } : found
}

/** The part of the rule that `json` and `messages` share. */
export const pathRule = {
  isNumber: ({ count }) => count,
  isSecret: ({ path, count }, notSecret, value) =>
    !count && containsSecretName(path.replace(/\[\?.*\]/, ""), notSecret, value),
  readsBody: true,
  tool: "jsonPath",
  check: ({ path }, tools) => {
    const message = tools("jsonPath").problemWith(path)
    return message && { message, word: path }
  },
  find: (subject, view) =>
    findIfReadable(
      search(view, (document) => findIn(subject, document, view.tools)),
      (found) => found,
    ),
  items: (subject, view) => search(view, (document) => itemsAt(subject, document, view.tools)),
  itemsProblem: ({ path }, tools) =>
    tools("jsonPath").isSingular(path)
      ? `each and any need a wildcard or a filter in the path, as in ${excerpt(path)}[*]`
      : undefined,
} satisfies Omit<SubjectRule<PathQuery>, "parse">

export const jsonSubject: SubjectRule<PathQuery & { readonly kind: "json" }> = {
  ...pathRule,
  parse: parsePathSubject("json"),
}

/**
 * Evaluates a check again at each message of a stream.
 *
 * Evaluating it over the whole list each time would take quadratic time. Most paths look at each message on its own, so
 * the check needs only the new message and a summary of the earlier ones.
 */

import * as Either from "effect/Either"
import type { RawMessage } from "../http/messages.js"
import { toBytes } from "../text/bytes.js"
import { once } from "../text/once.js"
import type { Check } from "./check.js"
import { decide } from "./decide.js"
import { allOf, anyOf, type Decision, negate } from "./decision.js"
import { bareResponse, makeResponseView } from "./evaluate.js"
import type { LazyList } from "./lazyList.js"
import { pathRule } from "./subjects/json.js"
import { looksInsideData, type MessagesSubject, messageListOf } from "./subjects/messages.js"
import type { ResponseView, SubjectItem } from "./subjects/subject.js"
import { joinItems } from "./subjects/views.js"
import type { Tools } from "./tools.js"
import { type Json, numberOf, plainText } from "./value.js"

/** A response whose body is this one message. */
export const viewOfMessage = (message: RawMessage, tools: Tools): ResponseView => ({
  ...makeResponseView(bareResponse(200, toBytes(message.text)), tools, {}),
  messages: once(() => Either.right(messageListOf([message]))),
})

/** Takes the view of each message in turn, and decides the check for the messages so far. */
export type Tracker = (latest: ResponseView) => Decision

type MessagesCheck = Check & { readonly subject: MessagesSubject }

const STRINGS = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g

/** Whether the path's matches in a list are just its matches in each item. An index or a second `$` spans items. */
const looksAtEachMessage = (path: string): boolean => {
  const syntax = path.replace(STRINGS, "''")
  return /^\$(\[\s*\*\s*\]|\.\*|\.\.[a-z_]|\[\s*\?)/i.test(syntax) && !/.\$|,\s*[-\d:]/.test(syntax)
}

const decideOn = (check: Check, values: ReadonlyArray<Json>, view: ResponseView): Decision =>
  decide(check, { ...view, messages: () => Either.right({ values, notJson: undefined }) }).decision

const valuesOf = (latest: ResponseView): ReadonlyArray<Json> => Either.getOrUndefined(latest.messages())?.values ?? []

/** Decides the check for a summary, which takes the place of its path and of the views that are left out. */
const summaryDecider = (
  check: MessagesCheck,
  skippedViews: number,
): ((summary: Json, view: ResponseView) => Decision) => {
  const views = check.subject.views?.slice(skippedViews)
  const onSummary = { ...check, subject: { kind: "messages", path: "$[0]", count: false, views } } as const
  return (summary, view) => decideOn(onSummary, [summary], view)
}

/** A message that is text, such as `ping`, has no matches inside it. It must not end the wait for the others. */
const itemsIn = ({ subject }: MessagesCheck, latest: ResponseView): LazyList<SubjectItem> =>
  Either.getOrElse(pathRule.items(subject, { ...latest, json: () => Either.right(valuesOf(latest)) }), () => [])

const countMatches = ({ subject }: MessagesCheck, latest: ResponseView): number =>
  latest.tools("jsonPath").select(valuesOf(latest), subject.path).values.length

const quantifiedTracker = (check: MessagesCheck): Tracker => {
  const plain = { ...check, isOpposite: false }
  const combine = check.quantifier === "each" ? allOf : anyOf
  const decisions = new Set<Decision>()
  const withNoItem = check.quantifier === "any" ? false : undefined
  return (latest) => {
    if (itemsIn(check, latest).length > 0) decisions.add(decideOn(plain, valuesOf(latest), latest))
    const decision = decisions.size > 0 ? combine([...decisions]) : withNoItem
    return check.isOpposite ? negate(decision) : decision
  }
}

const countTracker = (check: MessagesCheck): Tracker => {
  const decideCount = summaryDecider(check, 0)
  let count = 0
  return (latest) => {
    count += countMatches(check, latest)
    return decideCount(numberOf(count), latest)
  }
}

const joinedTracker = (check: MessagesCheck): Tracker => {
  const decideText = summaryDecider(check, 1)
  let text: string | undefined
  let decision: Decision
  return (latest) => {
    const found = joinItems(itemsIn(check, latest))
    if ("absent" in found) return text === undefined ? decideOn(check, valuesOf(latest), latest) : decision
    text = (text ?? "") + plainText(found.candidates[0])
    decision = decideText(text, latest)
    return decision
  }
}

/** Keeps only the messages that the path selects, and of those only the one that `first` or `last` would pick. */
const selectionTracker = (check: MessagesCheck): Tracker => {
  const picker = check.subject.views?.[0]?.name
  const picksOne = picker === "first" || picker === "last"
  const selected: Array<Json> = []
  let decision: Decision
  return (latest) => {
    const hasMatch = picksOne ? itemsIn(check, latest).length > 0 : countMatches(check, latest) > 0
    if (!hasMatch && selected.length === 0) return decideOn(check, [], latest)
    if (!hasMatch || (picker === "first" && selected.length > 0)) return decision
    if (picker === "last") selected.length = 0
    selected.push(...valuesOf(latest))
    decision = decideOn(check, selected, latest)
    return decision
  }
}

const wholeListTracker = (check: Check): Tracker => {
  const all: Array<Json> = []
  return (latest) => {
    all.push(...valuesOf(latest))
    return decideOn(check, all, latest)
  }
}

const isOnMessages = (check: Check): check is MessagesCheck => check.subject.kind === "messages"

const listTracker = (check: MessagesCheck): Tracker => {
  const { path, count, views = [] } = check.subject
  if (!looksAtEachMessage(path) || (count && views.length > 0)) return wholeListTracker(check)
  if (check.quantifier) return quantifiedTracker(check)
  if (count) return countTracker(check)
  return views[0]?.name === "joined" ? joinedTracker(check) : selectionTracker(check)
}

/** Any subject but `messages` looks at the latest message. */
export const trackerFor = (check: Check): Tracker => {
  if (!isOnMessages(check)) return (latest) => decide(check, latest).decision
  const track = listTracker(check)
  if (!looksInsideData(check.subject.path)) return track
  let decision: Decision
  return (latest) => {
    // A path finds nothing inside a text such as `ping`, which must not be what makes `not` or `missing` hold.
    const isText = Either.getOrUndefined(latest.messages())?.notJson !== undefined
    decision = isText ? allOf([track(latest), decision]) : track(latest)
    return decision
  }
}

/** `messages PATH`: `json`, over the list of a stream's messages. */
import * as Either from "effect/Either"
import type { Problem } from "../../diagnostics/problem.js"
import type { MessageLog, RawMessage } from "../../http/messages.js"
import { type Json, parseJson } from "../value.js"
import { type PathQuery, parsePathSubject, pathRule } from "./json.js"
import type { MessageList, ResponseView, SubjectRule } from "./subject.js"

export interface MessagesSubject extends PathQuery {
  readonly kind: "messages"
}

/** Returns undefined for a message that holds text or binary data. */
export const jsonOfMessage = ({ event, text }: RawMessage): Json | undefined =>
  event === "binary" ? undefined : parseJson(text)

/** `[DONE]` is text, but these start as only JSON does. */
const JSON_START = /^\s*(\{\s*"|\[\s*[{"])/

export const messageListOf = (messages: ReadonlyArray<RawMessage>): MessageList => {
  let hasJson = false
  let brokenAt = -1
  const values = messages.map((message, index) => {
    const { event, id, text } = message
    const json = jsonOfMessage(message)
    if (json !== undefined) hasJson = true
    else if (brokenAt < 0 && JSON_START.test(text)) brokenAt = index
    return { event, id, data: json === undefined ? text : json }
  })
  if (brokenAt >= 0) return { values, notJson: `a message that is not valid JSON, at $[${brokenAt}]` }
  return { values, notJson: hasJson || values.length === 0 ? undefined : "no message that is JSON" }
}

export const messagesIn = (log: MessageLog | undefined): Either.Either<MessageList, string> =>
  log === undefined || log.problem !== undefined
    ? Either.left(log?.problem ?? "a body that was not read as messages")
    : Either.right(messageListOf(log.received()))

export const looksInsideData = (path: string): boolean => /\bdata(['"]\s*\])?[.[]|\.\.(?!(data|event|id)$)/.test(path)

/** A path finds nothing inside text, so `missing` and `not` would hold for a message that could not be read. */
const listAsBody = ({ path }: MessagesSubject, view: ResponseView): ResponseView => ({
  ...view,
  json: () =>
    Either.flatMap(view.messages(), ({ values, notJson }) =>
      notJson !== undefined && looksInsideData(path) ? Either.left(notJson) : Either.right(values),
    ),
})

/** Matches a name that follows the list itself, one of its items, or the `@` of a filter on its items. */
const FIRST_NAME = /^\$(?:\[[^?\]]*\]|\.\*|\[\?[^@\]]*@)?\.(\w+)/
const NAME_AFTER_FILTER = /^\$\[\?(?:[^[\]]|\[[^\]]*\])*\]\.(\w+)/

/** Such a path finds nothing in any stream, so a check that nothing came would always hold. */
const impossiblePath = ({ path }: MessagesSubject): Problem | undefined => {
  const names = [FIRST_NAME, NAME_AFTER_FILTER].flatMap((pattern) => pattern.exec(path)?.[1] ?? [])
  return /^\$\.\w/.test(path) || names.some((name) => !["event", "id", "data"].includes(name))
    ? { message: "The messages are a list, and each has only event, id and data, as in $[*].data.type", word: path }
    : undefined
}

export const messagesSubject: SubjectRule<MessagesSubject> = {
  ...pathRule,
  parse: parsePathSubject("messages"),
  check: (subject, tools) => pathRule.check(subject, tools) ?? impossiblePath(subject),
  find: (subject, view) => pathRule.find(subject, listAsBody(subject, view)),
  items: (subject, view) => pathRule.items(subject, listAsBody(subject, view)),
}

/** A whole response, with the results of the request's assertions and captures. */

import * as Either from "effect/Either"
import type { Miss, Verdict } from "../expect/expectation.js"
import type { Tools } from "../expect/tools.js"
import { decodeText } from "../http/charset.js"
import { makeMessageSplitter } from "../http/framing.js"
import type { ResponseHead } from "../http/head.js"
import { joinedValue } from "../http/headers.js"
import type { RawMessage } from "../http/messages.js"
import type { Exchange } from "../http/response.js"
import { once } from "../text/once.js"
import type { Variable } from "../values/scope.js"
import { type Call, capturesSecret, withMaskingSerializers } from "./call.js"
import type { ScriptsResult } from "./scripts.js"

/** One event, JSON text or WebSocket message. */
export interface Message {
  /** `message` unless the stream names another. A binary message has `binary`. */
  readonly event: string
  readonly id: string | null
  /** The JSON that the message holds, or else its text. Binary data is base64. */
  readonly data: unknown
}

/** A response with the outcome of the request's `[Assert]` and `[Capture]` lines. */
export interface Response extends ResponseHead, Pick<Exchange, "body" | "earlier" | "hops" | "durationMs">, Verdict {
  /** The body, decompressed, and read in the charset that it or its Content-Type declares, or else as UTF-8. */
  readonly text: string
  /** The body as `JSON.parse` reads it, or `undefined` if it is not JSON. */
  readonly json: unknown
  /** The body as a list of messages. It is empty if the body is no such list. */
  readonly messages: ReadonlyArray<Message>
  /** The values of a header joined by `, `. The name is not case-sensitive. */
  readonly header: (name: string) => string | undefined
}

/** A call's exchange, and the verdict of its checks. */
export interface CallResult {
  readonly exchange: Exchange
  readonly verdict: Verdict
  readonly scripts?: ScriptsResult
  /** The libraries that the checks used. */
  readonly tools?: Tools
  /** For `--show-secrets`: gives a miss of the verdict with no value masked. */
  readonly unmask?: (miss: Miss) => Miss
}

const parsedOrUndefined = (text: string): unknown => {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

export const parseMessage = ({ event, id, text }: RawMessage): Message => {
  const json = event === "binary" ? undefined : parsedOrUndefined(text)
  return { event, id, data: json === undefined ? text : json }
}

const rawMessagesOf = (exchange: Exchange): ReadonlyArray<RawMessage> => {
  if (exchange.stream) return exchange.stream.received()
  const split = makeMessageSplitter(exchange)
  return [split(Either.getOrElse(exchange.content(), () => new Uint8Array())), split(undefined)].flatMap(
    ({ messages }) => messages,
  )
}

export const responseOf = (call: Call, { exchange, verdict }: CallResult): Response => {
  const { status, statusLine, headers, earlier, body, durationMs, hops, content } = exchange
  const text = once(
    () =>
      decodeText(
        exchange,
        Either.getOrElse(content(), () => body),
      ).text,
  )
  const json = once(() => parsedOrUndefined(text()))
  const messages = once(() => rawMessagesOf(exchange).map(parseMessage))
  return {
    status,
    statusLine,
    headers,
    earlier,
    body,
    durationMs,
    ...verdict,
    hops: hops.map((hop) => ({ ...hop, request: withMaskingSerializers(hop.request, call) })),
    get text(): string {
      return text()
    },
    get json(): unknown {
      return json()
    },
    get messages(): ReadonlyArray<Message> {
      return messages()
    },
    header: (name) => joinedValue(headers, name),
  }
}

/** For `--show-secrets`. */
export const withUnmaskedMisses = (result: CallResult): CallResult => {
  const { verdict, unmask } = result
  return unmask ? { ...result, verdict: { ...verdict, misses: verdict.misses.map(unmask) } } : result
}

export const capturedVariables = (
  call: Call,
  { captures, capturedAs, onlyMatches }: Verdict,
): Map<string, Variable> => {
  const variables = new Map<string, Variable>()
  for (const [name, value] of Object.entries(captures)) {
    const type = capturedAs?.[name]
    const isNothing = type === undefined || (type === "json" && value === "null")
    variables.set(name, {
      value,
      literal: true,
      secret: capturesSecret(call, name, value),
      capturedAs: type,
      isNothing,
      isOnlyMatch: onlyMatches?.includes(name),
    })
  }
  return variables
}

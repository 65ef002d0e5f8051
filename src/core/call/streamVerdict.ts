/** Checks how a stream ended. If an awaited message never came, the failure describes the messages that did. */

import { warningOnLine } from "../diagnostics/finding.js"
import { holdForStatus } from "../expect/evaluate.js"
import { type Miss, type Origin, usesSubject, type Verdict } from "../expect/expectation.js"
import type { Tools } from "../expect/tools.js"
import type { MessageLog } from "../http/messages.js"
import type { Exchange } from "../http/response.js"
import { plural } from "../text/display.js"
import { masker, textPreview } from "../values/mask.js"
import { secretsInText } from "../values/namedSecrets.js"
import { type Call, maskFor, type Streaming } from "./call.js"

const SHOWN_MESSAGES = 3
const SHOWN_LENGTH = 120

/** A text is cut between words, because a report cannot mask a secret that was cut in two. */
const shortText = (text: string, call: Call): string => {
  const shown = textPreview(text, (part) => masker(secretsInText(part))(maskFor(call)(part))).replace(/\s*\n\s*/g, " ")
  return shown.length <= SHOWN_LENGTH ? shown : shown.slice(0, SHOWN_LENGTH).replace(/[^\s"<>,]*$/, "…")
}

const describeMessages = ({ count, recent }: MessageLog, call: Call): string => {
  const last = recent()
    .messages.filter(({ isSent }) => !isSent)
    .slice(-SHOWN_MESSAGES)
  if (last.length === 0) return "no message"
  const texts = last.map(({ text }) => shortText(text, call)).join(" | ")
  return `${plural(count, "message")}${count > last.length ? ", ending with" : ":"} ${texts}`
}

/** Returns the sentence to add to the error of a stream that timed out. */
export const describeWait = (log: MessageLog, call: Call): string => {
  const [line] = log.awaited()
  const got = `got ${describeMessages(log, call)}`
  if (line) return `It waited for line ${line.line} of ${line.file}, and ${got}`
  return call.streaming?.listenMs ? `It was still listening, and ${got}` : `[Until] or Listen ends a stream. It ${got}`
}

const missOf = ({ file, line, source }: Origin, expected: string, actual: string): Miss => ({
  kind: "assertion",
  file,
  line,
  source,
  expected,
  actual,
})

/** A refusal passes only if the call asks for it. `status < 500` would also let every line of `[Messages]` go unchecked. */
const refusalMisses = (call: Call, { origin }: Streaming, { status }: Exchange, tools: Tools): Array<Miss> => {
  const assertions = call.assertions.filter(({ subject }) => subject.kind === "status")
  return holdForStatus(assertions, 101, tools)
    ? [missOf(origin, "a WebSocket", `a response with status ${status}`)]
    : []
}

/** A normal close, a server that goes away, and a close that gives no code. */
const NORMAL_CLOSE_CODES = [1000, 1001, 1005]
const NO_CLOSE_FRAME = 1006

const abnormalClose = ({ socket }: Exchange, log: MessageLog): string | undefined => {
  const { code = 1000, reason = "" } = socket?.closed() ?? {}
  if (code === NO_CLOSE_FRAME) return log.isClosedEarly ? undefined : "a connection that was dropped (code 1006)"
  return NORMAL_CLOSE_CODES.includes(code) ? undefined : `a close with code ${code}${reason && ` (${reason})`}`
}

type StreamResult = Pick<Verdict, "misses" | "warnings">

const failed = (misses: ReadonlyArray<Miss>): StreamResult => ({ misses, warnings: [] })

/** A stream that ends early cannot show that something does not come. */
const endedBeforeListen = ({ origin, listenMs = 0 }: Streaming, { count }: MessageLog): StreamResult => {
  const time = `${listenMs / 1000} s`
  if (count === 0) return failed([missOf(origin, `a stream to listen to for ${time}`, "its end, and no message")])
  const message = `The stream ended before the ${time} of Listen had passed`
  const warning = warningOnLine(origin, message)
  return { misses: [], warnings: [warning] }
}

export const checkStreamEnd = (call: Call, streaming: Streaming, exchange: Exchange, tools: Tools): StreamResult => {
  const { stream: log, socket, status } = exchange
  if (call.isWebSocket && socket === undefined) return failed(refusalMisses(call, streaming, exchange, tools))
  if (log === undefined) return failed([])
  const badClose = abnormalClose(exchange, log)
  const ending = log.problem ?? badClose ?? (log.isClosedEarly ? "the end of Listen" : "the end of the stream")
  const actual = (): string =>
    `${ending}${status >= 300 ? `, with status ${status},` : ""} after ${describeMessages(log, call)}`
  const awaited = log.awaited()
  if (awaited.length > 0) return failed(awaited.map((line) => missOf(line, "a message that makes this hold", actual())))
  if (usesSubject(call, "close")) return failed([])
  if (badClose) return failed([missOf(streaming.origin, "a normal close, or a check of close", actual())])
  const isCutShort = streaming.listenMs !== undefined && !log.isClosedEarly && status < 400
  return isCutShort && streaming.until.length === 0 ? endedBeforeListen(streaming, log) : failed([])
}

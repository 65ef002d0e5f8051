/** Makes a call read its response as messages, and open a WebSocket if it asks for one. */

import { builtin } from "../backends/builtin/limits.js"
import { scanCurl } from "../backends/curl/options.js"
import { has } from "../backends/options.js"
import { type Checked, clean } from "../diagnostics/checked.js"
import { type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import type { Assertion } from "../expect/expectation.js"
import { originOfLine } from "../expect/parse.js"
import type { Config } from "../sections/config.js"
import { type SectionEntries, valuesIn } from "../sections/section.js"
import type { Merged } from "../sections/sections.js"
import type { Line } from "../syntax/line.js"
import type { Call } from "./call.js"

const isWebSocketUrl = (url: string): boolean => /^wss?:\/\//i.test(url)

/** The checks of `[Until]`, and those after each `<` of `[Messages]`. */
export const awaitedChecks = ({ Until = [], Messages = [] }: Merged): SectionEntries<Assertion> =>
  Until.concat(Messages.flatMap(({ line, value }) => ("waitFor" in value ? [{ line, value: value.waitFor }] : [])))

/** These options only change how a program prints, so leaving them out needs no warning. */
const HARMLESS_OPTION = /^(-q|--quiet|-N|--no-buffer|--check-status|--ignore-stdin|--stream)$/

/** Keeps the options that `builtin` understands, since it makes every handshake. */
const webSocketOptions = (call: Call, { BackendOptions = [] }: Merged): Checked<Call["options"]> => {
  const words = call.options.flat()
  const hasCurlSyntax = call.backend === "curl" || call.backend === "builtin"
  const options = hasCurlSyntax ? scanCurl(words) : []
  const isKnown = (option: ReadonlyArray<string>): boolean =>
    builtin.limits({ ...call, headers: [], options: [option] }).every((limit) => limit.option === undefined)
  const unknown = hasCurlSyntax ? options.filter((option) => !isKnown(option.words)).map(({ word }) => word) : words
  const ignored = unknown.filter((word) => !HARMLESS_OPTION.test(word))
  return {
    value: options.map((option) => option.words).filter(isKnown),
    findings: BackendOptions.filter(({ value }) => value.some((word) => ignored.includes(word))).map(({ line }) =>
      warningAt(
        line,
        "A WebSocket takes only the options that builtin understands, and ignores the others on this line",
      ),
    ),
  }
}

const asWebSocket = (call: Call, merged: Merged, host: Line): Checked<Call> => {
  const options = webSocketOptions(call, merged)
  const isPlainGet = call.method === "GET" && call.body === undefined
  const line = merged.Method?.[0]?.line ?? host
  return {
    // Cookies, logins and redirects all go by the handshake's own address, which is HTTP.
    value: {
      ...call,
      url: call.url.replace(/^ws/i, "http"),
      backend: "builtin",
      options: options.value,
      isWebSocket: true,
    },
    findings: isPlainGet
      ? options.findings
      : [fatalAt(line, "A WebSocket opens with a GET that has no body. Put what it sends under [Messages]")],
  }
}

const spoolFindings = ({ backend, options }: Call, line: Line): Findings =>
  backend === "curl" && has(scanCurl(options.flat()), "retry")
    ? [fatalAt(line, "curl cannot pass on a stream with --retry. Use Retry under [Config] instead")]
    : []

export const withStreaming = (
  call: Call,
  readsMessages: boolean | undefined,
  merged: Merged,
  { listenMs }: Config,
): Checked<Call> => {
  if (!readsMessages && !isWebSocketUrl(call.url)) return clean(call)
  const { Host = [], Until, Messages } = merged
  const host = Host.at(-1)
  if (host === undefined) return clean(call)
  const streaming = {
    script: valuesIn(Messages),
    until: valuesIn(Until),
    listenMs: listenMs || undefined,
    origin: originOfLine(host),
  }
  const value = { ...call, streaming }
  if (Messages || isWebSocketUrl(call.url)) return asWebSocket(value, merged, host)
  return { value, findings: Until || listenMs ? spoolFindings(call, Until?.[0]?.line ?? host) : [] }
}

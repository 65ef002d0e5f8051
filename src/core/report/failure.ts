/** Describes a failed step, with credentials masked. */

import type { Response } from "../call/response.js"
import type { Failure } from "../diagnostics/errors.js"
import { type ContextLine, type Finding, isFatal } from "../diagnostics/finding.js"
import type { Miss } from "../expect/expectation.js"
import { cookieHeader, hasHeader } from "../http/headers.js"
import type { Header, Request } from "../http/request.js"
import { clip, fromBytes, looksBinary, plural, printable } from "../text/bytes.js"
import type { Mask } from "../values/secrets.js"
import type { StepFailure } from "./report.js"

const SHOWN = 1000
/** Text is masked before it is clipped, so that no secret is cut in two. This much more is searched. */
const MASK_MARGIN = 64 * 1024

const tidy = (text: string, mask: Mask): string =>
  printable(clip(mask(text.slice(0, SHOWN + MASK_MARGIN)), SHOWN).replaceAll("\r\n", "\n"))

const bodyStart = (bytes: Uint8Array, mask: Mask): string =>
  looksBinary(bytes)
    ? `(${plural(bytes.length, "byte")} of binary data)`
    : tidy(fromBytes(bytes.subarray(0, SHOWN + MASK_MARGIN)), mask)

const message = (first: string, headers: ReadonlyArray<Header>, body: string, mask: Mask): string => {
  const lines = [first, ...headers.map(({ name, value, verbatim }) => (verbatim ? name : `${name}: ${value}`))]
  return [...lines.map((line) => tidy(line, mask)), "", body].join("\n").trimEnd()
}

const describeRequest = ({ method, url, headers, cookies, body = [] }: Request, mask: Mask): string => {
  const parts = body
    .slice(0, 20)
    .map((part) => (part instanceof Uint8Array ? bodyStart(part, mask) : tidy(`(file ${part.path})`, mask)))
  const all = cookies?.length && !hasHeader(headers, "cookie") ? [...headers, cookieHeader(cookies)] : headers
  return message(`${method} ${url}`, all, clip(parts.join(""), 2 * SHOWN), mask)
}

/** What is left of a secret at the end of a clipped line would not be recognised, so the last word goes. */
const maskClipped = (text: string, mask: Mask): string => mask(text).replace(/\S{4,}\.\.\.(?=\s|$)/g, "...")

export const maskFinding = (finding: Finding, mask: Mask): Finding => {
  const rows = (lines: ReadonlyArray<ContextLine> | undefined): Array<ContextLine> | undefined =>
    lines?.map((row) => ({ ...row, text: maskClipped(row.text, mask) }))
  return {
    ...finding,
    message: maskClipped(finding.message, mask),
    context: rows(finding.context),
    expanded: rows(finding.expanded),
  }
}

/** All that is known of a step that failed. */
export interface Wreck {
  readonly error?: Failure | undefined
  readonly request?: Request | undefined
  readonly response?: Response | undefined
}

const headline = ({ error, response }: Wreck): string => {
  if (error) return error._tag === "Fatal" ? (error.findings.find(isFatal)?.message ?? "") : error.detail
  const [miss] = response?.misses ?? []
  if (miss) return `${miss.source}: expected ${miss.expected}, but got ${miss.actual}`
  return `The status is ${response?.status}. With no status assertion, it must be below 400`
}

export const describeFailure = (wreck: Wreck, mask: Mask): StepFailure => {
  const { error, request, response } = wreck
  const maskMiss = (miss: Miss): Miss => ({
    ...miss,
    source: tidy(miss.source, mask),
    expected: tidy(miss.expected, mask),
    actual: tidy(miss.actual, mask),
  })
  return {
    message: clip(maskClipped(tidy(headline(wreck), mask), mask).replace(/\n.*/s, ""), 300),
    misses: (response?.misses ?? []).map(maskMiss),
    findings:
      error?._tag === "Fatal" ? error.findings.filter(isFatal).map((finding) => maskFinding(finding, mask)) : [],
    request: request && describeRequest(request, mask),
    response:
      response &&
      message(response.statusLine ?? `HTTP ${response.status}`, response.headers, bodyStart(response.body, mask), mask),
  }
}

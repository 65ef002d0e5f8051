/** Describes a failed step, with credentials masked. */

import type { Request } from "../call/request.js"
import type { Response } from "../call/response.js"
import type { Failure } from "../diagnostics/errors.js"
import { isFatal } from "../diagnostics/finding.js"
import type { Miss } from "../expect/expectation.js"
import { cookieHeader, hasHeader } from "../http/headers.js"
import type { Header } from "../http/request.js"
import { clip } from "../text/display.js"
import { bodyStart, type Mask, maskClipped, maskFinding, SHOWN, tidy } from "../values/mask.js"
import type { StepFailure } from "./report.js"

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

/** All that is known of a step that has run. */
export interface StepResult {
  readonly error?: Failure | undefined
  readonly request?: Request | undefined
  readonly response?: Response | undefined
}

const headline = ({ error, response }: StepResult): string => {
  if (error) return error._tag === "Fatal" ? (error.findings.find(isFatal)?.message ?? "") : error.detail
  const [miss] = response?.misses ?? []
  if (miss) return `${miss.source}: expected ${miss.expected}, but got ${miss.actual}`
  return `The status is ${response?.status}. With no status assertion, it must be below 400`
}

export const describeFailure = (result: StepResult, mask: Mask): StepFailure => {
  const { error, request, response } = result
  const maskMiss = (miss: Miss): Miss => ({
    ...miss,
    source: tidy(miss.source, mask),
    expected: tidy(miss.expected, mask),
    actual: tidy(miss.actual, mask),
  })
  return {
    message: clip(maskClipped(tidy(headline(result), mask), mask).replace(/\n.*/s, ""), 300),
    misses: (response?.misses ?? []).map(maskMiss),
    findings:
      error?._tag === "Fatal" ? error.findings.filter(isFatal).map((finding) => maskFinding(finding, mask)) : [],
    request: request && describeRequest(request, mask),
    response:
      response &&
      message(response.statusLine ?? `HTTP ${response.status}`, response.headers, bodyStart(response.body, mask), mask),
  }
}

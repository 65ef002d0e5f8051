/** From merged sections to a `Request`. */

import { backendLimits } from "../backends/backends.js"
import { defaultContentType } from "../backends/builtin.js"
import { type Findings, fatal, fatalAt, warningAt } from "../diagnostics/finding.js"
import { hasHeader, isCurlForm, isNamed, mediaTypeOf, valuesOf, withoutIdleRemovals } from "../http/headers.js"
import {
  type BackendName,
  type Body,
  defaultMethod,
  type FilePart,
  type Header,
  type Request,
} from "../http/request.js"
import { buildUrl } from "../http/url.js"
import { bodyText, URL_ENCODED } from "../sections/body.js"
import type { Config } from "../sections/config.js"
import { type Field, multipartForm, urlEncodedForm } from "../sections/form.js"
import type { Entry, Merged } from "../sections/sections.js"
import { hasUnknown, type Line, type Pieces, textOf } from "../syntax/pieces.js"
import { toBytes } from "../text/bytes.js"

const DEFAULT_RETRY_DELAY_MS = 1000

export interface Surroundings {
  readonly config: Config
  /** Overrides `[Backend]`. */
  readonly backend: BackendName | undefined
  /** The file that each line of `namedFiles` was found to name. */
  readonly files: ReadonlyMap<Line, FilePart>
  /** Gives unguessable text for a multipart boundary. */
  readonly random: () => string
  readonly spentMs: number
  readonly environment: Request["environment"]
}

const linesOf = (entries: ReadonlyArray<Entry<unknown>> | undefined): Array<Line> =>
  (entries ?? []).map((entry) => entry.line)

/** The files that the body needs, as the templates name them. */
export const namedFiles = (merged: Merged): Array<Entry<string>> => {
  const named = (line: Line, path: Pieces | undefined): Array<Entry<string>> =>
    path === undefined || hasUnknown(path) ? [] : [{ line, value: textOf(path) }]
  return [
    ...(merged.BodyFile ?? []).flatMap(({ line }) => named(line, line.pieces)),
    ...(merged.Form ?? []).flatMap(({ line, value }) => named(line, value.upload?.path)),
  ]
}

export const headersOf = (merged: Merged): Array<Header> =>
  withoutIdleRemovals((merged.Headers ?? []).map((entry) => entry.value))

interface Content {
  readonly body: Body | undefined
  readonly headers: ReadonlyArray<Header>
}

/** A form sets its own Content-Type, so that it can follow a base file that says JSON. */
const formContent = (merged: Merged, { files, random }: Surroundings, findings: Findings): Content => {
  const entries = merged.Form ?? []
  const fields = entries.map((entry) => entry.value)
  const headers = headersOf(merged)
  const asked = mediaTypeOf(headers)
  const written = valuesOf(headers, "content-type").at(-1) ?? ""
  const multipart = asked.startsWith("multipart/") || fields.some((field) => field.upload)
  const fits = multipart ? asked.startsWith("multipart/") : asked === URL_ENCODED
  let type = fits ? written : multipart ? "multipart/form-data" : URL_ENCODED

  const header = merged.Headers?.findLast((entry) => isNamed(entry.value, "content-type"))
  if (!fits && header && entries.some(({ line }) => line.source === header.line.source)) {
    findings.push(warningAt(header.line, `This Content-Type does not fit [Form], which is sent as ${type}`))
  }

  let body = urlEncodedForm(multipart ? [] : fields)
  if (multipart) {
    const [, inQuotes, bare] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(type) ?? []
    const boundary = inQuotes ?? bare ?? `ain-${random()}`
    if ((inQuotes ?? bare) === undefined) type += `; boundary=${boundary}`
    const uploads = new Map<Field, FilePart>()
    for (const { line, value } of entries) {
      const file = files.get(line)
      if (file) uploads.set(value, file)
      else if (textOf(value.value).includes(`--${boundary}`))
        findings.push(fatalAt(line, "The value holds the boundary"))
    }
    body = multipartForm(fields, uploads, boundary)
  }
  const others = headers.filter((one) => !isNamed(one, "content-type"))
  return { body, headers: [...others, { name: "Content-Type", value: type }] }
}

const contentOf = (merged: Merged, surroundings: Surroundings, findings: Findings): Content => {
  if (merged.Form) return formContent(merged, surroundings, findings)
  const headers = headersOf(merged)
  if (merged.Body) return { headers, body: [toBytes(bodyText(linesOf(merged.Body), mediaTypeOf(headers)))] }
  return {
    headers,
    body: merged.BodyFile && linesOf(merged.BodyFile).flatMap((line) => surroundings.files.get(line) ?? []),
  }
}

export const NO_HOST = "The request has a path but no host. Is its base template missing, or named too late?"

export const startsWithPath = (merged: Merged): boolean => textOf(merged.Host?.[0]?.line.pieces ?? []).startsWith("/")

export const missingSections = (merged: Merged, backend: BackendName | undefined): Findings => [
  ...(merged.Host?.length ? [] : [fatal("No mandatory [Host] section found")]),
  ...(backend || merged.Backend ? [] : [fatal("No mandatory [Backend] section found")]),
]

const reportLimits = (request: Request, merged: Merged, findings: Findings): void => {
  for (const { header, option, message } of backendLimits(request)) {
    const entry =
      merged.Headers?.find(({ value }) => value === header) ??
      merged.BackendOptions?.find(({ value }) => option !== undefined && value.includes(option)) ??
      merged.Method?.[0] ??
      merged.Backend?.[0]
    findings.push(entry ? fatalAt(entry.line, message) : fatal(message))
  }
}

/** A partial template is built as far as it goes: `missingSections` says what it lacks. */
export const buildRequest = (merged: Merged, surroundings: Surroundings, findings: Findings): Request => {
  const { config, spentMs, environment } = surroundings
  const chosen = surroundings.backend ?? merged.Backend?.[0]?.value
  const backend = chosen ?? "curl"
  const { body, headers } = contentOf(merged, surroundings, findings)
  const type = backend === "builtin" && body && !hasHeader(headers, "content-type") && defaultContentType(body)
  const request: Request = {
    method: merged.Method?.[0]?.value ?? defaultMethod(body),
    methodIsStated: merged.Method !== undefined,
    url: buildUrl(linesOf(merged.Host), linesOf(merged.Query), config.queryDelimiter ?? "&", findings),
    headers: type ? [...headers, { name: "Content-Type", value: type }] : headers,
    body,
    backend,
    options: (merged.BackendOptions ?? []).map((entry) => entry.value),
    timeout: config.timeoutMs === undefined ? undefined : { limitMs: config.timeoutMs, spentMs },
    retry: { times: config.retries ?? 0, delayMs: config.retryDelayMs ?? DEFAULT_RETRY_DELAY_MS },
    assertions: (merged.Assert ?? []).map((entry) => entry.value),
    captures: (merged.Capture ?? []).map((entry) => entry.value),
    environment,
    // By the time that a caller gets the request, these hold no fatal.
    warnings: findings,
  }
  for (const { value, line } of backend === "curl" ? (merged.Headers ?? []) : []) {
    if (value.verbatim && !isCurlForm(value.name))
      findings.push(warningAt(line, "The header has no colon. Write Name: value"))
  }
  if (chosen) reportLimits(request, merged, findings)
  return request
}

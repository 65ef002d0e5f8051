/** Builds all of a request but its URL. The steps of a flow often differ only in the URL, and can then share the rest. */

import { backendLimits } from "../backends/backends.js"
import { defaultContentType } from "../backends/builtin/limits.js"
import { type Checked, clean } from "../diagnostics/checked.js"
import { type Findings, fatal, fatalAt } from "../diagnostics/finding.js"
import { hasHeader, withHeader } from "../http/headers.js"
import { mediaTypeOf } from "../http/mediaType.js"
import type { RequestContent } from "../http/request.js"
import { BACKEND_NAMES, type BackendName, defaultMethod, type HttpRequest } from "../http/request.js"
import { authHeader } from "../sections/auth.js"
import { bodyText } from "../sections/body.js"
import { encodeForm, type FormContext } from "../sections/formBody.js"
import { graphQlJson } from "../sections/graphQl.js"
import { colonWarnings, headersOf, liveHeaders } from "../sections/headers.js"
import { valuesIn } from "../sections/section.js"
import type { Merged } from "../sections/sections.js"
import type { SectionName } from "../syntax/headings.js"
import { toBytes } from "../text/bytes.js"
import type { CallPlan } from "./plan.js"

export interface ContentContext extends FormContext {
  /** Overrides `[Backend]`. */
  readonly backend: BackendName | undefined
  /** A login call ignores `[Auth]`. */
  readonly isLogin: boolean | undefined
}

type Payload = Pick<HttpRequest, "body" | "headers">

const withContentType = ({ body, headers }: Payload, type: string): Payload => ({
  body,
  headers: withHeader(headers, { name: "Content-Type", value: type }),
})

export const isGet = ({ Method }: Merged): boolean => Method?.[0]?.value.toUpperCase() === "GET"

const payloadOf = (merged: Merged, context: ContentContext): Checked<Payload> => {
  const headers = headersOf(merged.Headers)
  if (merged.Form) {
    const { value, findings } = encodeForm(merged.Form, liveHeaders(merged.Headers), context)
    return { value: withContentType({ body: value.body, headers }, value.type), findings }
  }
  if (merged.GraphQL && !isGet(merged)) {
    const payload = { headers, body: merged.GraphQL.map((operation) => toBytes(graphQlJson(operation))) }
    return clean(hasHeader(headers, "content-type") ? payload : withContentType(payload, "application/json"))
  }
  if (merged.Body) return clean({ headers, body: [toBytes(bodyText(merged.Body, mediaTypeOf(headers)))] })
  return clean({ headers, body: merged.BodyFile?.flatMap((line) => context.files.get(line) ?? []) })
}

const withDefaultType = (payload: Payload, backend: BackendName): Payload => {
  const { body, headers } = payload
  const type = backend === "builtin" && body && !hasHeader(headers, "content-type") && defaultContentType(body)
  return type ? withContentType(payload, type) : payload
}

export const buildContent = (merged: Merged, context: ContentContext): Checked<RequestContent> => {
  const auth = context.isLogin ? undefined : merged.Auth?.[0]
  const authorization = auth && authHeader(auth)
  const backend = context.backend ?? merged.Backend?.[0]?.value ?? "curl"
  const payload = payloadOf(merged, context)
  const { body, headers } = withDefaultType(payload.value, backend)
  return {
    value: {
      method: merged.Method?.[0]?.value ?? defaultMethod(body),
      methodIsStated: merged.Method !== undefined,
      headers: authorization ? withHeader(headers, authorization) : headers,
      body,
      backend,
      options: valuesIn(merged.BackendOptions),
    },
    findings: payload.findings.concat(backend === "curl" ? colonWarnings(liveHeaders(merged.Headers)) : []),
  }
}

/** A fatal for each part of the request that its backend cannot send. */
export const limitFindings = (request: RequestContent, merged: Merged): Findings =>
  backendLimits(request).map(({ header, option, message }) => {
    const entry =
      merged.Headers?.find(({ value }) => value === header) ??
      merged.BackendOptions?.find(({ value }) => option !== undefined && value.includes(option)) ??
      merged.Method?.[0] ??
      merged.Backend?.[0]
    return entry ? fatalAt(entry.line, { message, word: option ?? "" }) : fatal(message)
  })

/** A value in one of these sections cannot change the content. */
const OUTSIDE_CONTENT: ReadonlyArray<SectionName> = ["Host", "Query", "Assert", "Capture", "Until", "Messages"]

/**
 * Gives the content that every call of a plan has, if it is free of findings. A form or a file is left out, since each
 * call has its own boundary and looks at the file again.
 */
export const fixedContent = (
  { layout }: CallPlan,
  { backend, isLogin }: Partial<Pick<ContentContext, "backend" | "isLogin">>,
): RequestContent | undefined => {
  if (layout === undefined || ![...layout.openSections.keys()].every((name) => OUTSIDE_CONTENT.includes(name)))
    return undefined
  const { merged } = layout
  const isBackendKnown = BACKEND_NAMES.some((name) => name === (backend ?? merged.Backend?.[0]?.value))
  if (merged.Form || merged.BodyFile || !isBackendKnown) return undefined
  const { value, findings } = buildContent(merged, { backend, isLogin, files: new Map(), random: () => "" })
  return findings.length + limitFindings(value, merged).length === 0 ? value : undefined
}

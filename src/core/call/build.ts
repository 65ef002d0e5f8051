/** Builds a `Call` from merged sections. */

import { clean } from "../diagnostics/checked.js"
import type { Findings } from "../diagnostics/finding.js"
import { fatal } from "../diagnostics/finding.js"
import type { BackendName, LazyEnvironment, RequestContent } from "../http/request.js"
import { BACKEND_NAMES } from "../http/request.js"
import { authSecrets } from "../sections/auth.js"
import type { Config } from "../sections/config.js"
import { effectiveTimeoutMs } from "../sections/config.js"
import { graphQlParameters } from "../sections/graphQl.js"
import { buildUrl } from "../sections/host.js"
import type { SectionEntries } from "../sections/section.js"
import type { Merged } from "../sections/sections.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, type Pieces, textOf } from "../syntax/pieces.js"
import { hint } from "../text/suggest.js"
import { type Call, MASKING_SERIALIZERS, type StateKey } from "./call.js"
import type { ContentContext } from "./content.js"
import { buildContent, isGet, limitFindings } from "./content.js"
import type { BoundSections } from "./expansion.js"
import type { StoredCookie } from "./login.js"
import { withStreaming } from "./streaming.js"

const DEFAULT_RETRY_DELAY_MS = 1000

/** A call's checks, with the schemas and the contract that they need. */
export type LoadedChecks = Pick<Call, "assertions" | "captures" | "contract"> & {
  /** A section, a setting or a check asks for the response as messages. */
  readonly readsMessages?: boolean
}

export interface BuildContext extends ContentContext {
  /** The findings of the earlier passes. */
  readonly findings: Findings
  readonly checks: LoadedChecks
  /** The plan's `fixedContent`, if the sections are the plan's own. */
  readonly content?: RequestContent | undefined
  readonly spentMs: number
  readonly defaultTimeoutMs?: number | undefined
  readonly environment: LazyEnvironment
  readonly cwd: string | undefined
  readonly stateKey: StateKey
  /** The remembered cookies. They are absent unless the call is in a project and outside a flow. */
  readonly rememberedCookies: ReadonlyArray<StoredCookie> | undefined
}

/** The files that the body needs, as the templates name them. */
export const namedFiles = ({ BodyFile = [], Form = [] }: Merged): SectionEntries<string> => {
  const named = (line: Line, path: Pieces | undefined): SectionEntries<string> =>
    path === undefined || hasUnknown(path) ? [] : [{ line, value: textOf(path) }]
  return [
    ...BodyFile.flatMap((line) => named(line, line.pieces)),
    ...Form.flatMap(({ line, value }) => named(line, value.upload?.path)),
  ]
}

const queryOf = (merged: Merged): ReadonlyArray<Line> => {
  const { Query = [], GraphQL } = merged
  return GraphQL && isGet(merged) ? Query.concat(GraphQL.flatMap(graphQlParameters)) : Query
}

export const missingSections = (merged: Merged, backend: BackendName | undefined): Findings => [
  ...(merged.Host?.length ? [] : [fatal("No mandatory [Host] section found")]),
  ...(backend || merged.Backend ? [] : [fatal("No mandatory [Backend] section found")]),
  // A host in plain JavaScript can give any name.
  ...(backend && !BACKEND_NAMES.includes(backend)
    ? [fatal(`Unknown backend ${backend}. ${hint(backend, BACKEND_NAMES)}`)]
    : []),
]

const graphQlPlace = ({ GraphQL }: Merged): Call["graphQl"] => {
  const line = GraphQL?.[0]?.lines[0]
  return line && { file: line.source.name, line: line.number }
}

const limitsOf = (
  { timeoutMs, retries = 0, retryDelayMs = DEFAULT_RETRY_DELAY_MS }: Config,
  { spentMs, defaultTimeoutMs }: BuildContext,
): Pick<Call, "timeout" | "retry"> => {
  const limitMs = effectiveTimeoutMs(timeoutMs, defaultTimeoutMs)
  return {
    timeout: limitMs === undefined ? undefined : { limitMs, spentMs },
    retry: { times: retries, delayMs: retryDelayMs },
  }
}

/**
 * A partial template is built as far as it goes, and `missingSections` says what it lacks.
 * The call's warnings are the findings of the earlier passes and of this one.
 */
export const buildCall = (
  { merged, config, notSecret, secrets: valueSecrets }: BoundSections,
  context: BuildContext,
): Call => {
  const { checks, rememberedCookies } = context
  const auth = context.isLogin ? undefined : merged.Auth?.[0]
  const secrets = valueSecrets.concat(auth ? authSecrets(auth) : [])
  const { value: content, findings } = context.content ? clean(context.content) : buildContent(merged, context)
  const url = buildUrl(merged.Host ?? [], queryOf(merged), config.queryDelimiter ?? "&")
  const warnings = context.findings.concat(url.findings, findings)
  const { timeout, retry } = limitsOf(config, context)
  const call: Call = {
    method: content.method,
    methodIsStated: content.methodIsStated,
    url: url.value,
    headers: content.headers,
    body: content.body,
    backend: content.backend,
    options: content.options,
    environment: context.environment,
    cwd: context.cwd,
    timeout,
    retry,
    assertions: checks.assertions,
    captures: checks.captures,
    contract: checks.contract,
    graphQl: graphQlPlace(merged),
    notSecret,
    secrets: () => secrets,
    keepSecrets: (more) => void secrets.push(...more),
    home: context.stateKey,
    keptCookies: rememberedCookies?.length ? () => rememberedCookies : undefined,
    remembers: config.remembers === true && rememberedCookies !== undefined,
    history: rememberedCookies && (config.history ?? "onTerminal"),
    warnings,
    ...MASKING_SERIALIZERS,
  }
  const built = withStreaming(call, checks.readsMessages, merged, config)
  // `ain check` may not know the backend. Fixed content has met its limits already, unless a WebSocket changed the backend.
  const isBackendKnown = Boolean(context.backend ?? merged.Backend?.[0]?.value)
  const needsLimits = isBackendKnown && (!context.content || built.value.isWebSocket)
  warnings.push(...built.findings, ...(needsLimits ? limitFindings(built.value, merged) : []))
  return built.value
}

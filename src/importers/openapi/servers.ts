/** Chooses the server for each call: the description's first server, or an operation's own. */

import { asData, asList, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { serversOf } from "../../core/contract/openApi.js"
import type { ImportedAssignment } from "../model.js"
import { fillPlaceholders, isReference, type Text } from "../text.js"
import { dereferenceList, type OpenApiContext } from "./references.js"
import { exampleAt, sourceTextOf } from "./sourceText.js"

/** Replaces each `{name}`. */
export const fillBraces = (text: string, fill: (name: string) => Text): Text =>
  fillPlaceholders(text, /\{([^{}]+)\}/, fill)

export interface Server {
  /** The URL has no trailing slash. A relative URL is empty, or starts with a slash. */
  readonly url: string
  readonly defaults: ReadonlyMap<string, string>
  readonly hasFinalSlash: boolean
}

const isRelative = ({ url }: Server): boolean => url === "" || url.startsWith("/")

export const serverFrom = (described: unknown): Server => {
  const { url: rawUrl, variables } = asData(described)
  const written = asString(rawUrl).trim()
  const url = written
    .replace(/^\/\/(?=.)/, "https://")
    .replace(/^\.(\/|$)|^(?!localhost\b)(?=[\w-]+(\/|$))/, "/")
    .replace(/(?<!\/)\/+$/, "")
  const defaults = Object.entries(asData(variables)).flatMap(([name, variable]) => {
    const fallback = exampleAt(asData(variable), "default")
    return fallback && fallback.value !== null ? [[name, sourceTextOf(fallback)] as const] : []
  })
  return { url, defaults: new Map(defaults), hasFinalSlash: written.endsWith("/") }
}

/** Returns the server's URL with each variable at its default. */
const defaultUrlOf = ({ url, defaults }: Server): string =>
  fillBraces(url, (name) => [defaults.get(name) ?? `{${name}}`]).join("")

/** A variable that is followed by a path must not end in a slash. */
const withOneSlash = (text: Text): Text =>
  text.map((part, index) => {
    const next = text[index + 1] ?? "/"
    return isReference(part) && !isReference(next) && next.startsWith("/") ? { ...part, filter: "no-slash" } : part
  })

/** The user can change a server's URL without editing a template: through its own variables, or else through `name`. */
export const hostOf = (server: Server, name: string, { table }: OpenApiContext): Text => {
  const { url, defaults } = server
  const filled = fillBraces(url, (variable) => [table.parameter(variable, defaults.get(variable))])
  if (isRelative(server)) return withOneSlash([table.define(name, ""), ...filled])
  return withOneSlash(url.includes("{") ? filled : [table.parameter(name, url)])
}

/** Resolves a URL of the OAuth provider. A relative URL follows the base URL, even if the user overrides that. */
export const resolveProviderUrl = (rawUrl: string, base: Server, context: OpenApiContext): Text => {
  const fill = (url: string): Text =>
    fillBraces(url, (variable) => [context.table.parameter(variable, base.defaults.get(variable))])
  if (/^([a-z][\w+.-]*:|\{)/i.test(rawUrl)) return fill(rawUrl)
  if (rawUrl.startsWith("//")) return fill(`${/^http:/i.test(defaultUrlOf(base)) ? "http" : "https"}:${rawUrl}`)
  const segments = defaultUrlOf(base)
    .replace(/^(\w+:\/\/)?[^/]*/, "")
    .split("/")
    .filter(Boolean).length
  // As in a browser, a path without a leading slash replaces the base's last segment.
  const up = rawUrl.startsWith("/") ? segments : Math.min(segments, Number(!base.hasFinalSlash))
  return [...hostOf(base, "BASE_URL", context), "/..".repeat(up), ...fill(rawUrl.replace(/^\/?/, "/"))]
}

/** Returns an operation's first server, unless the operation also lists the base's server. */
export const ownServerOf = (
  operation: Data,
  pathItem: Data,
  base: Server,
  context: OpenApiContext,
): Server | undefined => {
  const { root } = context
  const schemes = root.swagger === undefined ? [] : asList(operation.schemes)
  const lists = [
    schemes.flatMap((scheme) => serversOf({ ...root, schemes: [scheme] })),
    dereferenceList(operation.servers, context),
    dereferenceList(pathItem.servers, context),
  ]
  const servers = (lists.find((list) => list.length > 0) ?? []).map(serverFrom)
  return servers.some((server) => defaultUrlOf(server) === defaultUrlOf(base)) ? undefined : servers[0]
}

/** `[Host]` lines are appended to each other, so the base's host is this variable, which an operation can override. */
export const SERVER = "OPERATION_SERVER"

export const serverVars = (own: Server, base: Server, context: OpenApiContext): Array<ImportedAssignment> => {
  const value = hostOf(own, "OTHER_URL", context)
  const [other] = value
  const set = { name: context.table.named(SERVER).variable, value }
  if (!isRelative(own) || other === undefined || !isReference(other)) return [set]
  // A relative server is relative to the description's own URL, for which the base's host is the best guess.
  const origin = /^(.*?\/\/)?[^/]*/.exec(base.url)?.[0] ?? ""
  const isWhole = origin === base.url || origin.includes("{") || isRelative(base)
  return [
    { name: other.variable, value: isWhole ? hostOf({ ...base, url: origin }, "BASE_URL", context) : [origin] },
    set,
  ]
}

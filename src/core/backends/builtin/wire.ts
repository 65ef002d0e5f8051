/** What the built-in backend puts on the wire. Its defaults are curl's, apart from the name in User-Agent. */

import { baseSentRequest, type SentRequest } from "../../http/exchange.js"
import { isNamed, valuesOf } from "../../http/headers.js"
import { URL_ENCODED } from "../../http/mediaType.js"
import { expectsBody, type Header, type HttpRequest, sizeOf } from "../../http/request.js"
import { splitUrl } from "../../http/url.js"
import { VERSION } from "../../text/version.js"
import { DECODABLE_CODINGS } from "../curl/options.js"
import { type BackendOption, has, lastValue } from "../options.js"

export const wireRequest = (request: HttpRequest, options: ReadonlyArray<BackendOption>, host: string): SentRequest => {
  const { method, url, headers, body } = baseSentRequest(request, lastValue(options, "user"))
  const sent: Array<Header> = []
  const addDefault = (name: string, value: string): void => {
    if (!headers.some((header) => isNamed(header, name))) sent.push({ name, value })
  }
  addDefault("Host", host)
  addDefault("User-Agent", `ain/${VERSION}`)
  addDefault("Accept", "*/*")
  if (has(options, "compressed")) addDefault("Accept-Encoding", DECODABLE_CODINGS)
  for (const header of headers) sent.push(header)
  if ((body || expectsBody(method)) && !valuesOf(headers, "transfer-encoding").some(Boolean))
    addDefault("Content-Length", String(sizeOf(body ?? [])))
  if (body) addDefault("Content-Type", URL_ENCODED)
  addDefault("Connection", "keep-alive")
  return { method, url, body, headers: sent }
}

/** The request target: the path and query as written, with dot segments resolved as the other backends do. */
export const targetOf = (url: string): string => {
  const { path, query } = splitUrl(url)
  if (!path.includes("/.")) return (path || "/") + query
  const resolved: Array<string> = []
  const segments = path.split("/").slice(1)
  for (const segment of segments) {
    if (segment === "..") resolved.pop()
    else if (segment !== ".") resolved.push(segment)
  }
  if (/^\.\.?$/.test(segments.at(-1) ?? "")) resolved.push("")
  return `/${resolved.join("/")}${query}`
}

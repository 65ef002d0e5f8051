/** Each exchange of the built-in backend as data: the first, and the ones that redirects lead to. */

import { type Head, locationOf } from "../../http/head.js"
import { basicAuthorization, cookieHeader, hasHeader, isNamed, valuesOf } from "../../http/headers.js"
import { URL_ENCODED } from "../../http/mediaType.js"
import { type Body, expectsBody, type Header, type Outgoing, sizeOf } from "../../http/request.js"
import { credentialsOf, joinUrl, splitUrl, withScheme } from "../../http/url.js"
import { VERSION } from "../../text/version.js"
import { isSecretName } from "../../values/secrets.js"
import { has, lastValue, type Option } from "../options.js"

export interface Hop {
  readonly method: string
  /** With a scheme, and without credentials. */
  readonly url: string
  /** What the template asks for. `wireHeaders` adds the rest. */
  readonly headers: ReadonlyArray<Header>
  readonly body: Body | undefined
  readonly cookies: ReadonlyArray<Header> | undefined
}

/** curl's defaults, apart from the name in User-Agent. */
export const firstHop = (request: Outgoing, options: ReadonlyArray<Option>): Hop => {
  const parts = splitUrl(withScheme(request.url))
  const credentials = lastValue(options, "user") ?? credentialsOf(parts)
  const defaults = [
    ...(credentials === undefined ? [] : [basicAuthorization(credentials)]),
    { name: "User-Agent", value: `ain/${VERSION}` },
    { name: "Accept", value: "*/*" },
    ...(has(options, "compressed") ? [{ name: "Accept-Encoding", value: "deflate, gzip, br" }] : []),
  ]
  const { method, body, cookies } = request
  const headers = [...defaults.filter(({ name }) => !hasHeader(request.headers, name)), ...request.headers]
  return { method, body, cookies, headers, url: joinUrl({ ...parts, userInfo: "", fragment: "" }) }
}

export const wireHeaders = ({ method, headers, body, cookies }: Hop, host: string): Array<Header> => {
  const unless = (name: string, value: string | false | undefined): Array<Header> =>
    value && !hasHeader(headers, name) ? [{ name, value }] : []
  const hasLength = (body !== undefined || expectsBody(method)) && !valuesOf(headers, "transfer-encoding").some(Boolean)
  return [
    ...unless("Host", host),
    ...headers,
    ...unless("Cookie", cookies && cookieHeader(cookies).value),
    ...unless("Content-Length", hasLength && String(sizeOf(body ?? []))),
    ...unless("Content-Type", body && URL_ENCODED),
  ]
}

/** The path and query as written, less the dot segments that every other backend also resolves. */
export const targetOf = (url: string): string => {
  const { path, query } = splitUrl(url)
  const kept: Array<string> = []
  const segments = path.split("/").slice(1)
  for (const segment of segments) {
    if (segment === "..") kept.pop()
    else if (segment !== ".") kept.push(segment)
  }
  if (/^\.\.?$/.test(segments.at(-1) ?? "")) kept.push("")
  return `/${kept.join("/")}${query}`
}

/** For the next hop only: the flow's jar reads the same headers in full once the call is done. */
const withNewCookies = (cookies: ReadonlyArray<Header>, { headers }: Head, path: string): Array<Header> => {
  const values = new Map(cookies.map(({ name, value }) => [name, value]))
  for (const line of valuesOf(headers, "set-cookie")) {
    const [, name, value = ""] = /^\s*([^=;\s]+)\s*=([^;]*)/.exec(line) ?? []
    const expires = Date.parse(/;\s*expires=([^;]*)/i.exec(line)?.[1] ?? "")
    const received = Date.parse(valuesOf(headers, "date")[0] ?? "2000")
    if (name === undefined || !path.startsWith(/;\s*path=([^;\s]*)/i.exec(line)?.[1] ?? "")) continue
    if (/;\s*max-age=(0|-)/i.test(line) || expires <= received) values.delete(name)
    else values.set(name, value.trim())
  }
  return [...values].map(([name, value]) => ({ name, value }))
}

const isCredential = (header: Header): boolean =>
  isSecretName(header.name) ||
  ["authorization", "proxy-authorization", "cookie", "host"].some((name) => isNamed(header, name))

/** Where a response redirects to, if it does. Throws if its Location is no URL. */
export const nextHop = (hop: Hop, head: Head): Hop | undefined => {
  const location = locationOf(head)
  if (location === undefined) return undefined
  const url = new URL(location, hop.url)
  const sameOrigin = url.origin === new URL(hop.url).origin
  const becomesGet = head.status === 303 ? hop.method !== "HEAD" : head.status < 303 && hop.method === "POST"
  const describesBody = (header: Header): boolean => /^(content-|transfer-encoding$)/i.test(header.name)
  return {
    method: becomesGet ? "GET" : hop.method,
    url: `${url.protocol}//${url.host}${url.pathname}${url.search}`,
    headers: hop.headers.filter(
      (header) => (sameOrigin || !isCredential(header)) && !(becomesGet && describesBody(header)),
    ),
    body: becomesGet ? undefined : hop.body,
    cookies: sameOrigin && hop.cookies ? withNewCookies(hop.cookies, head, url.pathname) : undefined,
  }
}

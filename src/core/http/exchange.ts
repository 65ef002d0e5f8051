/** The record of the requests sent and the responses received. Assertions, `--verbose` and the reports all read it. */

import { parseHeaderLines, type ResponseHead } from "./head.js"
import { basicAuthorization, cookieHeader, hasHeader } from "./headers.js"
import type { RecentMessages } from "./messages.js"
import type { HttpRequest } from "./request.js"
import { credentialsInUrl, splitUrl, withScheme } from "./url.js"

/** A request as it was sent: with the headers that the backend added, and a URL that has a scheme and no credentials. */
export type SentRequest = Pick<HttpRequest, "method" | "url" | "headers" | "body">

/** Milliseconds from the start of a hop to the end of each phase. A backend may know only the total. */
export interface Times {
  readonly lookupMs?: number | undefined
  readonly connectMs?: number | undefined
  readonly tlsMs?: number | undefined
  readonly firstByteMs?: number | undefined
  readonly totalMs: number
}

/** One request, and the response to it. */
export interface Hop {
  /** The attempt that this hop belongs to, counted from 1. */
  readonly attempt: number
  readonly request: SentRequest
  /** The response's head, or undefined if no response arrived. */
  readonly response: ResponseHead | undefined
  /** The reason that the hop did not complete. */
  readonly failure?: string | undefined
  readonly times: Times
  /** Set if the body was read as messages. It is a function so that logging a hop reveals no secret in them. */
  readonly messages?: (() => RecentMessages) | undefined
}

/** The time that one attempt took, with all its redirects. */
export const attemptMs = (hops: ReadonlyArray<Hop>, attempt: number | undefined): number =>
  hops.reduce((sum, hop) => (hop.attempt === attempt ? sum + hop.times.totalMs : sum), 0)

export const withoutCredentials = (url: string): string => {
  if (/^https?:\/\/[^@#]*$/.test(url)) return url
  const { scheme, host, path, query } = splitUrl(url)
  return (scheme || "http://") + host + path + query
}

/** Adds the request's cookies as a Cookie header. An existing Cookie header already includes them. */
export const withCookieHeader = <R extends HttpRequest>(request: R): R => {
  const { cookies = [], headers } = request
  return cookies.length === 0 || hasHeader(headers, "cookie")
    ? request
    : { ...request, headers: [...headers, cookieHeader(cookies)] }
}

/** The request that any backend sends, without its default headers. `user` is the `name:password` in its options. */
export const baseSentRequest = (request: HttpRequest, user: string | undefined): SentRequest => {
  const { method, url, headers, body } = withCookieHeader(request)
  const credentials = user ?? credentialsInUrl(url)
  const isAuthorized = credentials === undefined || hasHeader(headers, "authorization")
  return {
    method,
    url: withoutCredentials(url),
    body,
    headers: isAuthorized ? headers : [basicAuthorization(credentials), ...headers],
  }
}

/** Parses the head of a request from a backend's log. */
export const loggedRequest = (head: string, { url, body }: HttpRequest): SentRequest | undefined => {
  const [requestLine = "", ...lines] = head.trimEnd().split(/\r?\n/)
  const [, method, target = ""] = /^(\S+) (\S+) HTTP\/[\d.]+$/.exec(requestLine) ?? []
  if (method === undefined) return undefined
  const { scheme, host } = splitUrl(withScheme(url))
  return {
    method,
    url: withoutCredentials(target.startsWith("/") ? scheme + host + target : url),
    headers: parseHeaderLines(lines),
    body,
  }
}

/** The rules of following a redirect. */
import * as Either from "effect/Either"
import { encodeFully } from "./percent.js"
import { joinUrl, splitUrl, withScheme } from "./url.js"

/** What a backend's options and defaults say about following. */
export interface RedirectPolicy {
  readonly limit: number
  /** The backend's exit code when there are more than that. */
  readonly exitCode: number
  /** Credentials go to any origin. */
  readonly trusts: boolean
  readonly becomesGet: (status: number, method: string) => boolean
}

/** As browsers do it. */
export const usuallyBecomesGet = (status: number, method: string): boolean =>
  status === 303 ? method !== "HEAD" : status < 303 && method === "POST"

export interface Target {
  /** With no credentials: a server does not choose those. */
  readonly url: string
  readonly isSameOrigin: boolean
}

export const redirectTarget = (from: string, location: string): Either.Either<Target, "notUrl" | "notHttp"> => {
  const base = joinUrl({ ...splitUrl(withScheme(from)), userInfo: "" })
  // Bytes that are not UTF-8 would be lost in `URL`.
  const encoded = location.replace(/\p{Cs}+/gu, encodeFully)
  if (!URL.canParse(encoded, base)) return Either.left("notUrl")
  const { protocol, host, pathname, search, origin } = new URL(encoded, base)
  if (protocol !== "http:" && protocol !== "https:") return Either.left("notHttp")
  return Either.right({
    url: `${protocol}//${host}${pathname}${search}`,
    isSameOrigin: origin === new URL(base).origin,
  })
}

export const describesBody = (name: string): boolean => /^(content-|transfer-encoding$|expect$)/i.test(name)

/** A cookie jar on tough-cookie, which applies the rules of each cookie's attributes. */

import { Cookie, CookieJar } from "tough-cookie"
import type { StoredCookie } from "../../core/call/login.js"
import { locationOf, type ResponseHead } from "../../core/http/head.js"
import { valuesOf } from "../../core/http/headers.js"
import type { Header } from "../../core/http/request.js"

export interface Jar {
  /** `heads` are the responses of one hop. A host's transport may have followed redirects among them. */
  readonly store: (url: string, heads: ReadonlyArray<ResponseHead>) => void
  readonly cookiesFor: (url: string) => Array<Header>
  /** Gives every cookie, in the format of the file that curl and wget load. */
  readonly rows: () => string
  /** Gives the cookies that have not expired, to store for another run. */
  readonly dump: (nowMs: number) => Array<StoredCookie>
  readonly load: (cookies: ReadonlyArray<StoredCookie>) => void
}

const rowOf = (cookie: Cookie): string => {
  const { domain, hostOnly, path, secure, key, value } = cookie
  const expiry = cookie.isPersistent() ? Math.max(1, Math.floor((cookie.expiryTime() ?? 0) / 1000)) : 0
  const flag = (isSet: boolean): string => (isSet ? "TRUE" : "FALSE")
  return `${[hostOnly ? domain : `.${domain}`, flag(!hostOnly), path, flag(secure), expiry, key, value].join("\t")}\n`
}

const LAST_DATE_MS = 8.64e15

const storedOf = (cookie: Cookie, isFromHttps: boolean): StoredCookie => ({
  name: cookie.key,
  value: cookie.value,
  domain: cookie.domain ?? "",
  path: cookie.path ?? "/",
  isSecure: cookie.secure,
  isHostOnly: cookie.hostOnly === true,
  isFromHttps,
  expiresAt: cookie.isPersistent() ? Math.max(0, Math.min(cookie.expiryTime() ?? 0, LAST_DATE_MS)) : undefined,
})

const cookieOf = ({ name, value, domain, path, isSecure, isHostOnly, expiresAt }: StoredCookie): Cookie => {
  const expires = expiresAt === undefined ? "Infinity" : new Date(expiresAt)
  return new Cookie({ key: name, value, domain, path, secure: isSecure, hostOnly: isHostOnly, expires })
}

const isHttps = (url: string): boolean => /^https:/i.test(url)

export const makeJar = (): Jar => {
  const jar = new CookieJar()
  /** The latest cookie for each domain, path and name. */
  const stored = new Map<string, Cookie>()
  /** As in browsers, a Secure cookie from plain localhost goes back there. One that HTTPS set goes only over HTTPS. */
  const fromHttps = new WeakSet<Cookie>()

  const record = (cookie: Cookie, isFromHttps: boolean): void => {
    stored.set([cookie.domain, cookie.path, cookie.key].join(";"), cookie)
    if (isFromHttps) fromHttps.add(cookie)
  }
  const storeLine = (url: string, line: string): void => {
    // These characters would break a header, or a backend's jar.
    const cookie = /[\p{Cc}\p{Cs}]/u.test(line) ? undefined : jar.setCookieSync(line, url, { ignoreError: true })
    if (cookie) record(cookie, isHttps(url))
  }
  return {
    store: (first, heads) => {
      let url = first
      for (const head of URL.canParse(url) ? heads : []) {
        for (const line of valuesOf(head.headers, "set-cookie")) storeLine(url, line)
        const location = locationOf(head)
        if (location !== undefined && URL.canParse(location, url)) url = new URL(location, url).href
      }
    },
    cookiesFor: (url) =>
      (URL.canParse(url) ? jar.getCookiesSync(url, { sort: true }) : [])
        .filter((cookie) => isHttps(url) || !(cookie.secure && fromHttps.has(cookie)))
        .map(({ key, value }) => ({ name: key, value })),
    dump: (nowMs) =>
      [...stored.values()]
        .map((cookie) => storedOf(cookie, fromHttps.has(cookie)))
        .filter(({ expiresAt }) => expiresAt === undefined || expiresAt > nowMs),
    load: (cookies) => {
      for (const saved of cookies) {
        const cookie = cookieOf(saved)
        jar.store.putCookie(cookie, () => {})
        record(cookie, saved.isFromHttps)
      }
    },
    rows: () => [...stored.values()].map(rowOf).join(""),
  }
}

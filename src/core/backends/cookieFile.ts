/** The cookie file that curl and wget both read. */

import type { Outgoing } from "../http/request.js"
import { splitUrl } from "../http/url.js"
import { jarCookies } from "./backend.js"

export const COOKIES = "cookies"

export const hostNameOf = (url: string): string =>
  splitUrl(url)
    .host.replace(/:\d*$|[[\]]/g, "")
    .toLowerCase()

export const netscapeCookieFile = (request: Outgoing): Map<string, string> => {
  const host = hostNameOf(request.url)
  const rows = jarCookies(request)?.map(({ name, value }) => `${host}\tFALSE\t/\tFALSE\t0\t${name}\t${value}\n`)
  return new Map(rows && [[COOKIES, `# Netscape HTTP Cookie File\n${rows.join("")}`]])
}

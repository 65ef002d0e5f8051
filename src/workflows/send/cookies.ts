/** The cookies of one flow. */
import * as Effect from "effect/Effect"
import type { CookieJar } from "tough-cookie"
import type { Request } from "../../core/call/request.js"
import type { Response } from "../../core/call/response.js"
import { locationOf } from "../../core/http/head.js"
import { cookieHeader, isNamed, joinedValue, valuesOf } from "../../core/http/headers.js"
import { withScheme } from "../../core/http/url.js"

export interface Cookies {
  /** The request with the cookies that apply to it. One that a template sets by name wins. */
  readonly add: (request: Request) => Request
  readonly remember: (request: Request, response: Response) => Effect.Effect<void>
}

export const makeCookies = (): Cookies => {
  // Its library takes a while to load, and most flows never get a cookie.
  let jar: CookieJar | undefined

  const add = (request: Request): Request => {
    const url = withScheme(request.url)
    const stored = jar && URL.canParse(url) ? jar.getCookiesSync(url) : []
    const cookies = stored.map(({ key, value }) => ({ name: key, value }))
    const written = joinedValue(request.headers, "cookie")
    if (written === undefined || cookies.length === 0) return { ...request, cookies }
    const names = written.split(";").map((pair) => pair.replace(/=.*/s, "").trim())
    const carried = cookieHeader(cookies.filter(({ name }) => !names.includes(name))).value
    const header = { name: "Cookie", value: [written, carried].filter(Boolean).join("; ") }
    return { ...request, headers: [...request.headers.filter((one) => !isNamed(one, "cookie")), header] }
  }

  const remember = (request: Request, response: Response): Effect.Effect<void> => {
    const heads = [...response.earlier, response]
    if (heads.every(({ headers }) => valuesOf(headers, "set-cookie").length === 0)) return Effect.void
    return Effect.promise(async () => {
      jar ??= new (await import("tough-cookie")).CookieJar()
      let url = withScheme(request.url)
      for (const head of heads) {
        if (!URL.canParse(url)) return
        for (const line of valuesOf(head.headers, "set-cookie")) {
          // A backend's jar is a text file, which these characters would break.
          if (!/[\p{Cc}\p{Cs}]/u.test(line)) jar.setCookieSync(line, url, { ignoreError: true })
        }
        const location = locationOf(head)
        if (location !== undefined && URL.canParse(location, url)) url = new URL(location, url).href
      }
    })
  }

  return { add, remember }
}

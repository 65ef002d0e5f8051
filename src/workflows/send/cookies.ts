/** The link that carries cookies from each response to the later requests of a call or a flow. */
import * as Effect from "effect/Effect"
import { withCookies } from "../../core/http/cookies.js"
import { hasHeader } from "../../core/http/headers.js"
import { withScheme } from "../../core/http/url.js"
import type { Jar } from "./jar.js"
import type { Answer, Link, Sending } from "./sender.js"

/** Empty until a response sets a cookie: its library takes a while to load, and most calls never need it. */
export interface Cookies {
  jar?: Jar
}

const withJar = (request: Sending, jar: Jar): Sending =>
  request.jarRows === undefined
    ? withCookies(request, jar.cookiesFor(withScheme(request.url)), request.renewed ?? [])
    : { ...request, jarRows: request.jarRows + jar.rows() }

const remember = (cookies: Cookies, url: string, answer: Answer): Effect.Effect<Answer> => {
  const heads = [...(answer.earlier ?? []), answer]
  if (!heads.some(({ headers }) => hasHeader(headers, "set-cookie"))) return Effect.succeed(answer)
  return Effect.promise(async () => {
    const { makeJar } = await import("./jar.js")
    cookies.jar ??= makeJar()
    cookies.jar.store(withScheme(url), heads)
    return answer
  })
}

export const carryingCookies =
  (cookies: Cookies): Link =>
  (next) =>
  (request) =>
    Effect.flatMap(next(cookies.jar ? withJar(request, cookies.jar) : request), (answer) =>
      remember(cookies, request.url, answer),
    )

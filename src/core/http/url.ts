/** The parts of a URL. */
import { decodePercent } from "./percent.js"

/** Each part keeps its punctuation, so that joining them gives the URL back. */
export interface UrlParts {
  readonly scheme: string
  readonly userInfo: string
  /** The host, including its port. */
  readonly host: string
  readonly path: string
  readonly query: string
  readonly fragment: string
}

/** Unlike `URL`, this function accepts any text and changes none of it, because backends differ on what is valid. */
export const splitUrl = (url: string): UrlParts => {
  const {
    1: scheme = "",
    2: userInfo = "",
    3: host = "",
    4: path = "",
    5: query = "",
    6: fragment = "",
  } = /^((?:[a-zA-Z][a-zA-Z\d+.-]*)?:\/\/)?([^/?]*@)?([^/?#]*)([^?#]*)([^#]*)(.*)$/s.exec(url) ?? []
  return { scheme, userInfo, host, path, query, fragment }
}

export const joinUrl = ({ scheme, userInfo, host, path, query, fragment }: UrlParts): string =>
  scheme + userInfo + host + path + query + fragment

export const withScheme = (url: string): string => (splitUrl(url).scheme === "" ? `http://${url}` : url)

/** The URL's credentials as a decoded `user:password`. */
export const credentialsOf = ({ userInfo }: UrlParts): string | undefined =>
  userInfo === "" ? undefined : decodePercent(userInfo.slice(0, -1)) + (userInfo.includes(":") ? "" : ":")

export const credentialsInUrl = (url: string): string | undefined =>
  url.includes("@") ? credentialsOf(splitUrl(url)) : undefined

/** The scheme, host and port, in one spelling for each origin. */
export const originOf = (url: string): string => {
  const { scheme, host } = splitUrl(withScheme(url))
  const written = `${scheme}${host}`.toLowerCase()
  return written.replace(scheme.toLowerCase() === "https://" ? /:443$/ : /:80$/, "")
}

/** From `[Host]` and `[Query]` to one encoded URL. */

import { type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { isData, type Line, type Piece, type Pieces, splitAt, syntaxOf } from "../syntax/pieces.js"
import { decodePercent, encodeFully, encodePath, encodeQueryPart, encodeUserInfo } from "./percent.js"

/** Each part keeps its punctuation, so that joining them gives the URL back. */
export interface UrlParts {
  readonly scheme: string
  readonly userInfo: string
  /** With its port. */
  readonly host: string
  readonly path: string
  readonly query: string
  readonly fragment: string
}

/** Unlike `URL`, this accepts any text and changes none of it. Backends differ on what is valid. */
export const splitUrl = (url: string): UrlParts => {
  const {
    1: scheme = "",
    2: userInfo = "",
    3: host = "",
    4: path = "",
    5: query = "",
    6: fragment = "",
  } = /^((?:[a-z][a-z\d+.-]*)?:\/\/)?([^/?]*@)?([^/?#]*)([^?#]*)([^#]*)(.*)$/is.exec(url) ?? []
  return { scheme, userInfo, host, path, query, fragment }
}

export const joinUrl = ({ scheme, userInfo, host, path, query, fragment }: UrlParts): string =>
  scheme + userInfo + host + path + query + fragment

export const withScheme = (url: string): string => (splitUrl(url).scheme === "" ? `http://${url}` : url)

/** `user:password`, decoded. */
export const credentialsOf = ({ userInfo }: UrlParts): string | undefined =>
  userInfo === "" ? undefined : decodePercent(userInfo.slice(0, -1)) + (userInfo.includes(":") ? "" : ":")

const encodeData = (piece: Piece): string => (piece.filter === "url" ? piece.text : encodeFully(piece.text))

const encodeSide = (pieces: Pieces): string =>
  encodeQueryPart(pieces.map((piece) => (isData(piece) ? encodeData(piece) : piece.text)).join(""))

/** One `name=value` of a query or a URL-encoded form. */
export const encodePair = (name: Pieces, value: Pieces | undefined): string =>
  value === undefined ? encodeSide(name) : `${encodeSide(name)}=${encodeSide(value)}`

const encodeRawPair = (pair: string): string => {
  const at = pair.indexOf("=")
  return at < 0 ? encodeQueryPart(pair) : `${encodeQueryPart(pair.slice(0, at))}=${encodeQueryPart(pair.slice(at + 1))}`
}

/**
 * A literal value in the query or the credentials is fully encoded. Elsewhere it is URL text,
 * so that a captured `Location` can be called; only its `#` is encoded.
 */
const hostText = (pieces: Pieces): string => {
  const credentialsEnd = /^(?:[^/?]*:\/\/)?[^/?]*@/.exec(syntaxOf(pieces))?.[0].length ?? 0
  let offset = 0
  let inQuery = false
  return pieces
    .map((piece) => {
      const inCredentials = offset < credentialsEnd && !piece.text.includes("://")
      const whole = isData(piece) && (inQuery || inCredentials)
      offset += piece.text.length
      if (whole) return encodeData(piece)
      inQuery ||= piece.text.includes("?")
      return isData(piece) ? piece.text.replaceAll("#", "%23") : piece.text
    })
    .join("")
}

/** Backends differ on names that are not ASCII, and wget follows the locale. */
const asciiHost = (host: string): string | undefined => {
  if (/^[ -~]*$/.test(host)) return host
  const [, name = "", port = ""] = /^(.*?)(:\d*)?$/s.exec(host) ?? []
  return !/\p{C}/u.test(name) && URL.canParse(`http://${name}`) ? new URL(`http://${name}`).hostname + port : undefined
}

export const buildUrl = (
  hostLines: ReadonlyArray<Line>,
  queryLines: ReadonlyArray<Line>,
  delimiter: string,
  findings: Findings,
): string => {
  const parts = splitUrl(hostText(hostLines.flatMap((line) => line.pieces)))
  const host = asciiHost(parts.host)
  hostLines.forEach((line, index) => {
    if (line.pieces.some(({ text }) => /[\r\n]/.test(text))) findings.push(fatalAt(line, "The host holds a line break"))
    else if (index === 0 && host === undefined) findings.push(fatalAt(line, "The host name is not valid"))
    else if (index === 0 && (joinUrl(parts).startsWith("-") || parts.host.startsWith("-"))) {
      findings.push(fatalAt(line, "The host cannot start with -, since a backend would take it for an option"))
    }
    if (parts.fragment !== "" && syntaxOf(line.pieces).includes("#")) {
      findings.push(warningAt(line, "What follows the # is a URL fragment, which is never sent. Write %23 to send a #"))
    }
  })

  const written = parts.query.slice(1)
  const pairs = [
    ...(written === "" ? [] : delimiter === "" ? [written] : written.split(delimiter)).map(encodeRawPair),
    ...queryLines.map((line) => encodePair(...splitAt(line.pieces, "="))),
  ]
  return joinUrl({
    scheme: parts.scheme,
    userInfo: parts.userInfo && `${encodeUserInfo(parts.userInfo.slice(0, -1))}@`,
    host: host ?? "",
    path: encodePath(parts.path),
    query: pairs.length > 0 ? `?${pairs.join(delimiter)}` : "",
    fragment: parts.fragment && `#${encodePath(parts.fragment.slice(1))}`,
  })
}

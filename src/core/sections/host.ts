/** `[Host]`: its lines and those of `[Query]` make one encoded URL. */

import * as Either from "effect/Either"
import { type Checked, clean } from "../diagnostics/checked.js"
import { type Finding, fatalAt, warningAt } from "../diagnostics/finding.js"
import { encodePath, encodeUserInfo } from "../http/percent.js"
import { redirectTarget } from "../http/redirect.js"
import { joinUrl, splitUrl, type UrlParts } from "../http/url.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, isDataPiece, type Pieces, slice, syntaxOf, textOf } from "../syntax/pieces.js"
import { encodeData, queryText } from "./query.js"
import type { Section } from "./section.js"

export const host: Section<Line> = { merge: "append", parse: clean }

/**
 * A literal value in the query or the credentials is fully encoded. Elsewhere it is URL text,
 * so that a captured `Location` can be called; only its `#` is encoded.
 */
const hostText = (pieces: Pieces): string => {
  if (!pieces.some(isDataPiece)) return textOf(pieces)
  const credentialsEnd = /^(?:[^/?]*:\/\/)?[^/?]*@/.exec(syntaxOf(pieces))?.[0].length ?? 0
  let offset = 0
  let inQuery = false
  return pieces
    .map((piece) => {
      const inCredentials = offset < credentialsEnd && !piece.text.includes("://")
      const whole = isDataPiece(piece) && (inQuery || inCredentials)
      offset += piece.text.length
      if (whole) return encodeData(piece)
      inQuery ||= piece.text.includes("?")
      return isDataPiece(piece) ? piece.text.replaceAll("#", "%23") : piece.text
    })
    .join("")
}

/** A stored template may have a line such as `set items`, so a reference must start like one, or with a value. */
const SET = /^set\s+(?=[/?.\0]|[a-z][a-z\d+.-]*:\/\/)/i

/** Gives what follows `set`, if the line starts with that word in the template's own text. */
export const referenceSetBy = ({ pieces }: Line): Pieces | undefined => {
  if (!/^set\s/i.test(pieces[0]?.text ?? "")) return undefined
  const keyword = SET.exec(syntaxOf(pieces, (piece) => piece.kind !== "template"))?.[0]
  return keyword === undefined ? undefined : slice(pieces, keyword.length)
}

/** A WebSocket starts as an HTTP request, so `ws://` has the origin of `http://`. */
export const asHttp = (url: string): string => url.replace(/^ws(?=s?:\/\/)/i, "http")

/** Resolves a reference as a redirect's `Location` is resolved. Credentials in the address stay with their origin. */
const resolveUrl = (base: string, reference: Pieces): string | undefined => {
  // A server's link is sent as it is. `hostText` would encode a value that stands after a `?`.
  const text = reference.length === 1 ? textOf(reference) : hostText(reference)
  if (base === "") return /^\w+:\/\//.test(text) ? text.replace(/#.*/s, "") : undefined
  const target = Either.getOrUndefined(redirectTarget(asHttp(base), asHttp(text)))
  if (target === undefined) return undefined
  const resolved = joinUrl({ ...splitUrl(target.url), userInfo: target.isSameOrigin ? splitUrl(base).userInfo : "" })
  // A bare origin must not gain a slash, since a later line may add a path.
  const url = /^(\w+:)?\/\/[^/?#]*$/.test(text) ? resolved.replace(/\/$/, "") : resolved
  const withScheme = /^\w+:\/\//.test(text) ? text : base
  return asHttp(withScheme) === withScheme ? url : url.replace(/^http/, "ws")
}

const NOT_A_REFERENCE = "set needs an HTTP address, or a path or query to resolve against the address so far"
const WHOLE_URL = "This line is a whole URL, and is appended to the address so far. Write set before it to replace that"

interface Address {
  readonly text: string
  /** The address ends with a `set`, so it is encoded already. */
  readonly isResolved: boolean
}

/** Joins the lines, and applies each `set` to the address that stands before it. */
const addressOf = (lines: ReadonlyArray<Line>): Checked<Address> => {
  const findings: Array<Finding> = []
  let pieces: Pieces = []
  let isResolved = false
  for (const line of lines) {
    const reference = referenceSetBy(line)
    isResolved = reference !== undefined
    if (reference === undefined) {
      const isMisplaced = /^[^/?][^?]*$/.test(textOf(pieces)) && /^(http|ws)s?:\/\//i.test(textOf(line.pieces))
      if (isMisplaced) findings.push(warningAt(line, WHOLE_URL))
      pieces = pieces.concat(line.pieces)
      continue
    }
    const resolved = resolveUrl(hostText(pieces), reference)
    if (resolved === undefined && !hasUnknown([...pieces, ...reference])) findings.push(fatalAt(line, NOT_A_REFERENCE))
    pieces = resolved === undefined ? reference : [{ kind: "template", text: resolved }]
  }
  return { value: { text: hostText(pieces), isResolved }, findings }
}

/** Whether the whole address has the origin that it had before its first `set`. */
export const staysOnOrigin = (lines: ReadonlyArray<Line>): boolean => {
  const firstSet = lines.findIndex((line, index) => index > 0 && referenceSetBy(line) !== undefined)
  const base = addressOf(lines.slice(0, firstSet)).value.text
  return Either.getOrUndefined(redirectTarget(asHttp(base), asHttp(addressOf(lines).value.text)))?.isSameOrigin === true
}

/** Backends differ on names that are not ASCII, and wget follows the locale. */
const asciiHost = (host: string): string | undefined => {
  if (/^[ -~]*$/.test(host)) return host
  const [, name = "", port = ""] = /^(.*?)(:\d*)?$/s.exec(host) ?? []
  return !/\p{C}/u.test(name) && URL.canParse(`http://${name}`) ? new URL(`http://${name}`).hostname + port : undefined
}

const startProblem = (parts: UrlParts, name: string | undefined): string | undefined => {
  if (name === undefined) return "The host name is not valid"
  return joinUrl(parts).startsWith("-") || parts.host.startsWith("-")
    ? "The host cannot start with -, since a backend would take it for an option"
    : undefined
}

const FRAGMENT = "What follows the # is a URL fragment, which is never sent. Write %23 to send a #"

export const buildUrl = (
  hostLines: ReadonlyArray<Line>,
  queryLines: ReadonlyArray<Line>,
  delimiter: string,
): Checked<string> => {
  const address = addressOf(hostLines)
  const parts = splitUrl(address.value.text)
  const name = asciiHost(parts.host)
  const findings = [...address.findings]
  for (const line of hostLines) {
    const atStart = line === hostLines[0] ? startProblem(parts, name) : undefined
    const problem = /[\r\n]/.test(textOf(line.pieces)) ? "The host holds a line break" : atStart
    if (problem) findings.push(fatalAt(line, problem))
    if (parts.fragment !== "" && syntaxOf(line.pieces).includes("#")) findings.push(warningAt(line, FRAGMENT))
  }
  const isExact = address.value.isResolved && queryLines.length === 0 && /^[!-~]*$/.test(address.value.text)
  if (isExact) return { value: address.value.text, findings }
  const value = joinUrl({
    scheme: parts.scheme,
    userInfo: parts.userInfo && `${encodeUserInfo(parts.userInfo.slice(0, -1))}@`,
    host: name ?? "",
    path: encodePath(parts.path),
    query: queryText(parts.query.slice(1), queryLines, delimiter),
    fragment: parts.fragment && `#${encodePath(parts.fragment.slice(1))}`,
  })
  return { value, findings }
}

export const NO_HOST = "The request has a path but no host. Is its base template missing, or named too late?"

export const startsWithPath = (lines: ReadonlyArray<Line> = []): boolean =>
  textOf(lines[0]?.pieces ?? []).startsWith("/")

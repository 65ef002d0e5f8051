/** `[Host]`: its lines and those of `[Query]` make one encoded URL. */

import { type Checked, clean } from "../diagnostics/checked.js"
import { type Finding, fatalAt, warningAt } from "../diagnostics/finding.js"
import { encodePath, encodeUserInfo } from "../http/percent.js"
import { joinUrl, splitUrl, type UrlParts } from "../http/url.js"
import type { Line } from "../syntax/line.js"
import { isData, type Pieces, syntaxOf, textOf } from "../syntax/pieces.js"
import { flatMap } from "../text/lists.js"
import { encodeData, queryText } from "./query.js"
import type { Section } from "./section.js"

export const host: Section<Line> = { merge: "append", parse: clean }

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
  const parts = splitUrl(hostText(flatMap(hostLines, (line) => line.pieces)))
  const name = asciiHost(parts.host)
  const findings: Array<Finding> = []
  for (const line of hostLines) {
    const atStart = line === hostLines[0] ? startProblem(parts, name) : undefined
    const problem = /[\r\n]/.test(textOf(line.pieces)) ? "The host holds a line break" : atStart
    if (problem) findings.push(fatalAt(line, problem))
    if (parts.fragment !== "" && syntaxOf(line.pieces).includes("#")) findings.push(warningAt(line, FRAGMENT))
  }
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

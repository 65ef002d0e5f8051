/** Reading header lines, and the rules about headers that all backends share. */

import { excerpt, type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { hasUnknown, isData, type Line, slice, syntaxOf, textOf } from "../syntax/pieces.js"
import { unfitAsArgument } from "../syntax/words.js"
import { toBase64 } from "../text/bytes.js"
import type { Header } from "./request.js"

export const isToken = (text: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(text)

export const isNamed = (header: Header, name: string): boolean => header.name.toLowerCase() === name.toLowerCase()

export const hasHeader = (headers: ReadonlyArray<Header>, name: string): boolean =>
  headers.some((header) => isNamed(header, name) || (header.verbatim && isNamed(header, `${name};`)))

export const valuesOf = (headers: ReadonlyArray<Header>, name: string): Array<string> =>
  headers.filter((header) => isNamed(header, name)).map((header) => header.value)

/** All values of a repeated header as one, or nothing if it is absent. */
export const joinedValue = (headers: ReadonlyArray<Header>, name: string): string | undefined => {
  const values = valuesOf(headers, name)
  return values.length === 0 ? undefined : values.join(name.toLowerCase() === "cookie" ? "; " : ", ")
}

/** The last Content-Type in lower case, without its parameters. */
export const mediaTypeOf = (headers: ReadonlyArray<Header>): string =>
  (valuesOf(headers, "content-type").findLast(Boolean) ?? "").replace(/;.*/, "").trim().toLowerCase()

const ADDED_BY_BACKENDS = new Set([
  "accept",
  "accept-encoding",
  "connection",
  "content-length",
  "content-type",
  "expect",
  "host",
  "proxy-connection",
  "transfer-encoding",
  "user-agent",
])

/** As in curl, an empty value for a header that backends add means "do not add it". */
export const isRemoval = ({ name, value, verbatim }: Header): boolean =>
  !verbatim && value === "" && ADDED_BY_BACKENDS.has(name.toLowerCase())

/** A header with a value already displaces the backend's own, so its removal has nothing left to do. */
export const withoutIdleRemovals = (headers: ReadonlyArray<Header>): Array<Header> =>
  headers.filter((header) => !isRemoval(header) || !valuesOf(headers, header.name).some(Boolean))

export const basicAuthorization = (credentials: string): Header => ({
  name: "Authorization",
  value: `Basic ${toBase64(credentials)}`,
})

export const cookieHeader = (cookies: ReadonlyArray<Header>): Header => ({
  name: "Cookie",
  value: cookies.map(({ name, value }) => `${name}=${value}`).join("; "),
})

/** Why no backend can send this header, if none can. */
export const unfitHeader = ({ name, value }: Header): string | undefined =>
  /[\r\n]/.test(name + value) ? "holds a line break" : unfitAsArgument(name + value)

/** curl's own forms: `Name;` sends an empty header, and `@file` reads headers from a file. */
export const isCurlForm = (line: string): boolean =>
  line.startsWith("@") || (line.endsWith(";") && isToken(line.slice(0, -1)))

export const parseHeader = (line: Line, findings: Findings): Header | undefined => {
  const text = textOf(line.pieces)
  const unfit = unfitHeader({ name: text, value: "" })
  if (unfit) {
    findings.push(fatalAt(line, `The header ${unfit}`))
    return undefined
  }
  const colon = syntaxOf(line.pieces).indexOf(":", 1)
  const name = colon < 0 ? line.pieces : slice(line.pieces, 0, colon)
  if (colon < 0 && hasUnknown(name)) return undefined
  // Else data could choose the header, or make curl read a file.
  if (name.some((piece) => isData(piece) && (colon < 0 ? piece.text !== "" : /[:@]/.test(piece.text)))) {
    findings.push(
      fatalAt(line, "A literal value cannot supply a header's colon or an @. Write the name and colon plainly"),
    )
    return undefined
  }
  if (colon < 0 || text.startsWith("@")) return { name: text, value: "", verbatim: true }
  const header = { name: text.slice(0, colon), value: text.slice(colon + 1).trim() }
  if (!isToken(header.name)) findings.push(warningAt(line, `HTTP forbids the header name "${excerpt(header.name)}"`))
  return header
}

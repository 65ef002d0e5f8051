/** The `pm.request` of a `before` script, in which each variable is still `{{NAME}}`. */

import * as Either from "effect/Either"
import { mediaTypeOf } from "../http/mediaType.js"
import { defaultMethod } from "../http/request.js"
import { bodyText } from "../sections/body.js"
import type { FormField } from "../sections/form.js"
import { graphQl } from "../sections/graphQl.js"
import { headersOf, liveHeaders } from "../sections/headers.js"
import { referenceSetBy } from "../sections/host.js"
import type { SectionEntry } from "../sections/section.js"
import type { Merged } from "../sections/sections.js"
import { parseExpression } from "../syntax/expression.js"
import type { Line } from "../syntax/line.js"
import { type Pieces, splitAt, textOf } from "../syntax/pieces.js"
import { EXECUTABLE_PLACEHOLDER, placeholderName } from "./placeholders.js"
import type { PostmanBody, PostmanPair, PostmanRequest } from "./postman.js"
import type { UnboundSections } from "./sections.js"

export interface RequestNaming {
  readonly scriptName: (name: string) => string
  /** Gives the path, from the current folder, of a file that the line names. */
  readonly pathOf: (line: Line, path: string) => string
}

const withPlaceholders = (pieces: Pieces, { scriptName }: RequestNaming): Pieces =>
  pieces.map((piece) => {
    if (piece.kind !== "unknown") return piece
    if (piece.isPrinted) return { ...piece, text: EXECUTABLE_PLACEHOLDER }
    const written = piece.shownAs?.slice(2, -1) ?? ""
    const expression = Either.getOrElse(parseExpression(written), () => ({ name: written, filters: [] }))
    return { ...piece, text: `{{${placeholderName(expression, scriptName)}}}` }
  })

const shown = (pieces: Pieces, naming: RequestNaming): string => textOf(withPlaceholders(pieces, naming))

const shownLines = (lines: ReadonlyArray<Line>, naming: RequestNaming): Array<Line> =>
  lines.map((line) => ({ ...line, plain: undefined, pieces: withPlaceholders(line.pieces, naming) }))

const urlOf = ({ merged: { Host = [], Query = [] }, config }: UnboundSections, naming: RequestNaming): string => {
  const delimiter = config.queryDelimiter ?? "&"
  const host = Host.reduce((address, line) => {
    const reference = referenceSetBy(line)
    if (reference === undefined) return address + shown(line.pieces, naming)
    const text = shown(reference, naming)
    if (text.startsWith("?")) return address.replace(/\?.*/s, "") + text
    return text.startsWith("/") ? (/^(\w+:\/\/)?[^/?]*/.exec(address)?.[0] ?? "") + text : text
  }, "")
  const pairs = Query.map(({ pieces }) =>
    splitAt(pieces, "=")
      .flatMap((side) => (side ? shown(side, naming).replace(/[&#]/g, encodeURIComponent) : []))
      .join("="),
  )
  return pairs.length === 0 ? host : host + (host.includes("?") ? delimiter : "?") + pairs.join(delimiter)
}

const fieldOf = (
  { value: { name, value, upload, typed }, line }: SectionEntry<FormField>,
  naming: RequestNaming,
): PostmanPair => {
  const contentType = upload?.type ?? typed?.type
  return {
    key: shown(name, naming),
    value: upload ? "" : shown(typed?.value ?? value, naming),
    ...(upload && { type: "file", src: naming.pathOf(line, shown(upload.path, naming)) }),
    ...(contentType && { contentType }),
    ...(upload?.filename && { fileName: upload.filename }),
  }
}

const bodyOf = ({ Body, BodyFile, Form, GraphQL, Headers }: Merged, naming: RequestNaming): PostmanBody | undefined => {
  const type = mediaTypeOf(headersOf(Headers))
  if (Body) return { mode: "raw", raw: bodyText(shownLines(Body, naming), type) }
  const [file] = BodyFile ?? []
  if (file) return { mode: "file", file: { src: naming.pathOf(file, shown(file.pieces, naming)) } }
  if (Form) {
    const fields = Form.map((entry) => fieldOf(entry, naming))
    if (type.startsWith("multipart/") || fields.some(({ src }) => src !== undefined))
      return { mode: "formdata", formdata: fields }
    const pairs = Form.map(({ value }) => ({ key: shown(value.name, naming), value: shown(value.value, naming) }))
    return { mode: "urlencoded", urlencoded: pairs }
  }
  const [operation] = graphQl.parse(shownLines(GraphQL?.[0]?.lines ?? [], naming)).value
  if (operation === undefined) return undefined
  const { query, operationName = "", variables = "" } = operation
  return { mode: "graphql", graphql: { query, operationName, variables } }
}

export const unboundHeader = ({ pieces }: Line, naming: RequestNaming): PostmanPair => {
  const [name, value = []] = splitAt(pieces, ":")
  return { key: shown(name, naming).replace(/^set\s+/i, ""), value: shown(value, naming) }
}

export const unboundRequest = (sections: UnboundSections, naming: RequestNaming): PostmanRequest => {
  const { merged } = sections
  const body = bodyOf(merged, naming)
  const [method] = merged.Method ?? []
  return {
    method: method ? shown(method.line.pieces, naming).toUpperCase() : defaultMethod(body && []),
    url: urlOf(sections, naming),
    header: liveHeaders(merged.Headers).map(({ line }) => unboundHeader(line, naming)),
    body,
  }
}

/** `[Query]`: each line is `name=value`. */

import { clean } from "../diagnostics/checked.js"
import { encodeFully, encodeQueryPart } from "../http/percent.js"
import type { Line } from "../syntax/line.js"
import { isDataPiece, type Piece, type Pieces, splitAt } from "../syntax/pieces.js"
import type { Section } from "./section.js"

export const query: Section<Line> = { merge: "append", parse: clean }

export const encodeData = (piece: Piece): string => (piece.filter === "url" ? piece.text : encodeFully(piece.text))

const encodeSide = (pieces: Pieces): string =>
  encodeQueryPart(pieces.map((piece) => (isDataPiece(piece) ? encodeData(piece) : piece.text)).join(""))

/** One `name=value` of a query or a URL-encoded form. */
export const encodePair = (name: Pieces, value: Pieces | undefined): string =>
  value === undefined ? encodeSide(name) : `${encodeSide(name)}=${encodeSide(value)}`

const encodeRawPair = (pair: string): string => {
  const at = pair.indexOf("=")
  return at < 0 ? encodeQueryPart(pair) : `${encodeQueryPart(pair.slice(0, at))}=${encodeQueryPart(pair.slice(at + 1))}`
}

/** Builds the query string from the pairs after the `?` in `[Host]`, followed by the lines of `[Query]`. */
export const queryText = (written: string, lines: ReadonlyArray<Line>, delimiter: string): string => {
  if (written === "" && lines.length === 0) return ""
  const inHost = delimiter === "" ? [written] : written.split(delimiter)
  const pairs = [
    ...(written === "" ? [] : inHost.map(encodeRawPair)),
    ...lines.map((line) => encodePair(...splitAt(line.pieces, "="))),
  ]
  return `?${pairs.join(delimiter)}`
}

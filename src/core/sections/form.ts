/** `[Form]`. ain encodes it itself, so that every backend sends the same bytes. */

import { excerpt, type Findings, fatalAt } from "../diagnostics/finding.js"
import type { Body, FilePart } from "../http/request.js"
import { encodePair } from "../http/url.js"
import { hasUnknown, type Line, type Pieces, slice, splitAt, syntaxOf, textOf, trim } from "../syntax/pieces.js"
import { toBytes } from "../text/bytes.js"

export interface Upload {
  readonly path: Pieces
  readonly type: string | undefined
  readonly filename: string | undefined
}

export interface Field {
  readonly name: Pieces
  readonly value: Pieces
  readonly upload?: Upload
}

/** What follows the `@`: a path, then `;type=` and `;filename=` in any order. */
const parseUpload = (pieces: Pieces): Upload => {
  const marks = [...syntaxOf(pieces).matchAll(/;\s*(type|filename)=/gi)]
  const attribute = (name: string): string | undefined => {
    const at = marks.findLastIndex((mark) => mark[1]?.toLowerCase() === name)
    const mark = marks[at]
    const value = mark && trim(slice(pieces, mark.index + mark[0].length, marks[at + 1]?.index))
    // As in curl, it may stand in double quotes.
    return value && (/^".*"$/s.test(syntaxOf(value)) ? textOf(value).slice(1, -1) : textOf(value))
  }
  return { path: trim(slice(pieces, 0, marks[0]?.index)), type: attribute("type"), filename: attribute("filename") }
}

export const parseField = (line: Line, findings: Findings): Field | undefined => {
  const [name, value] = splitAt(line.pieces, "=")
  if (value === undefined || textOf(name) === "") {
    if (!hasUnknown(name)) findings.push(fatalAt(line, "A form line must be name=value or name=@file"))
    return undefined
  }
  if (value[0]?.kind !== "template" || !value[0].text.startsWith("@")) return { name, value }
  const upload = parseUpload(slice(value, 1))
  const stray = /;\s*(\w+)=/.exec(syntaxOf(upload.path))?.[1]
  if (textOf(upload.path) === "") findings.push(fatalAt(line, "No file is named after the @"))
  else if (stray) findings.push(fatalAt(line, `Unknown attribute ${excerpt(stray)}. Use ;type= or ;filename=`))
  else if (/[\r\n]/.test(upload.type ?? "")) findings.push(fatalAt(line, "The type holds a line break"))
  else return { name, value, upload }
  return undefined
}

export const urlEncodedForm = (fields: ReadonlyArray<Field>): Body => [
  toBytes(fields.map(({ name, value }) => encodePair(name, value)).join("&")),
]

/** The types that curl's `-F` guesses. */
const TYPES = new Map([
  ["gif", "image/gif"],
  ["jpg", "image/jpeg"],
  ["jpeg", "image/jpeg"],
  ["png", "image/png"],
  ["svg", "image/svg+xml"],
  ["txt", "text/plain"],
  ["htm", "text/html"],
  ["html", "text/html"],
  ["pdf", "application/pdf"],
  ["xml", "application/xml"],
])

/** Quotes a name as browsers do. */
const quoted = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`

export const multipartForm = (
  fields: ReadonlyArray<Field>,
  files: ReadonlyMap<Field, FilePart>,
  boundary: string,
): Body => [
  ...fields.flatMap((field): Body => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(textOf(field.name))}`
    const file = files.get(field)
    if (file === undefined) return [toBytes(`${head}\r\n\r\n${textOf(field.value)}\r\n`)]
    const filename = field.upload?.filename ?? file.path.split(/[\\/]/).at(-1) ?? ""
    const extension = /\.(\w+)$/.exec(filename)?.[1]?.toLowerCase() ?? ""
    const type = field.upload?.type ?? TYPES.get(extension) ?? "application/octet-stream"
    return [toBytes(`${head}; filename=${quoted(filename)}\r\nContent-Type: ${type}\r\n\r\n`), file, toBytes("\r\n")]
  }),
  toBytes(`--${boundary}--\r\n`),
]

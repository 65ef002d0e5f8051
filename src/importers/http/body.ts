/** The body of one request in an HTTP file. */

import type { Data } from "../../core/contract/jsonOrYaml.js"
import { bareType, URL_ENCODED } from "../../core/http/mediaType.js"
import { type BodyWithHeaders, graphQlBody, multipartBody, urlEncodedBody } from "../collection/body.js"
import { type CollectionContext, parseRawText, parseText } from "../collection/values.js"
import { PLACEHOLDER } from "../dynamic.js"
import type { ImportedPair } from "../model.js"
import { contentTypeIn, withoutContentType } from "../pairs.js"
import { COMMENT } from "./blocks.js"

/** Access to the files that a request names. Their paths are relative to the HTTP file's folder. */
export interface FileAccess {
  readonly pathOf: (path: string) => string
  readonly read: (path: string) => string | undefined
}

const FROM_FILE = /^<(@\S*)?\s+(\S.*?)\s*$/

const multipartOf = (lines: ReadonlyArray<string>, type: string, { pathOf }: FileAccess): Array<Data> | undefined => {
  const boundary = /^multipart\/form-data.*boundary="?([^";]+)/i.exec(type)?.[1]?.trim()
  if (boundary === undefined) return undefined
  const parts: Array<Array<string>> = []
  for (const line of lines) {
    if (line.trim() === `--${boundary}--`) break
    if (line.trim() === `--${boundary}`) parts.push([])
    else parts.at(-1)?.push(line)
  }
  const fields = parts.map((part) => {
    const blank = part.findIndex((line) => line.trim() === "")
    const [head, content] = [part.slice(0, blank).join("\n"), part.slice(blank + 1).join("\n")]
    const [key, fileName] = ["name", "filename"].map((word) =>
      new RegExp(`[; ]${word}=(?:"([^"]*)"|([^;\\s]+))`, "i").exec(head)?.slice(1).join(""),
    )
    const contentType = /^content-type:\s*(.*?)\s*$/im.exec(head)?.[1]
    const file = FROM_FILE.exec(content.trim())?.[2]
    if (blank < 0 || key === undefined || (fileName !== undefined && file === undefined)) return undefined
    return file === undefined
      ? { key, contentType, value: content.replace(/\n+$/, "") }
      : { key, contentType, fileName, type: "file", src: pathOf(file) }
  })
  return fields.length > 0 && fields.every((field) => field !== undefined) ? fields : undefined
}

/** The text is a query, optionally followed by a blank line and the variables. */
const graphQlOf = (text: string): Data => {
  const [, query = text, variables = ""] = /^([\s\S]*\S)\s*\n\s*\n(\{\s*(?:"|\})[\s\S]*)$/.exec(text) ?? []
  return { query, variables }
}

/** Returns the text of a body's file if it has variables to fill in, which `[BodyFile]` cannot do. */
const textWithVariables = (file: string | undefined, files: FileAccess, mayFill: boolean): string | undefined => {
  const text = file === undefined ? undefined : files.read(file)
  return mayFill && text !== undefined && PLACEHOLDER.test(text) ? text.trimEnd() : undefined
}

const formOnOneLine = (text: string): string =>
  text
    .replace(/\s*\n\s*/g, "")
    .split("&")
    .map((pair) => pair.trim().replace(/\s*=\s*/, "="))
    .filter(Boolean)
    .join("&")

export const httpBody = (
  bodyLines: ReadonlyArray<string>,
  headers: ReadonlyArray<ImportedPair>,
  isGraphQl: boolean,
  files: FileAccess,
  context: CollectionContext,
): BodyWithHeaders => {
  const type = contentTypeIn(headers)
  // Both clients drop comment lines anywhere in the body.
  for (const line of bodyLines.filter((text) => COMMENT.test(text)))
    context.losses.push({ kind: "body comment", text: `a comment in the body: ${line.trim()}` })
  const lines = bodyLines.filter((line) => !COMMENT.test(line))
  const [, hasVariables, file] = (lines.length === 1 && FROM_FILE.exec(lines[0] ?? "")) || []
  // JetBrains' client fills variables in whether the line has an @ or not.
  const filled = textWithVariables(file, files, hasVariables !== undefined || /json|xml/.test(type))
  if (file !== undefined && filled === undefined)
    return { headers, body: { kind: "file", path: parseText(files.pathOf(file), context) } }
  const text = filled ?? lines.join("\n")
  if (text === "") return { headers }
  if (isGraphQl) return graphQlBody(graphQlOf(text), headers, context)
  if (bareType(type) === URL_ENCODED && text.includes("="))
    return { headers, body: urlEncodedBody(parseText(formOnOneLine(text), context), context) }
  const form = multipartOf(lines, type, files)
  if (form) return multipartBody(form, withoutContentType(headers), context)
  for (const line of lines.filter((text) => FROM_FILE.test(text)))
    context.losses.push({ kind: "body", text: `a file inside the body, whose line is sent as text: ${line}` })
  return { headers, body: { kind: "text", text: parseRawText(text, context) } }
}

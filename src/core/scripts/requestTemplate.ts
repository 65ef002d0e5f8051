/** Writes a script's request as one more template, so that it is bound and checked like any other. */

import { type ParsedTemplate, parseTemplate } from "../call/template.js"
import { escapeHeading, escapeSymbols } from "../syntax/escape.js"
import { lookUp } from "../text/lists.js"
import { FROM_SCRIPT, type Variable } from "../values/scope.js"
import type { PostmanBody, PostmanPair, PostmanRequest } from "./postman.js"

export type RequestPart = keyof PostmanRequest

/** Gives the `${…}` that a `{{name}}` in this part stands for, or nothing if it is only text. */
export type ReferenceFinder = (name: string, part: RequestPart) => string | undefined

interface RequestTemplate {
  readonly template: ParsedTemplate
  /** The script's text goes in as literal variables, so that none of it is read as syntax. */
  readonly literals: ReadonlyMap<string, Variable>
}

const CONTENT_TYPES = { json: "application/json", xml: "application/xml", html: "text/html", text: "text/plain" }

const contentTypeOf = (body: PostmanBody | undefined): string | undefined => {
  if (body?.mode === "formdata") return "multipart/form-data"
  return body?.mode === "raw" ? (lookUp(CONTENT_TYPES, body.options?.raw.language ?? "") ?? "text/plain") : undefined
}

/** Adds the Content-Type that Postman would, unless the request has one. */
export const withContentType = (request: PostmanRequest): PostmanRequest => {
  const value = contentTypeOf(request.body)
  return value === undefined || request.header.some(({ key }) => key.toLowerCase() === "content-type")
    ? request
    : { ...request, header: [...request.header, { key: "Content-Type", value }] }
}

export const filesIn = (body: PostmanBody | undefined): Array<string> => {
  if (body?.mode === "file") return [body.file.src]
  return body?.mode === "formdata" ? body.formdata.flatMap(({ src }) => src ?? []) : []
}

const section = (name: string, lines: ReadonlyArray<string>): Array<string> =>
  lines.length === 0 ? [] : [`[${name}]`, ...lines]

const bodyLines = (body: PostmanBody, write: (text: string) => string): Array<string> => {
  const field = ({ key, value, src, contentType, fileName }: PostmanPair): string =>
    [
      `${write(key)}=${src === undefined ? write(value) : `@${write(src)}`}`,
      ...(contentType && /^[\w.+/; =-]+$/.test(contentType) ? [`type=${contentType}`] : []),
      ...(src !== undefined && fileName ? [`filename=${write(fileName)}`] : []),
    ].join(";")
  if (body.mode === "raw") return section("Body", [write(body.raw)])
  if (body.mode === "file") return section("BodyFile", [write(body.file.src)])
  if (body.mode !== "graphql")
    return section("Form", (body.mode === "formdata" ? body.formdata : body.urlencoded).map(field))
  const { query, ...rest } = body.graphql
  const keywords = Object.entries(rest).flatMap(([keyword, text]) => (text === "" ? [] : `${keyword} ${write(text)}`))
  return section("GraphQL", [write(query), ...keywords])
}

/** The template's name has no folder, so the paths in it start from the current one. */
export const requestTemplate = (
  name: string,
  { method, url, header = [], body }: Partial<PostmanRequest>,
  referenceFor: ReferenceFinder = () => undefined,
): RequestTemplate => {
  const literals = new Map<string, Variable>()
  const literal = (value: string): string => {
    const key = `script.${literals.size}`
    literals.set(key, { value, literal: true, origin: FROM_SCRIPT })
    return `\${${key}}`
  }
  const write = (text: string, part: RequestPart, writeText = literal): string =>
    text
      .split(/(\{\{[^{}]+\}\})/)
      .map((chunk, index) => (index % 2 === 1 && referenceFor(chunk.slice(2, -2), part)) || (chunk && writeText(chunk)))
      .join("")
  // A literal's `&` and `=` would be encoded, so a URL's text goes in as the template's own.
  const urlText = (text: string): string => escapeSymbols(text.replace(/[\s\p{Cc}`]/gu, encodeURIComponent))
  const lines = [
    ...section("Method", method === undefined ? [] : [write(method, "method")]),
    ...section("Host", url === undefined ? [] : [escapeHeading(write(url.trim().replace(/#.*/s, ""), "url", urlText))]),
    ...section(
      "Headers",
      header.map(({ key, value }) => `${write(key, "header")}: ${write(value, "header")}`),
    ),
    ...(body ? bodyLines(body, (text) => write(text, "body")) : []),
  ]
  return { template: parseTemplate({ name, lines }), literals }
}

/** Imports a curl command as one template. */

import { DATA_OPTIONS, FORM_OPTIONS } from "../../core/backends/curl/options.js"
import { UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { basicAuthorization, isRemoval, isToken } from "../../core/http/headers.js"
import { URL_ENCODED } from "../../core/http/mediaType.js"
import type { ImportedPair, Loss, Model, TemplateModel } from "../model.js"
import { hasName, header, parsePair, withDefault } from "../pairs.js"
import {
  isReference,
  joinAll,
  literalTextOf,
  mapStrings,
  searchableText,
  sliceText,
  splitAll,
  splitOnce,
  type Text,
} from "../text.js"
import { argumentsNamed, type CurlArgument, readArguments } from "./arguments.js"
import { splitBash } from "./bash.js"
import { isCmd, splitCmd } from "./cmd.js"
import { dataBody, dataText, formField, urlEncoded } from "./data.js"
import { secretsLeftIn } from "./secrets.js"

/** The state of parsing a command. Arguments that no section takes stay in `remaining`, for `[BackendOptions]`. */
interface ParseState {
  readonly args: ReadonlyArray<CurlArgument>
  readonly remaining: Set<CurlArgument>
  readonly losses: Array<Loss>
  readonly stdin: Text | undefined
}

const consume = ({ remaining }: ParseState, taken: ReadonlyArray<CurlArgument>): void => {
  for (const argument of taken) remaining.delete(argument)
}

const headerOf = (line: Text, losses: Array<Loss>): Array<ImportedPair> => {
  const [name, rest] = searchableText(line).startsWith("@") ? [line] : splitOnce(line, ":")
  const text = searchableText(name)
  const removes = (name: string): boolean => isRemoval({ name, value: "" })
  if (rest === undefined)
    return [text.endsWith(";") && !removes(text.slice(0, -1)) ? header(text.slice(0, -1)) : { name }]
  const value = sliceText(rest, searchableText(rest).search(/\S|$/), searchableText(rest).trimEnd().length)
  if (value.length > 0 || removes(text)) return [{ name, value }]
  losses.push({ kind: "curl detail", text: `the header ${text}, which curl leaves out when it is empty` })
  return []
}

const readHeaders = (state: ParseState): Array<ImportedPair> => {
  const { args, losses } = state
  consume(state, argumentsNamed(args, "header"))
  let headers = argumentsNamed(args, "header").flatMap(({ value }) => (value.length > 0 ? headerOf(value, losses) : []))
  /** Converts the last of `options` to a header, unless `convert` returns false. */
  const move = (options: ReadonlyArray<CurlArgument>, convert: (value: Text) => ImportedPair | false): void => {
    const last = options.at(-1)
    const item = last && convert(last.value)
    if (!item) return
    consume(state, options)
    headers = withDefault(headers, item)
  }
  const cookies = argumentsNamed(args, "cookie").filter(({ value }) => searchableText(value).includes("="))
  const otherAuth = argumentsNamed(args, "digest", "ntlm", "negotiate", "anyauth", "aws-sigv4").length > 0
  move(argumentsNamed(args, "user-agent"), (value) => header("User-Agent", ...value))
  move(
    argumentsNamed(args, "referer"),
    (value) => value.length > 0 && !searchableText(value).endsWith(";auto") && header("Referer", ...value),
  )
  const cookieValues = cookies.map(({ value }) => value)
  move(cookies, () => header("Cookie", ...joinAll(cookieValues, "; ")))
  move(argumentsNamed(args, "oauth2-bearer"), (value) => header("Authorization", "Bearer ", ...value))
  move(argumentsNamed(args, "user"), (value) => {
    const credentials = otherAuth ? undefined : literalTextOf(value)
    return credentials?.includes(":") === true && header("Authorization", basicAuthorization(credentials).value)
  })
  return headers
}

type Content = Pick<TemplateModel, "body" | "method"> & { readonly headers: ReadonlyArray<ImportedPair> }

const readData = (
  state: ParseState,
  data: ReadonlyArray<CurlArgument>,
  explicit: ReadonlyArray<ImportedPair>,
): Content | undefined => {
  if (argumentsNamed(state.args, "get").length > 0) return undefined
  const json = argumentsNamed(data, "json").length > 0
  const typed = withDefault(explicit, header("Content-Type", json ? "application/json" : URL_ENCODED))
  const headers = json ? withDefault(typed, header("Accept", "application/json")) : typed
  const mediaType = searchableText(headers.findLast((item) => hasName(item, "content-type"))?.value ?? [])
  const body = dataBody(data, state.stdin, mediaType.replace(/;.*/, ""), state.losses)
  if (body === undefined) return undefined
  consume(state, data)
  return { body, method: "POST", headers: body.kind === "form" ? explicit : headers }
}

const readContent = (state: ParseState, explicit: ReadonlyArray<ImportedPair>): Content => {
  const { args, losses } = state
  const data = argumentsNamed(args, ...DATA_OPTIONS).filter((argument) => state.remaining.has(argument))
  const forms = argumentsNamed(args, ...FORM_OPTIONS)
  const uploads = argumentsNamed(args, "upload-file")
  const [upload] = uploads
  const fields = forms.flatMap((argument) => formField(argument) ?? [])

  if (data.length > 0) {
    const content = readData(state, data, explicit)
    if (content) return content
  } else if (forms.length > 0 && fields.length === forms.length) {
    consume(state, forms)
    const headers = fields.some((field) => field.upload)
      ? explicit
      : withDefault(explicit, header("Content-Type", "multipart/form-data"))
    return { body: { kind: "form", multipart: true, fields }, method: "POST", headers }
  } else if (upload && uploads.length === 1 && !/^[-.]$/.test(searchableText(upload.value))) {
    consume(state, uploads)
    // curl sends an upload with no Content-Type, and with `Expect: 100-continue`.
    const headers = withDefault(withDefault(explicit, header("Content-Type")), header("Expect", "100-continue"))
    return { body: { kind: "file", path: upload.value }, method: "PUT", headers }
  }
  if (data.length + forms.length + uploads.length > 0) {
    losses.push({
      kind: "curl detail",
      text: "no section can express this body, so curl builds it from [BackendOptions]",
    })
  }
  return { headers: explicit }
}

/** curl adds the name of an uploaded file to a URL that names no file. */
const withUploadName = (address: Text, file: Text | undefined): Text => {
  const needsName =
    file !== undefined &&
    /\/$|^(\w+:\/\/)?[^/\0]*$/.test(searchableText(address)) &&
    !/^[-.]$/.test(searchableText(file))
  if (!needsName) return address
  return joinAll([address, splitAll(file, /[\\/]/).at(-1) ?? []], searchableText(address).endsWith("/") ? "" : "/")
}

/** Returns what `--get` and `--url-query` add to the query. */
const readQueryOptions = (state: ParseState): Array<Text> => {
  const { args, stdin } = state
  const data = argumentsNamed(args, ...DATA_OPTIONS)
  const moved = argumentsNamed(args, "get").length > 0 ? dataText(data, stdin) : undefined
  if (moved) consume(state, [...data, ...argumentsNamed(args, "get")])
  const parts = moved ? [moved] : []
  for (const argument of argumentsNamed(args, "url-query")) {
    const text = searchableText(argument.value).startsWith("+")
      ? sliceText(argument.value, 1)
      : urlEncoded(argument.value)
    if (text === undefined) continue
    parts.push(text)
    consume(state, [argument])
  }
  return parts
}

const readUrl = (state: ParseState): Pick<TemplateModel, "host" | "query" | "queryDelimiter"> => {
  const { args, losses } = state
  const urls = argumentsNamed(args, "", "url")
  consume(state, [...urls, ...argumentsNamed(args, "globoff")])
  // The value of an option that curl gained later would look like a URL too.
  const url = urls.find(({ value }) => /:\/\//.test(searchableText(value))) ?? urls[0]
  if (url === undefined || url.value.length === 0) throw new UnreadableSourceError("the curl command has no URL")
  for (const other of urls.filter((candidate) => candidate !== url)) {
    losses.push({ kind: "further URL", text: `the argument ${searchableText(other.value).replaceAll("\0", "$...")}` })
  }
  // Browsers put a backslash before what curl would take for a pattern.
  const unescaped =
    argumentsNamed(args, "globoff").length > 0
      ? url.value
      : mapStrings(url.value, (part) => part.replace(/\\([[\]{}])/g, "$1"))
  const [address, written = []] = splitOnce(splitOnce(unescaped, "#")[0], "?")
  const host = withUploadName(address, argumentsNamed(args, "upload-file")[0]?.value)
  const queries = [written, ...readQueryOptions(state)].filter((part) => part.length > 0)
  const query = joinAll(queries, "&")
  const queryDelimiter = /^[^&]*;[^&;]+=[^&]*$/.test(searchableText(query)) ? ";" : undefined
  const pairs = query.length === 0 ? [] : splitAll(query, queryDelimiter ?? "&")
  // `[Query]` has no way to write an empty pair.
  if (pairs.some((pair) => pair.length === 0)) return { host: [...host, "?", ...query], queryDelimiter }
  return { host, query: pairs.map(parsePair), queryDelimiter }
}

const readMethod = (state: ParseState, { method: implied }: Content): string | undefined => {
  const requests = argumentsNamed(state.args, "request")
  const heads = argumentsNamed(state.args, "head")
  const explicit = requests.at(-1)?.value
  if (explicit === undefined) {
    consume(state, heads)
    return heads.length > 0 ? "HEAD" : implied
  }
  // `[Method]` would upper-case the method.
  const method = literalTextOf(explicit)
  if (method === undefined || !isToken(method) || method !== method.toUpperCase()) return undefined
  consume(state, method === "HEAD" ? [...requests, ...heads] : requests)
  return method
}

/**
 * A shell treats a variable's value as plain text, and so does `Literal=true`. But curl takes a value in a query as
 * already encoded, and a value may be a whole header line. A command with such a variable cannot be literal.
 */
const wantsLiteral = (
  words: ReadonlyArray<Text>,
  { query = [] }: Pick<TemplateModel, "query">,
  { headers }: Content,
): boolean => {
  const needPlain = [
    ...query.flatMap(({ name, value = [] }) => [...name, ...value]),
    ...headers.flatMap(({ name }) => name),
  ]
  return words.flat().some(isReference) && !needPlain.some((part) => isReference(part) && part.filter === undefined)
}

/** `start` is the offset of the word `curl` in `text`. */
export const fromCurl = (text: string, start: number): Model => {
  const command = (isCmd(text.slice(start)) ? splitCmd : splitBash)(text, start)
  const args = readArguments(command.words.slice(1)).filter(({ words }) => searchableText(words[0] ?? []) !== "--")
  const state: ParseState = { args, remaining: new Set(args), losses: [...command.losses], stdin: command.stdin }
  const url = readUrl(state)
  const content = readContent(state, readHeaders(state))
  const method = readMethod(state, content)
  const options = [...state.remaining].map(({ name, words }) =>
    name === "write-out" ? words.map((word) => mapStrings(word, (part) => part.replaceAll("\n", "\\n"))) : words,
  )
  const template: TemplateModel = {
    path: ["request"],
    ...url,
    ...content,
    method,
    literal: wantsLiteral(command.words, url, content),
    backend: "curl",
    options,
    losses: state.losses,
    isRequest: true,
  }
  const secrets = secretsLeftIn(template, [...state.remaining]).join(", ")
  const warnings = secrets ? [`The template holds a secret in ${secrets}. Use a variable before you commit it`] : []
  return { format: "curl", title: "request", templates: [template], variables: new Map(), warnings }
}

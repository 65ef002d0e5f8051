/** Imports a HAR recording as a project, whose flow makes the same calls and expects the same statuses. */

import { asData, asList, asString, type Data, UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { isToken } from "../../core/http/headers.js"
import { bareType, URL_ENCODED } from "../../core/http/mediaType.js"
import { fromBase64 } from "../../core/text/bytes.js"
import { plural } from "../../core/text/display.js"
import { type BodyWithHeaders, formBody, multipartBody, urlEncodedBody, withType } from "../collection/body.js"
import type { CollectionEntry } from "../collection/collection.js"
import { Declarations } from "../collection/declarations.js"
import { importHeaders, parseUrl } from "../collection/request.js"
import { modelOfCollection } from "../collection/toModel.js"
import { type CollectionContext, contextOf, parseRawText } from "../collection/values.js"
import type { SourceFile } from "../input.js"
import { asDataList } from "../input.js"
import type { BodyModel, ImportedPair, Model, Rule } from "../model.js"
import { disableInvalidHeaders, header, withoutContentType } from "../pairs.js"
import { joinAll, literalTextOf, searchableText, type Text } from "../text.js"
import { isAsset, isBrowserHeader } from "./filter.js"
import { findTokenCaptures } from "./tokenCaptures.js"

export const isHar = ({ document }: SourceFile): boolean => Array.isArray(asData(document().log).entries)

const harBody = (
  { mimeType, text, params, encoding }: Data,
  headers: ReadonlyArray<ImportedPair>,
  context: CollectionContext,
): BodyWithHeaders => {
  const type = bareType(asString(mimeType))
  // A recording lacks the content of uploaded files, so each upload gets a variable for its path.
  const fields = asDataList(params).map(({ name, value, fileName, contentType }) => ({
    key: name,
    value,
    contentType,
    fileName,
    type: fileName === undefined && value !== "(binary)" ? "text" : "file",
  }))
  if (type === "multipart/form-data" && fields.length > 0)
    return multipartBody(fields, withoutContentType(headers), context)
  if (!text) return fields.length === 0 ? { headers } : formBody(fields, headers, context)
  const written = asString(text)
  const body: BodyModel =
    type === URL_ENCODED && /^[^{]*=/.test(written)
      ? urlEncodedBody([written], context)
      : { kind: "text", text: encoding === "base64" ? [fromBase64(written)] : parseRawText(written, context) }
  return withType(type && asString(mimeType), body, headers)
}

/** Each cookie gets its own variable. There may be several lines, since HTTP/2 sends each cookie in its own header. */
const cookieHeader = (lines: ReadonlyArray<string>, { table }: CollectionContext): Array<ImportedPair> => {
  const cookies = lines
    .flatMap((line) => line.split(/;\s*/))
    .filter(Boolean)
    .map((pair): Text => {
      const [, name = "", value = pair] = /^([^=]*=)(.*)$/s.exec(pair) ?? []
      return [name, value && table.stored(`${name.slice(0, -1)}_cookie`, value)]
    })
  return cookies.length > 0 ? [header("Cookie", ...joinAll(cookies, "; "))] : []
}

const statusCheck = (status: unknown): Array<Rule> => {
  if (!Number.isInteger(status) || Number(status) < 200) return []
  // The import drops the conditional headers that caused a 304, so the replay gets a 200.
  return [{ text: [`status == ${status === 304 ? 200 : status}`], note: "as recorded" }]
}

const entryOf = (recorded: Data, hasFolders: boolean, shared: CollectionContext): CollectionEntry => {
  const request = asData(recorded.request)
  const context = { ...shared, losses: [] }
  const { origin, path, query } = parseUrl(request.url, context, false)
  const listed = asDataList(request.headers)
    .map(({ name, value }) => ({ key: asString(name), value: asString(value) }))
    .filter(({ key }) => !isBrowserHeader(key))
  const isCookie = ({ key }: { readonly key: string }): boolean => key.toLowerCase() === "cookie"
  const cookieLines = listed.filter(isCookie).map(({ value }) => value)
  // Some recorders list a request's cookies and leave out its Cookie header.
  const cookies = asDataList(request.cookies).map(({ name, value }) => `${asString(name)}=${asString(value)}`)
  const others = listed.filter((item) => !isCookie(item))
  const headers = [
    ...importHeaders(others, context),
    ...cookieHeader(cookieLines.length > 0 ? cookieLines : cookies, context),
  ]
  const content = harBody(asData(request.postData), disableInvalidHeaders(headers, context.losses), context)
  const method = isToken(asString(request.method)) ? asString(request.method) : "GET"
  const [address, site] = [literalTextOf(origin), searchableText(origin).replace(/^.*[/@]/, "")]
  return {
    ...content,
    path: [...(hasFolders ? [site] : []), `${method} ${searchableText(path)}`],
    losses: context.losses,
    method,
    origin: address === undefined ? origin : [{ ...context.table.stored("BASE_URL", address), filter: "no-slash" }],
    host: path,
    query,
    stepChecks: statusCheck(asData(recorded.response).status),
  }
}

export const fromHar = ({ name, document }: SourceFile): Model => {
  const all = asList(asData(document().log).entries).map(asData)
  const calls = all.filter((entry) => !isAsset(entry))
  if (calls.length === 0 && all.length > 0) throw new UnreadableSourceError("it holds only pages and static assets")
  // A recording has no variables, so braces are text.
  const context = contextOf(new Declarations({ shared: [], environments: [] }), (text) => [`{{${text}}}`])
  const sites = new Set(calls.map(({ request }) => asString(asData(request).url).split("/")[2]))
  const entries = calls.map((entry) => entryOf(entry, sites.size > 1, context))
  const captures = findTokenCaptures(calls, context.table)
  const count = all.length - calls.length
  if (count > 0)
    context.losses.push({
      kind: "static asset",
      count,
      text: `${plural(count, "request")} for pages and static assets`,
    })
  return modelOfCollection({
    format: "HAR",
    title: /\.har$/i.test(name) ? name.replace(/^.*[\\/]|\.\w+$/g, "") : "recording",
    entries: entries.map((entry, index) => ({ ...entry, captures: captures[index] })),
    context,
  })
}

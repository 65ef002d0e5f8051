/** Imports a `.http` or `.rest` file. */

import { excerpt } from "../../core/text/display.js"
import { decodeFile, splitLines } from "../../core/text/file.js"
import { bodySubjectFor, makeResponseChain } from "../collection/chaining.js"
import type { CollectionEntry } from "../collection/collection.js"
import { importHeaders, parseUrl } from "../collection/request.js"
import { modelOfCollection } from "../collection/toModel.js"
import { type CollectionContext, contextOf, parseText } from "../collection/values.js"
import type { SourceFile } from "../input.js"
import type { Model } from "../model.js"
import { cleanName } from "../names.js"
import { compressedOption, disableInvalidHeaders, optionLines } from "../pairs.js"
import { type ImportedScript, missingScript, readScript, variablesSetBy } from "../scripts/script.js"
import { extractIfSecret } from "../secrets.js"
import { percentEncoded, searchableText, type Text } from "../text.js"
import { authorizationIn } from "./authorization.js"
import { COMMENT, FOREIGN_CHECK, NO_CONTENT, parseBlocks, REQUEST_LINE, type RequestBlock } from "./blocks.js"
import { type FileAccess, httpBody } from "./body.js"
import { dynamicValue, httpDeclarations } from "./variables.js"

const isCurlBlock = ({ method, url = "" }: RequestBlock): boolean => method === "GET" && /^curl\s/.test(url)

const isUnsendable = (block: RequestBlock): boolean =>
  isCurlBlock(block) || /^(WEBSOCKET|GRPC)$/.test(block.method ?? "") || /^(run|import) /.test(block.url ?? "")

export const isNamedAsHttp = ({ name }: SourceFile): boolean => /\.(http|rest)$/i.test(name)

export const isHttpFile = (source: SourceFile): boolean => {
  const { text } = source
  if (isNamedAsHttp(source))
    return parseBlocks(text).some(
      (block) => block.url !== undefined && !isCurlBlock(block) && !/^[[{]\s*("|$)/.test(block.url),
    )
  const start = text.slice(0, 100_000).replace(/^<\s*\{%[\s\S]*?%\}/gm, "")
  return REQUEST_LINE.test(splitLines(start).find((line) => !NO_CONTENT.test(line)) ?? "")
}

const KNOWN_TAGS = ["name", "no-redirect", "no-log", "note", "prompt"]

const entryOf = (
  block: RequestBlock,
  scripts: ReadonlyArray<ImportedScript>,
  files: FileAccess,
  shared: CollectionContext,
): CollectionEntry => {
  const { tags, method: written = "GET", url = "" } = block
  const lostTags = [...tags].filter(([tag]) => !KNOWN_TAGS.includes(tag))
  const context = {
    ...shared,
    losses: [
      ...block.losses,
      ...lostTags.map(([tag, value]) => ({ kind: "setting", text: `@${tag} ${value}`.trim() })),
    ],
  }
  const headerNamed = (name: string): string | undefined =>
    block.headers.map((line) => new RegExp(`^${name}:\\s*(.*?)\\s*$`, "i").exec(line)?.[1]).find(Boolean)
  const host = url.startsWith("/") ? headerNamed("host") : undefined
  const isGraphQl = written === "GRAPHQL" || headerNamed("x-request-type")?.toLowerCase() === "graphql"
  const lines = block.headers.filter(
    (line) => !/^x-request-type:\s*graphql/i.test(line) && !(host && /^host:/i.test(line)),
  )
  const authorization = authorizationIn(headerNamed("authorization"), context)
  const rest = lines.filter((line) => !(authorization && /^authorization:/i.test(line)))
  const listed = rest.flatMap((line) => {
    const [, comment, key, value] = /^\s*(#+|\/\/)?\s*([^\s:]+)\s*:(.*)$/.exec(line) ?? []
    if (key === undefined && !COMMENT.test(line))
      context.losses.push({ kind: "invalid header", text: `a line among the headers that is none: ${line}` })
    return key === undefined ? [] : { key, value: value?.trim(), disabled: comment !== undefined }
  })
  const headers = disableInvalidHeaders(importHeaders(listed, context), context.losses)
  const scheme = /:8?443$/.test(host ?? "") ? "https://" : "http://"
  const address = host ? (/^https?:|^\{\{/.test(host) ? "" : scheme) + host + url : url
  const { origin, path, query } = parseUrl(address, context, false)
  const content = httpBody(block.body, headers, isGraphQl, files, context)
  const method = written === "GRAPHQL" ? "POST" : written
  const name = tags.get("name") || block.title || `${method} ${searchableText(path).replaceAll("\0", "")}`
  return {
    ...content,
    path: [name],
    notes: [cleanName(block.title), block.comments.join("\n")],
    losses: context.losses,
    method,
    origin,
    host: path,
    query,
    authorization,
    options: optionLines([!tags.has("no-redirect") && "-L", compressedOption(headers)]),
    scripts: [{ list: scripts }],
  }
}

const fileAccessOf = ({ folder, getNeighbour }: SourceFile): FileAccess => ({
  pathOf: (path) =>
    (folder === undefined || folder === "." || /^([\\/]|[a-z]:|\{\{)/i.test(path) ? path : `${folder}/${path}`).replace(
      /(^|\/)\.\//g,
      "$1",
    ),
  read: (path) => {
    const content = getNeighbour(path)?.content
    return content && decodeFile(content).text
  },
})

const scriptsOf = ({ handlers }: RequestBlock, { read }: FileAccess): Array<ImportedScript> =>
  handlers.flatMap(({ phase, code, file = "" }) =>
    readScript({ code: code ?? read(file) ?? missingScript(file), phase, dialect: "jetbrains", isShared: false }),
  )

const FROM_RESPONSE = /^([^.]+)\.response\.(body|headers)\.(.*)$/

export const fromHttp = (source: SourceFile): Model => {
  const all = parseBlocks(source.text)
  const blocks = all.filter((block) => block.url !== undefined && !isUnsendable(block))
  const files = fileAccessOf(source)
  const scripts = blocks.map((block) => scriptsOf(block, files))
  const trimPlaceholders = (text: string): string => text.replace(/\{\{\s*([^{}]*?)\s*\}\}/g, "{{$1}}")
  const defined = all.flatMap((block, at) =>
    block.variables.map(({ name, value }) => ({ name, value: trimPlaceholders(value), at })),
  )
  const firstDefinitions = defined.filter(
    (definition) => defined.find(({ name }) => name === definition.name) === definition,
  )
  const declarations = httpDeclarations(source, firstDefinitions, variablesSetBy(scripts.flat()))
  const responseChain = makeResponseChain(declarations.table)
  const keys = blocks.map(({ tags }) => tags.get("name"))

  const fromResponse = (name: string): Text | undefined => {
    const [, key = "", part, filter = ""] = FROM_RESPONSE.exec(name) ?? []
    if (!keys.includes(key)) return undefined
    const subject = part === "body" ? bodySubjectFor(filter) : `header ${filter}`
    return responseChain.reference(key, subject, `${key}_${/(\w+)\W*$/.exec(filter)?.[1] ?? "body"}`)
  }
  const contextAt = (block: RequestBlock): CollectionContext => {
    const position = all.indexOf(block)
    const expanding = new Set<string>()
    // A variable that is defined again has its new value from there on.
    const redefined = (name: string): Text | undefined => {
      const latest = defined.findLast((definition) => definition.name === name && definition.at <= position)
      if (!latest || firstDefinitions.includes(latest) || expanding.has(name) || expanding.size >= 8) return undefined
      expanding.add(name)
      const text = extractIfSecret([name], parseText(latest.value, context), context.table)
      expanding.delete(name)
      return text
    }
    const resolveSpecial = (written: string): Text | undefined => {
      const name = written.trim()
      if (name.startsWith("%")) return percentEncoded(parseText(`{{${name.slice(1)}}}`, context))
      const special = fromResponse(name) ?? redefined(name) ?? dynamicValue(name, declarations.table)
      return special ?? (name === written ? undefined : parseText(`{{${name}}}`, context))
    }
    const context = contextOf(declarations, resolveSpecial)
    return context
  }
  const entries = blocks.map((block, index) => entryOf(block, scripts[index] ?? [], files, contextAt(block)))
  for (const { method, url } of all.filter(isUnsendable))
    declarations.losses.push({
      kind: "request",
      text: `the request ${method === "GET" ? "" : `${method} `}${excerpt(url ?? "")}`,
    })
  return modelOfCollection({
    format: "an HTTP file",
    title: isNamedAsHttp(source) ? source.name.replace(/^.*[\\/]|\.\w+$/g, "") : "requests",
    entries: responseChain.finish(entries, keys),
    context: contextOf(declarations),
    keepScripts: source.keepScripts,
    lostChecks: blocks.flatMap(({ losses }) => losses).filter(({ kind }) => kind === FOREIGN_CHECK).length,
  })
}

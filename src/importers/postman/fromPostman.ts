/** Imports a Postman collection of v2.0 or v2.1. */

import { asData, asList, asString, type Data, isData, UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { isToken } from "../../core/http/headers.js"
import { plural } from "../../core/text/display.js"
import { disableReplacedHeaders } from "../collection/auth.js"
import type { CollectionEntry, ScriptGroup } from "../collection/collection.js"
import type { Declaration } from "../collection/declarations.js"
import { importHeaders, isDisabled, parseUrl } from "../collection/request.js"
import { modelOfCollection } from "../collection/toModel.js"
import { type CollectionContext, contextOf, withFolderVariables } from "../collection/values.js"
import type { SourceFile } from "../input.js"
import { asDataList } from "../input.js"
import type { Loss, Model } from "../model.js"
import { cleanName } from "../names.js"
import { disableInvalidHeaders } from "../pairs.js"
import { type ImportedScript, missingScript, readScript, variablesSetBy } from "../scripts/script.js"
import { searchableText } from "../text.js"
import { authOf, inherit } from "./auth.js"
import { postmanBody } from "./body.js"
import { lostSettings, optionsFor, withoutSystemHeaders } from "./settings.js"
import { localVariablesOf, postmanDeclarations } from "./variables.js"

/** A request or a folder, with its scripts parsed. */
interface ItemNode {
  readonly item: Data
  readonly scripts: ReadonlyArray<ImportedScript>
  /** Only a folder has children. */
  readonly children?: ReadonlyArray<ItemNode>
}

/** The values that a request inherits from its enclosing folders. */
interface Inherited {
  readonly path: ReadonlyArray<string>
  readonly auth: Data
  readonly settings: Data
  readonly variables: ReadonlyArray<Declaration>
  readonly scripts: ReadonlyArray<ScriptGroup>
  readonly notes: ReadonlyArray<string>
  readonly losses: ReadonlyArray<Loss>
}

const descriptionOf = ({ description }: Data): string =>
  asString(isData(description) ? description.content : description)

const parseItem = (item: Data): ItemNode => {
  const children = Array.isArray(item.item) ? item.item.map(asData).map(parseItem) : undefined
  const scripts = asDataList(item.event)
    .filter(({ listen, disabled }) => (listen === "test" || listen === "prerequest") && disabled !== true)
    .flatMap(({ listen, script }) => {
      const { exec, src } = isData(script) ? script : { exec: script, src: undefined }
      const code =
        src && !exec ? missingScript(asString(asData(src).raw ?? src)) : [exec].flat().map(asString).join("\n")
      const phase = listen === "test" ? "after" : "before"
      return readScript({ code, dialect: "postman", phase, isShared: children !== undefined })
    })
  return { item, scripts, children }
}

const scriptsWithin = ({ scripts, children = [] }: ItemNode): Array<ImportedScript> => [
  ...scripts,
  ...children.flatMap(scriptsWithin),
]

const WITHOUT_BODY = /^(GET|HEAD|COPY|PURGE|UNLOCK)$/

const methodOf = (request: Data, losses: Array<Loss>): string => {
  const method = asString(request.method).toUpperCase() || "GET"
  if (isToken(method)) return method
  losses.push({ kind: "setting", text: `the method ${method}` })
  return "GET"
}

const entryOf = ({ item, scripts }: ItemNode, inherited: Inherited, shared: CollectionContext): CollectionEntry => {
  const request = isData(item.request) ? item.request : { url: item.request }
  const settings = { ...inherited.settings, ...asData(item.protocolProfileBehavior) }
  const context = withFolderVariables(
    { ...shared, losses: [...inherited.losses, ...lostSettings(asData(item.protocolProfileBehavior))] },
    [...inherited.variables, ...localVariablesOf(item, shared)],
  )
  const saved = asList(item.response).length
  if (saved > 0) context.losses.push({ kind: "saved response", text: plural(saved, "saved response"), count: saved })
  const method = methodOf(request, context.losses)
  for (const setting of ["proxy", "certificate"].filter((name) => request[name]))
    context.losses.push({ kind: "setting", text: `the ${setting} setting` })

  const { origin, path, query } = parseUrl(request.url, context)
  const authorization = authOf(inherit(request.auth ?? item.auth, inherited.auth), context)
  const body = asData(request.body)
  const isUnsent = isDisabled(body) || (WITHOUT_BODY.test(method) && settings.disableBodyPruning !== true)
  if (isUnsent && !/^(|\[\]|\{\})$/.test(asString(body[asString(body.mode)])))
    context.losses.push({ kind: "body", text: "a body that Postman does not send" })
  const written = disableInvalidHeaders(
    disableReplacedHeaders(importHeaders(request.header, context), authorization),
    context.losses,
  )
  const content = postmanBody(isUnsent ? {} : body, written, context)
  const name = asString(item.name) || `${method} ${searchableText(path)}`
  return {
    ...optionsFor(settings, written),
    body: content.body,
    headers: withoutSystemHeaders(content.headers, settings),
    path: [...inherited.path, name],
    notes: [cleanName(name), descriptionOf(request) || descriptionOf(item), ...inherited.notes],
    losses: context.losses,
    method,
    origin,
    host: path,
    query,
    authorization,
    scripts: [...inherited.scripts, { list: scripts }],
  }
}

const walk = (
  children: ReadonlyArray<ItemNode>,
  inherited: Inherited,
  shared: CollectionContext,
): Array<CollectionEntry> =>
  children.flatMap((node, index) => {
    const { item } = node
    if (!node.children) return entryOf(node, index === 0 ? inherited : { ...inherited, notes: [] }, shared)
    const path = [...inherited.path, asString(item.name)]
    const own = asData(item.protocolProfileBehavior)
    const inner = {
      path,
      auth: inherit(item.auth, inherited.auth),
      settings: { ...inherited.settings, ...own },
      variables: [...inherited.variables, ...localVariablesOf(item, shared)],
      scripts: [...inherited.scripts, { folder: path, list: node.scripts }],
      notes: descriptionOf(item) ? [`About the folder ${cleanName(asString(item.name))}: ${descriptionOf(item)}`] : [],
      losses: [...inherited.losses, ...lostSettings(own)],
    }
    return walk(node.children, inner, shared)
  })

const collectionIn = ({ document }: SourceFile): Data => asData(document().collection ?? document())

export const isPostman = (source: SourceFile): boolean => Array.isArray(collectionIn(source).item)

export const fromPostman = (source: SourceFile): Model => {
  const collection = collectionIn(source)
  const info = asData(collection.info)
  const version = /\/v(\d+\.\d+)/.exec(asString(info.schema))?.[1]
  if (version !== undefined && !version.startsWith("2."))
    throw new UnreadableSourceError(`it is a Postman v${version} collection. Export it as v2.1`)
  const root = parseItem(collection)
  const { children = [], scripts } = root
  const context = contextOf(postmanDeclarations(collection, source.environments, variablesSetBy(scriptsWithin(root))))
  const settings = asData(collection.protocolProfileBehavior)
  context.losses.push(...lostSettings(settings))
  const inherited = {
    path: [],
    auth: asData(collection.auth),
    settings,
    variables: [],
    scripts: [{ folder: [], list: scripts }],
    notes: [],
    losses: [],
  }
  return modelOfCollection({
    format: "Postman",
    title: cleanName(asString(info.name)),
    description: descriptionOf(info),
    entries: walk(children, inherited, context),
    context,
    acceptsAnyStatus: true,
    keepScripts: source.keepScripts,
  })
}

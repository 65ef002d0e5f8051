/** Imports an Insomnia export of version 4 or 5. */

import { asData, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { isToken } from "../../core/http/headers.js"
import { disableReplacedHeaders } from "../collection/auth.js"
import { makeResponseChain } from "../collection/chaining.js"
import type { CollectionEntry } from "../collection/collection.js"
import { Declarations, flatDeclarations } from "../collection/declarations.js"
import { hasKey, importHeaders, pairOf, parseUrl } from "../collection/request.js"
import { modelOfCollection } from "../collection/toModel.js"
import { type CollectionContext, contextOf, withFolderVariables } from "../collection/values.js"
import type { SourceFile } from "../input.js"
import { asDataList } from "../input.js"
import type { Model } from "../model.js"
import { cleanName } from "../names.js"
import { compressedOption, disableInvalidHeaders, hasName, isOverriddenBy, optionLines } from "../pairs.js"
import { type ImportedScript, readScript, variablesSetBy } from "../scripts/script.js"
import { mapStrings, type Text } from "../text.js"
import { asPostmanPairs, insomniaAuth, insomniaBody } from "./request.js"
import { tagValue, withPlainNames } from "./tags.js"
import { asVersion5 } from "./version4.js"

/** A request with its enclosing folders, outermost first. */
interface NestedRequest {
  readonly item: Data
  readonly folders: ReadonlyArray<Data>
}

export const isInsomnia = ({ document }: SourceFile): boolean =>
  (document()._type === "export" && document().__export_format === 4) ||
  /^(collection|spec)\.insomnia\.rest\/5/.test(asString(document().type))

const sorted = (list: unknown): Array<Data> =>
  asDataList(list).toSorted((a, b) => Number(asData(a.meta).sortKey) - Number(asData(b.meta).sortKey) || 0)

const idOf = ({ meta }: Data): string => asString(asData(meta).id)

const isFolder = (item: Data): boolean =>
  Array.isArray(item.children) || (item.url === undefined && item.method === undefined)

const flattenRequests = (list: unknown, folders: ReadonlyArray<Data>): Array<NestedRequest> =>
  sorted(list).flatMap((item) =>
    isFolder(item) ? flattenRequests(item.children, [...folders, item]) : { item, folders },
  )

const isHttp = ({ item }: NestedRequest): boolean =>
  !/^(ws|socketio|greq)/.test(idOf(item)) && item.method !== undefined

const scriptsOf = (item: Data): Array<ImportedScript> => {
  const { preRequest, afterResponse } = asData(item.scripts)
  const source = { dialect: "insomnia", isShared: isFolder(item) } as const
  return [
    ...readScript({ ...source, phase: "before", code: asString(preRequest) }),
    ...readScript({ ...source, phase: "after", code: asString(afterResponse) }),
  ]
}

const entryOf = (
  { item, folders }: NestedRequest,
  scriptsFor: (item: Data) => ReadonlyArray<ImportedScript>,
  context: CollectionContext,
): CollectionEntry => {
  const chain = [...folders, item]
  const names = chain.map(({ name }) => asString(name))
  const { origin, path, query } = parseUrl({ raw: item.url, variable: asPostmanPairs(item.pathParameters) }, context)
  // Insomnia keeps the percent-escapes in a parameter, but treats `+` as a literal character.
  const parameters = asPostmanPairs(item.parameters)
    .filter(hasKey)
    .map((pair) => pairOf(pair, context))
    .map(({ value = [], ...pair }) => ({ ...pair, value: mapStrings(value, (text) => text.replaceAll("+", "%2B")) }))
  const nearestAuth = chain.map(({ authentication }) => asData(authentication)).findLast(({ type }) => type)
  const configured = insomniaAuth(nearestAuth ?? {}, context)
  const own = importHeaders(asPostmanPairs(item.headers), context)
  const ofFolders = folders.flatMap(({ headers }) => asPostmanPairs(headers))
  const inherited = importHeaders(ofFolders, context)
  const all = [...inherited.filter((pair) => !isOverriddenBy(pair, own)), ...own]
  // Insomnia adds no header for its auth to a request that has an Authorization header.
  const isOverridden = configured.name !== "digest" && all.some((item) => hasName(item, "authorization"))
  const authorization = isOverridden ? { query: configured.query } : configured
  const headers = disableInvalidHeaders(disableReplacedHeaders(all, authorization), context.losses)
  const content = insomniaBody(asData(item.body), headers, context)
  const method = isToken(asString(item.method)) ? asString(item.method).toUpperCase() : "GET"
  return {
    ...content,
    path: names,
    notes: [cleanName(asString(item.name)), asString(asData(item.meta).description)],
    losses: context.losses,
    method,
    origin,
    host: path,
    query: [...query, ...parameters],
    authorization,
    options: optionLines([asData(item.settings).followRedirects !== "off" && "-L", compressedOption(headers)]),
    scripts: chain.map((owner, index) => ({
      list: scriptsFor(owner),
      ...(owner !== item && { folder: names.slice(0, index + 1) }),
    })),
  }
}

export const fromInsomnia = (source: SourceFile): Model => {
  const exported = source.document()
  const document = asData(withPlainNames(exported._type === "export" ? asVersion5(exported) : exported))
  const all = flattenRequests(document.collection, [])
  const requests = all.filter(isHttp)
  const owners = new Set(requests.flatMap(({ item, folders }) => [...folders, item]))
  const scripts = new Map([...owners].map((owner) => [owner, scriptsOf(owner)]))
  const { data, subEnvironments } = asData(document.environments)
  const declarations = new Declarations({
    shared: flatDeclarations(asData(data)),
    environments: sorted(subEnvironments).map((environment) => ({
      name: asString(environment.name),
      declarations: flatDeclarations(asData(environment.data)),
    })),
    setByScripts: variablesSetBy([...scripts.values()].flat()),
  })
  const responseChain = makeResponseChain(declarations.table)
  const names = new Map(requests.map(({ item }) => [idOf(item), asString(item.name)]))

  const contextFor = ({ folders }: NestedRequest): CollectionContext => {
    const resolveSpecial = (name: string): Text | undefined => tagValue(name, names, responseChain, context)
    // A folder's variables override every environment's.
    const context: CollectionContext = withFolderVariables(
      { ...contextOf(declarations, resolveSpecial), losses: [] },
      folders.flatMap(({ environment }) => flatDeclarations(asData(environment))),
    )
    return context
  }
  const ids = requests.map(({ item }) => idOf(item))
  const entries = requests.map((request) => entryOf(request, (item) => scripts.get(item) ?? [], contextFor(request)))
  const lostTests = asDataList(document.testSuites).flatMap(({ tests }) => asDataList(tests))
  declarations.losses.push(
    ...all
      .filter((request) => !isHttp(request))
      .map(({ item }) => ({ kind: "request", text: `${cleanName(asString(item.name))}, which is not HTTP` })),
    ...lostTests.map(({ name, code }) => ({
      kind: "unit test",
      text: `the unit test ${cleanName(asString(name))}:\n${asString(code)}`,
    })),
  )
  return modelOfCollection({
    format: "Insomnia",
    title: cleanName(asString(document.name)),
    description: asString(asData(document.meta).description),
    entries: responseChain.finish(entries, ids),
    context: contextOf(declarations),
    keepScripts: source.keepScripts,
    lostChecks: lostTests.length,
  })
}

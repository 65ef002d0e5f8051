/** A Postman collection, v2.0 or v2.1, as a folder of templates. */
import {
  asData,
  asList,
  asString,
  type Data,
  documentOf,
  isData,
  textOfSource,
  Unreadable,
} from "../../contract/document.js"
import { causeOf } from "../../diagnostics/errors.js"
import { isToken } from "../../http/headers.js"
import { plural } from "../../text/display.js"
import type { Named, Source } from "../given.js"
import {
  compact,
  type Draft,
  type Item,
  isCalled,
  type Loss,
  type Model,
  outline,
  type Text,
  usableHeaders,
} from "../model.js"
import { VariableTable } from "../names.js"
import { authOf, inherit } from "./auth.js"
import { contentOf } from "./body.js"
import { addressOf, headersOf } from "./request.js"
import { scrubber } from "../collection/secrets.js"
import { type Context, defineVariables, isOff } from "../collection/values.js"

/** What a request gets from the folders around it. */
interface Outer {
  readonly path: ReadonlyArray<string>
  readonly auth: Data
  readonly notes: ReadonlyArray<string>
  readonly losses: ReadonlyArray<Loss>
}

/** A request before what it shares with the others has been moved to the base. */
interface Whole extends Draft {
  readonly origin: Text
}

const descriptionOf = ({ description }: Data): string =>
  asString(isData(description) ? description.content : description)

const extrasOf = (item: Data, owner: string): Array<Loss> => {
  const scripts = asList(item.event).flatMap((event) => {
    const { listen, script } = asData(event)
    const code = [asData(script).exec ?? (isData(script) ? "" : script)].flat().map(asString).join("\n").trim()
    return code === ""
      ? []
      : { kind: "script", text: `the ${asString(listen)} script of ${owner}:\n${code.replace(/^/gm, "  ")}` }
  })
  const settings = Object.entries(asData(item.protocolProfileBehavior))
    .filter(([name]) => name !== "disableBodyPruning")
    .map(([name, value]) => ({ kind: "setting", text: `the setting ${name}: ${asString(value)}` }))
  const saved = asList(item.response).length
  return [
    ...scripts,
    ...settings,
    ...(saved > 0 ? [{ kind: "saved response", text: plural(saved, "saved response"), count: saved }] : []),
  ]
}

const requestOf = (item: Data, outer: Outer, shared: Context): Whole => {
  const request = isData(item.request) ? item.request : { url: item.request }
  const context: Context = { ...shared, losses: [...outer.losses, ...extrasOf(item, "this request")] }
  const lose = (kind: string, text: string): void => void context.losses.push({ kind, text })
  const asked = asString(request.method).toUpperCase() || "GET"
  const method = isToken(asked) ? asked : "GET"
  if (method !== asked) lose("setting", `the method ${asked}`)
  for (const setting of ["proxy", "certificate"]) if (request[setting]) lose("setting", `the ${setting} setting`)

  const { origin, path, query } = addressOf(request.url, context)
  if (origin.length + path.length === 0) lose("missing URL", "a URL, since the request has none")
  const auth = authOf(inherit(request.auth ?? item.auth, outer.auth), context)
  const body = asData(request.body)
  const isPruned = /^(GET|HEAD)$/.test(method) && asData(item.protocolProfileBehavior).disableBodyPruning !== true
  const isUnsent = isOff(body) || isPruned
  if (isUnsent && !/^(|\[\]|\{\})$/.test(asString(body[asString(body.mode)])))
    lose("body", "a body that Postman does not send")
  // Postman's authorization replaces a header of the same name.
  const written = headersOf(request.header, context).map((one) =>
    auth.headers?.some(({ name }) => isCalled(one, outline(name))) ? { ...one, disabled: true } : one,
  )
  const content = contentOf(
    isUnsent ? {} : body,
    usableHeaders([...(auth.headers ?? []), ...written], context.losses),
    context,
  )
  const name = asString(item.name) || `${method} ${outline(path)}`
  return {
    ...auth,
    ...content,
    path: [...outer.path, name],
    notes: [name, descriptionOf(request) || descriptionOf(item), ...outer.notes],
    losses: context.losses,
    method: method === "GET" && content.body === undefined ? undefined : method,
    origin,
    host: path,
    query: [...query, ...(auth.query ?? [])],
  }
}

const walk = (items: unknown, outer: Outer, shared: Context): Array<Whole> =>
  asList(items)
    .map(asData)
    .flatMap((item, index) => {
      if (!Array.isArray(item.item)) return requestOf(item, index === 0 ? outer : { ...outer, notes: [] }, shared)
      const name = asString(item.name)
      const losses = [...outer.losses, ...extrasOf(item, `the folder ${name}`)]
      const notes = descriptionOf(item) ? [`About the folder ${name}: ${descriptionOf(item)}`] : []
      return walk(
        item.item,
        { path: [...outer.path, name], auth: inherit(item.auth, outer.auth), notes, losses },
        shared,
      )
    })

const variableLists = (item: Data): Array<unknown> => [
  ...asList(item.item).map(asData).flatMap(variableLists),
  item.variable,
]

interface Sharing<A> {
  /** The entries that every request has. */
  readonly shared: ReadonlyArray<A>
  readonly own: (list?: ReadonlyArray<A>) => Array<A>
}

const sharedOf = <A>(lists: ReadonlyArray<ReadonlyArray<A>>, canShare: (entry: A) => boolean): Sharing<A> => {
  const keys = lists.map((list) => new Set(list.map((entry) => JSON.stringify(entry))))
  const isShared = (entry: A): boolean => canShare(entry) && keys.every((one) => one.has(JSON.stringify(entry)))
  const shared = (lists[0] ?? []).filter(isShared)
  const sharedKeys = new Set(shared.map((entry) => JSON.stringify(entry)))
  return {
    shared,
    own: (list: ReadonlyArray<A> = []): Array<A> => list.filter((entry) => !sharedKeys.has(JSON.stringify(entry))),
  }
}

const collectionIn = ({ document }: Source): Data => asData(document().collection ?? document())

export const isPostman = (source: Source): boolean => Array.isArray(collectionIn(source).item)

const environmentOf = ({ content }: Named): Data => {
  try {
    const document = documentOf(textOfSource(content))
    const environment = asData(document.environment ?? document)
    if (Array.isArray(environment.values)) return environment
    throw new Unreadable('it has no list of "values"')
  } catch (cause) {
    throw new Unreadable(`its Postman environment cannot be read: ${causeOf(cause)}`)
  }
}

export const fromPostman = (source: Source): Model => {
  const collection = collectionIn(source)
  const [environment = {}] = source.environments.map(environmentOf)
  const info = asData(collection.info)
  const version = /\/v(\d+\.\d+)/.exec(asString(info.schema))?.[1]
  if (version !== undefined && !version.startsWith("2."))
    throw new Unreadable(`it is a Postman v${version} collection. Export it as v2.1`)
  const table = new VariableTable()
  const losses = extrasOf(collection, "the collection")
  const shared: Context = { table, nested: new Map(), losses }
  defineVariables([...variableLists(collection), environment.values], shared)
  const requests = walk(collection.item, { path: [], auth: asData(collection.auth), notes: [], losses: [] }, shared)

  // Content-Type stays beside the body whose line ends depend on it.
  const canShare = (item: Item): boolean => !item.disabled && !isCalled(item, "content-type")
  const origins = sharedOf(
    requests.map(({ origin }) => [origin]),
    () => true,
  )
  const headers = sharedOf(
    requests.map((one) => one.headers ?? []),
    canShare,
  )
  const query = sharedOf(
    requests.map((one) => one.query ?? []),
    (item) => requests.length > 1 && canShare(item),
  )
  const options = sharedOf(
    requests.map((one) => one.options ?? []),
    () => true,
  )

  const scrub = scrubber(table)
  // A loss is counted by its identity, which its scrubbed copy must share too.
  const all = [...losses, ...requests.flatMap((request) => request.losses ?? [])]
  const scrubbed = new Map([...new Set(all)].map((loss) => [loss, { ...loss, text: scrub(loss.text) }]))
  const withoutSecrets = (draft: Draft): Draft => ({
    ...draft,
    notes: draft.notes?.map(scrub),
    losses: draft.losses?.map((loss) => scrubbed.get(loss) ?? loss),
  })
  const title = asString(info.name)
  const base = withoutSecrets({
    path: ["base"],
    notes: [title, descriptionOf(info)],
    losses,
    host: origins.shared[0],
    headers: headers.shared,
    query: query.shared,
    literal: true,
    backend: "builtin",
    // Postman follows redirects.
    options: [[["-L"]], ...options.shared],
  })
  const drafts = requests.map(({ origin, ...request }) =>
    withoutSecrets({
      ...request,
      host: compact([...origins.own([origin]).flat(), ...(request.host ?? [])]),
      headers: headers.own(request.headers),
      query: query.own(request.query),
      options: options.own(request.options),
      isRequest: true,
    }),
  )
  return { format: "Postman", title, base, drafts, variables: table.values }
}

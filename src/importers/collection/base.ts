/** Moves the parts that all requests share to the base template. */

import type { ImportedPair, TemplateModel } from "../model.js"
import { hasName } from "../pairs.js"
import { compact } from "../text.js"
import type { StepTemplate } from "./collection.js"
import { type CollectionEntry, hasUrl } from "./collection.js"

interface SharedSplit<A> {
  /** The entries that every request has. */
  readonly shared: ReadonlyArray<A>
  readonly own: (list?: ReadonlyArray<A>) => Array<A>
}

const sharedOf = <A>(
  lists: ReadonlyArray<ReadonlyArray<A>>,
  canShare: (entry: A) => boolean = () => true,
): SharedSplit<A> => {
  const keys = lists.map((list) => new Set(list.map((entry) => JSON.stringify(entry))))
  const isShared = (entry: A): boolean => canShare(entry) && keys.every((set) => set.has(JSON.stringify(entry)))
  const shared = (lists[0] ?? []).filter(isShared)
  const sharedKeys = new Set(shared.map((entry) => JSON.stringify(entry)))
  return { shared, own: (list = []) => list.filter((entry) => !sharedKeys.has(JSON.stringify(entry))) }
}

/** Only a common prefix of the query can be shared, since the base's pairs are sent first. */
const sharedPrefix = (lists: ReadonlyArray<ReadonlyArray<ImportedPair>>): SharedSplit<ImportedPair> => {
  const [first = [], ...others] = lists
  const differs = (item: ImportedPair, index: number): boolean =>
    item.disabled === true ||
    others.length === 0 ||
    others.some((list) => JSON.stringify(list[index]) !== JSON.stringify(item))
  const shared = first.slice(0, first.some(differs) ? first.findIndex(differs) : undefined)
  return { shared, own: (list = []) => list.slice(shared.length) }
}

export const splitBase = (
  entries: ReadonlyArray<CollectionEntry>,
): readonly [Omit<TemplateModel, "path">, Array<StepTemplate>] => {
  const origins = sharedOf(entries.map(({ origin }) => [origin]))
  // Content-Type stays with the body, since the body's line endings depend on it.
  const headers = sharedOf(
    entries.map((entry) => entry.headers ?? []),
    (item) => !item.disabled && !hasName(item, "content-type"),
  )
  const query = sharedPrefix(entries.map((entry) => entry.query ?? []))
  const options = sharedOf(entries.map((entry) => entry.options ?? []))
  const base = { host: origins.shared[0], headers: headers.shared, query: query.shared, options: options.shared }
  const templates = entries.map(({ origin, authorization, scripts, ...request }) => ({
    ...request,
    method: request.method === "GET" && request.body === undefined ? undefined : request.method,
    host: compact([...origins.own([origin]).flat(), ...(request.host ?? [])]),
    headers: headers.own(request.headers),
    query: query.own(request.query),
    options: options.own(request.options),
    isRequest: hasUrl({ ...request, origin }),
  }))
  return [{ ...base, literal: true, backend: "builtin" }, templates]
}

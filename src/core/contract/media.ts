/** The media types that a description lists, and which of them a Content-Type selects. */
import { valuesOf } from "../http/headers.js"
import { bareType } from "../http/mediaType.js"
import type { Header } from "../http/request.js"
import { childNode, childNodes, dereference, rootNode, type SpecDocument, type SpecNode } from "./description.js"
import { asList, asString } from "./jsonOrYaml.js"
import type { SpecOperation } from "./operations.js"

export type MediaEntry = readonly [type: string, schema: SpecNode]

export interface MediaTypes {
  readonly node: SpecNode
  readonly types: ReadonlyArray<MediaEntry>
}

export const mediaIn = (parent: SpecNode): MediaTypes => {
  const node = childNode(parent, "content")
  return { node, types: childNodes(node).map((entry) => [entry.key ?? "", childNode(dereference(entry), "schema")]) }
}

/** Swagger 2.0 lists the types apart from the one schema, under `produces` or `consumes`. */
export const swaggerMedia = (
  schema: SpecNode,
  list: string,
  operation: SpecOperation,
  main: SpecDocument,
): MediaTypes => {
  const node = [operation.node, rootNode(main)]
    .map((parent) => childNode(parent, list))
    .find(({ value }) => value !== undefined)
  const listed = asList(node?.value).map(asString)
  return { node: node ?? schema, types: (listed.length === 0 ? ["*/*"] : listed).map((type) => [type, schema]) }
}

export const contentTypeOf = (headers: ReadonlyArray<Header>): string =>
  valuesOf(headers, "content-type").findLast(Boolean) ?? ""

/** The charset is left out, because it changes how the text is encoded and not what it says. */
const typeParametersOf = (type: string): Array<readonly [string, string]> =>
  [...type.toLowerCase().matchAll(/;\s*([^\s;=]+)\s*=\s*(?:"([^"]*)"|([^\s;]*))/g)]
    .map(([, name = "", quoted, plain = ""]) => [name, quoted ?? plain] as const)
    .filter(([name]) => name !== "charset")

export const displayType = (type: string): string =>
  [bareType(type), ...typeParametersOf(type).map((pair) => pair.join("="))].join("; ")

/**
 * The narrowest range wins, and in it the entry with the most parameters that all match. A Content-Type may leave out
 * an entry's parameter only if that leaves no choice between schemas.
 */
export const selectMedia = (contentType: string, { types }: MediaTypes): MediaEntry | undefined => {
  const type = bareType(contentType)
  const given = new Map(typeParametersOf(contentType))
  const selectIn = (range: string): MediaEntry | undefined => {
    const compatible = types.filter(
      ([name]) =>
        bareType(name) === range && typeParametersOf(name).every(([key, value]) => (given.get(key) ?? value) === value),
    )
    const [best] = compatible
      .filter(([name]) => typeParametersOf(name).every(([key]) => given.has(key)))
      .sort(([a], [b]) => typeParametersOf(b).length - typeParametersOf(a).length)
    return (
      best ?? (new Set(compatible.map(([, schema]) => asString(schema.value))).size === 1 ? compatible[0] : undefined)
    )
  }
  return (
    selectIn(type) ?? [type.replace(/\/.*\+/, "/*+"), type.replace(/\/.*/, "/*"), "*/*"].map(selectIn).find(Boolean)
  )
}

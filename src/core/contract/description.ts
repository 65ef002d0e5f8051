/**
 * An API description as a tree of nodes that know their file and position, and the resolution of `$ref` between them.
 */

import { pointerSteps } from "../expect/place.js"
import { decodePercent } from "../http/percent.js"
import { asData, asString, type Data } from "./jsonOrYaml.js"
import type { KeyPath } from "./lines.js"

/** A file, or a schema inside a file that has an `$id` of its own. */
export interface SpecDocument {
  /** The path appears in messages, and references to other files are resolved against it. */
  readonly path: string
  readonly root: unknown
  /** The whole text of the file. */
  readonly text?: string
  readonly lineOf: (keys: KeyPath) => number
  /** The documents that this document refers to, by the file name in the reference. The loader fills the map. */
  readonly others: Map<string, SpecDocument>
  /** The draft of JSON Schema, such as 4 or 2020. */
  readonly draft?: number
  /** The schemas with an `$id` in the same file, by their values. */
  readonly embedded?: ReadonlyMap<unknown, SpecDocument>
  /** The file that this schema is embedded in. */
  readonly file?: SpecDocument
}

export interface SpecNode {
  readonly document: SpecDocument
  readonly value: unknown
  readonly parent?: SpecNode
  readonly key?: string
}

export const rootNode = (spec: SpecDocument): SpecNode => ({ document: spec, value: spec.root })

const nodeAt = (parent: SpecNode, key: string, value: unknown): SpecNode => ({
  document: parent.document.embedded?.get(value) ?? parent.document,
  parent,
  key,
  value,
})

export const childNode = (parent: SpecNode, key: string): SpecNode => {
  const { value: holder } = parent
  const has = typeof holder === "object" && holder !== null && Object.hasOwn(holder, key)
  return nodeAt(parent, key, has ? (holder as Data)[key] : undefined)
}

/** Returns the members of an object, or the items of a list. */
export const childNodes = (parent: SpecNode): Array<SpecNode> =>
  typeof parent.value === "object" ? Object.keys(parent.value ?? {}).map((key) => childNode(parent, key)) : []

export const keysOf = ({ parent, key = "", value, document }: SpecNode): Array<string> =>
  parent && value !== document.root ? [...keysOf(parent), key] : []

export const locationOfNode = (node: SpecNode): { readonly file: string; readonly line: number } => ({
  file: node.document.path,
  line: node.document.lineOf(keysOf(node)),
})

const fragmentStart = (reference: string): number =>
  reference.includes("#") ? reference.indexOf("#") : reference.length

export const fileOfReference = (reference: string): string =>
  decodePercent(reference.slice(0, fragmentStart(reference)))

export const fragmentOf = (reference: string): string => decodePercent(reference.slice(fragmentStart(reference) + 1))

/** Finds a schema of the document itself, and not of a schema that is embedded in it. */
export const findSchema = (document: SpecDocument, test: (schema: Data) => boolean): SpecNode | undefined => {
  let found: SpecNode | undefined
  visitObjects(rootNode(document), (node) => {
    if (node.document === document && test(asData(node.value))) found ??= node
    return node.document === document && found === undefined
  })
  return found
}

const resolveFragment = (fragment: string, document: SpecDocument): SpecNode | undefined => {
  if (/^(\/|$)/.test(fragment))
    return (fragment === "/" ? [] : pointerSteps(fragment)).reduce(childNode, rootNode(document))
  return findSchema(
    document,
    ({ $anchor, $dynamicAnchor, $id, id }) =>
      $anchor === fragment || $dynamicAnchor === fragment || asString($id ?? id).endsWith(`#${fragment}`),
  )
}

/** The returned node's value is undefined if the reference cannot be resolved. */
export const resolveReference = (reference: string, from: SpecDocument): SpecNode => {
  const file = fileOfReference(reference)
  const document = file === "" ? from : from.others.get(file)
  const target = document && resolveFragment(fragmentOf(reference), document)
  // Many descriptions give a schema an `$id`, and still refer from inside it to `#/components`.
  if (target?.value === undefined && file === "" && from.file) return resolveReference(reference, from.file)
  return target ?? { document: from, value: undefined }
}

const MAX_CHAIN = 100

/** Follows a chain of `$ref`s to its end. The returned node's value is undefined if the chain is circular. */
export const dereference = (node: SpecNode): SpecNode => {
  let current = node
  for (let steps = 0; steps < MAX_CHAIN; steps++) {
    const { $ref } = asData(current.value)
    if (typeof $ref !== "string") return current
    current = resolveReference($ref, current.document)
  }
  return { ...node, value: undefined }
}

/** Whether the target of a reference is missing, or is itself a reference that is broken or circular. */
export const leadsNowhere = (target: SpecNode): boolean => dereference(target).value === undefined

/** A discriminator's mapping holds references, and the plain names of schemas. */
export const isSchemaName = (text: string): boolean => /^[\w.-]+$/.test(text) && !/\.(json|ya?ml)$/i.test(text)

/** The keys under these keywords are names that the author chose, so they are never keywords themselves. */
const HOLDS_NAMES = new Set(
  "properties patternProperties dependentSchemas dependencies definitions $defs schemas responses headers parameters requestBodies pathItems content".split(
    " ",
  ),
)

/** The values under these keys are data or are never validated, so a `$ref` in them is ignored. */
const NOT_CHECKED = new Set(
  "example examples default enum const links callbacks webhooks securitySchemes info tags externalDocs".split(" "),
)

/**
 * Calls `enter` for each object and list at any depth, and goes inside it if `enter` returns true. A value that a YAML
 * alias repeats is visited again, since the parser limits how far aliases expand.
 */
export const visitObjects = (start: SpecNode, enter: (node: SpecNode) => boolean): void => {
  const visit = (node: SpecNode, holdsNames: boolean): void => {
    if (!enter(node)) return
    const holder = node.value as Data
    for (const key in holder) {
      const value = holder[key]
      if (typeof value !== "object" || value === null) continue
      if (holdsNames) visit(nodeAt(node, key, value), false)
      else if (!NOT_CHECKED.has(key) && !key.startsWith("x-")) visit(nodeAt(node, key, value), HOLDS_NAMES.has(key))
    }
  }
  if (typeof start.value === "object" && start.value !== null) visit(start, false)
}

export const REFERENCE_KEYWORDS = ["$ref", "$dynamicRef", "$recursiveRef"]

/** Finds the nodes that hold references, at any depth. `searched` holds the earlier starts, which are skipped. */
export const referencesUnder = (start: SpecNode, searched: Set<unknown>): Array<SpecNode> => {
  const found: Array<SpecNode> = []
  if (searched.has(start.value)) return found
  searched.add(start.value)
  visitObjects(start, (node) => {
    const { $ref, $dynamicRef } = node.value as Data
    if (typeof $ref === "string") found.push(childNode(node, "$ref"))
    if (typeof $dynamicRef === "string") found.push(childNode(node, "$dynamicRef"))
    if (node.key === "mapping" && node.parent?.key === "discriminator")
      found.push(...childNodes(node).filter(({ value }) => typeof value === "string" && !isSchemaName(value)))
    return true
  })
  return found
}

/** Parses a description or a schema file, and finds the URL and the draft of each schema in it that has an `$id`. */

import { hasRawBytes } from "../text/bytes.js"
import { keysOf, rootNode, type SpecDocument, type SpecNode, visitObjects } from "./description.js"
import { asData, asString, exactNumber, looksLikeJson, parseSource, textOfSource } from "./jsonOrYaml.js"
import { parsePlainYaml } from "./largeYaml.js"
import { lineFinder } from "./lines.js"

const DRAFTS: ReadonlyArray<readonly [RegExp, number]> = [
  [/\/draft-04\//, 4],
  [/\/draft-0[67]\//, 7],
  [/\/draft\/2019-09\//, 2019],
  [/\/draft\/2020-12\/schema|json-schema\.org\/schema#?$|spec\.openapis\.org\/oas\/3\.[12]\/dialect/, 2020],
]

/** Returns the draft that a `$schema` names. */
export const findDraft = (address: unknown): number | undefined =>
  DRAFTS.find(([pattern]) => pattern.test(asString(address)))?.[1]

/** The schemas of OpenAPI 3.0 are based on draft 5. Those of Swagger 2.0 differ from it in nothing that ain checks. */
const draftOf = (root: unknown): number | undefined => {
  const { openapi, swagger, jsonSchemaDialect, $schema } = asData(root)
  if ((openapi ?? swagger) === undefined) return findDraft($schema)
  return /^3\.[1-9]/.test(asString(openapi)) ? (findDraft(jsonSchemaDialect) ?? 2020) : 5
}

/** Returns a schema's id without its fragment. The id is empty if it is only an anchor, or is ignored beside a `$ref`. */
const idOf = (schema: unknown, draft: number): string => {
  const { $id, id, $ref } = asData(schema)
  const written = draft === 4 ? id : $id
  return typeof written !== "string" || (draft < 2019 && $ref !== undefined) ? "" : written.replace(/#.*/s, "")
}

export const fileUrl = (absolutePath: string): string =>
  new URL(`file:///${absolutePath.replace(/^\//, "").replace(/[%#?]/g, encodeURIComponent)}`).href

export const resolveUrl = (reference: string, base: string): string | undefined =>
  URL.canParse(reference, base) ? new URL(reference, base).href.replace(/#.*/s, "") : undefined

/** Below this length, the `yaml` package is fast enough. */
const LARGE_YAML = 100_000

const parseText = (text: string): unknown => {
  const isLargeYaml = text.length > LARGE_YAML && !looksLikeJson(text) && !hasRawBytes(text)
  return (isLargeYaml ? parsePlainYaml(text) : undefined) ?? parseSource(text, exactNumber)
}

export interface SpecFile {
  readonly document: SpecDocument
  /** The base URL of the file, and of each schema that is embedded in it. */
  readonly bases: ReadonlyMap<SpecDocument, string>
}

/** Throws if the content cannot be read. A file that names no draft has the draft of the file that refers to it. */
export const parseSpecFile = (path: string, content: Uint8Array | string, url: string, inherited = 2020): SpecFile => {
  const text = textOfSource(content)
  const root = parseText(text)
  const draft = draftOf(root) ?? inherited
  const embedded = new Map<unknown, SpecDocument>()
  const file: SpecDocument = { path, root, text, draft, embedded, lineOf: lineFinder(text), others: new Map() }
  const bases = new Map<SpecDocument, string>()
  const index = (document: SpecDocument, ownDraft: number, outerBase: string): void => {
    const base = resolveUrl(idOf(document.root, ownDraft), outerBase) ?? outerBase
    bases.set(document, base)
    const embed = (node: SpecNode): boolean => {
      const innerDraft = draftOf(node.value) ?? ownDraft
      if (node.value === document.root || idOf(node.value, innerDraft) === "") return true
      if (embedded.has(node.value)) return false
      const lineOf: SpecDocument["lineOf"] = (keys) => document.lineOf([...keysOf(node), ...keys])
      const inner = { ...file, root: node.value, draft: innerDraft, file, lineOf, others: new Map() }
      embedded.set(node.value, inner)
      index(inner, innerDraft, base)
      return false
    }
    if (ownDraft === 4 || text.includes("$id")) visitObjects(rootNode(document), embed)
  }
  index(file, draft, url)
  return { document: file, bases }
}

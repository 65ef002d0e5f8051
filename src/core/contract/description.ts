/** A description as a tree whose every part knows its file and its place, and the references between the parts. */

import { pointerSteps } from "../expect/place.js"
import { decodePercent } from "../http/percent.js"
import { hasRawBytes } from "../text/bytes.js"
import { asData, type Data, documentOf, isData, looksLikeJson, textOfSource } from "./document.js"
import { parsePlainYaml } from "./largeYaml.js"
import { type Keys, lineFinder } from "./lines.js"

export interface Sheet {
  /** As it is shown, and as other files are found from it. */
  readonly path: string
  readonly root: Data
  readonly lineOf: (keys: Keys) => number
  /** The file that each of its references names. The loader fills it. */
  readonly others: Map<string, Sheet>
}

export interface Part {
  readonly sheet: Sheet
  readonly value: unknown
  readonly parent?: Part
  readonly key?: string
}

/** Below this, the usual reader is quick enough. */
const LARGE_YAML = 100_000

/** Throws if the content cannot be read. */
export const sheetOf = (path: string, content: Uint8Array): Sheet => {
  const text = textOfSource(content)
  const quick =
    text.length > LARGE_YAML && !looksLikeJson(text) && !hasRawBytes(text) ? parsePlainYaml(text) : undefined
  return { path, root: isData(quick) ? quick : documentOf(text), lineOf: lineFinder(text), others: new Map() }
}

export const rootOf = (sheet: Sheet): Part => ({ sheet, value: sheet.root })

export const partIn = (parent: Part, key: string): Part => {
  const { sheet, value } = parent
  const has = typeof value === "object" && value !== null && Object.hasOwn(value, key)
  return { sheet, parent, key, value: has ? (value as Data)[key] : undefined }
}

/** The members of an object, or the items of a list. */
export const partsIn = (parent: Part): Array<Part> =>
  typeof parent.value === "object" ? Object.keys(parent.value ?? {}).map((key) => partIn(parent, key)) : []

const keysOf = ({ parent, key = "" }: Part): Array<string> => (parent ? [...keysOf(parent), key] : [])

export const placeOfPart = (part: Part): { readonly file: string; readonly line: number } => ({
  file: part.sheet.path,
  line: part.sheet.lineOf(keysOf(part)),
})

export const fileOfReference = (reference: string): string => decodePercent(reference.replace(/#.*/s, ""))

const anchored = (part: Part, name: string): Part | undefined => {
  if (asData(part.value).$anchor === name) return part
  for (const inner of partsIn(part)) {
    const found = anchored(inner, name)
    if (found) return found
  }
  return undefined
}

/** Its value is absent if the reference leads nowhere. */
export const referredTo = (reference: string, from: Sheet): Part => {
  const file = fileOfReference(reference)
  const sheet = file === "" ? from : from.others.get(file)
  const pointer = decodePercent(/#(.*)/s.exec(reference)?.[1] ?? "")
  const nowhere = { sheet: from, value: undefined }
  if (sheet === undefined) return nowhere
  if (/^[^/]/.test(pointer)) return anchored(rootOf(sheet), pointer) ?? nowhere
  const keys = pointer === "/" ? [] : pointerSteps(pointer)
  return keys.reduce(partIn, rootOf(sheet))
}

const MAX_CHAIN = 100

/** What a part stands for, once its references are followed. Its value is absent if they go in a circle. */
export const followed = (part: Part): Part => {
  let current = part
  for (let steps = 0; steps < MAX_CHAIN; steps++) {
    const { $ref } = asData(current.value)
    if (typeof $ref !== "string") return current
    current = referredTo($ref, current.sheet)
  }
  return { ...part, value: undefined }
}

/** A discriminator's mapping holds references, and the plain names of schemas. */
export const isPlainName = (text: string): boolean => /^[\w.-]+$/.test(text) && !/\.(json|ya?ml)$/i.test(text)

/** The keys under these are names that the author chose, and so never keywords. */
const HOLDS_NAMES = new Set(
  "properties patternProperties dependentSchemas definitions $defs schemas responses headers parameters requestBodies pathItems content".split(
    " ",
  ),
)

/** What stands under these is data, or is never checked, so a `$ref` in it does not matter. */
const NOT_CHECKED =
  /^(x-.*|examples?|default|enum|const|links|callbacks|webhooks|securitySchemes|info|tags|externalDocs)$/

/** The parts whose values are references, at any depth. `seen` spares what a YAML alias repeats. */
export const referencesUnder = (start: Part, seen: Set<unknown>): Array<Part> => {
  const found: Array<Part> = []
  const visit = (part: Part, holdsNames: boolean): void => {
    if (seen.has(part.value)) return
    seen.add(part.value)
    for (const [key, value] of Object.entries(part.value as Data)) {
      if (key === "$ref" && typeof value === "string") found.push(partIn(part, key))
      else if (typeof value === "object" && value !== null) descend(partIn(part, key), holdsNames)
    }
  }
  const descend = (part: Part, isName: boolean): void => {
    const { key = "", parent } = part
    if (isName || !(NOT_CHECKED.test(key) || key === "mapping")) visit(part, !isName && HOLDS_NAMES.has(key))
    else if (key === "mapping" && parent?.key === "discriminator")
      found.push(...partsIn(part).filter(({ value }) => typeof value === "string" && !isPlainName(value)))
  }
  if (typeof start.value === "object" && start.value !== null) visit(start, false)
  return found
}

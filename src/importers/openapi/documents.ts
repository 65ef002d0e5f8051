/** The files of a description: the source, and those in its folder tree that it refers to. Nothing is ever fetched. */

import { fileOfReference, type SpecDocument } from "../../core/contract/description.js"
import { type Data, looksLikeJson, parseJsonOrYaml, textOfSource } from "../../core/contract/jsonOrYaml.js"
import { lineFinder } from "../../core/contract/lines.js"
import { causeOf } from "../../core/diagnostics/errors.js"
import type { SourceFile } from "../input.js"
import type { ImportedFile } from "../model.js"
import { attachSourceText } from "./sourceText.js"

export const isRemote = (reference: string): boolean => /^([a-z][\w+.-]+:|\/\/)/i.test(reference)

/** A copy of a file with such a name could be run by `ain test`, or could leak a file such as `.env`. */
const isUnsafe = (path: string): boolean => /(^|\/)(\.[^./]|ainfile$)|\.(ain|flow)$|[\p{Cc}\\]/iu.test(path)

/** Resolves `file`, which the file `from` refers to, to a path relative to the source's folder. */
const pathFrom = (from: string, file: string): string => {
  const segments = from.split("/").slice(0, -1)
  for (const segment of file.split("/")) {
    if (segment === ".." && segments.length > 0 && segments.at(-1) !== "..") segments.pop()
    else if (segment !== "" && segment !== ".") segments.push(segment)
  }
  return segments.join("/")
}

const problemWith = (file: string, path: string): string | undefined => {
  if (isRemote(file)) return "ain fetches nothing"
  if (/^(\/|[a-z]:)/i.test(file) || /^\.\.(\/|$)/.test(path)) return "it is outside the source's folder"
  return isUnsafe(path) ? "a description's file may not have that name" : undefined
}

/** The main file keeps its name, since the description's other files may refer back to it. */
const mainPathOf = ({ name, folder, text }: SourceFile): string => {
  const own = name.replace(/.*[\\/]/s, "")
  if (folder !== undefined && own.includes(".") && own.trim() === own && !isUnsafe(own)) return own
  return looksLikeJson(text) ? "openapi.json" : "openapi.yaml"
}

const NAMED_FILE = /\$ref["']?\s*:\s*(?:"([^"#\n]+)|'([^'#\n]+)|([^\s"'#,{}>|]+))/g

/**
 * Requests every file that a `$ref` seems to name, and tells whether all are loaded. Only the text is searched, so that
 * a description of many files is parsed once, and not again for each level of references.
 */
export const hasAllFiles = (source: SourceFile): boolean => {
  const texts = new Map([[mainPathOf(source), source.text]])
  let hasAll = true
  for (const [from, text] of texts) {
    for (const [, double, single, plain] of text.matchAll(NAMED_FILE)) {
      const file = fileOfReference(double ?? single ?? plain ?? "")
      const path = pathFrom(from, file)
      if (texts.has(path) || problemWith(file, path)) continue
      const neighbour = source.getNeighbour(path)
      hasAll &&= neighbour !== undefined
      texts.set(path, new TextDecoder().decode(neighbour?.content))
    }
  }
  return hasAll
}

export class SpecDocuments {
  readonly main: SpecDocument
  /** Each file that was read, by its path from the source's folder. */
  readonly files: Array<ImportedFile> = []
  private readonly known = new Map<string, SpecDocument | string>()
  private readonly owners = new Map<unknown, SpecDocument>()

  constructor(private readonly source: SourceFile) {
    this.main = this.add(mainPathOf(source), source.text, source.document())
  }

  /** Returns the file that contains `holder`, which is an object with a `$ref`. */
  documentContaining(holder: Data): SpecDocument {
    return this.owners.get(holder) ?? this.main
  }

  /** Loads a reference's file, so that `referredTo` can follow the reference. Returns the reason if loading fails. */
  link(reference: string, from: SpecDocument): string | undefined {
    const file = fileOfReference(reference)
    if (file === "" || from.others.has(file)) return undefined
    const path = pathFrom(from.path, file)
    const document = problemWith(file, path) ?? this.known.get(path) ?? this.read(path)
    if (typeof document === "string") return document
    from.others.set(file, document)
    return undefined
  }

  private read(path: string): SpecDocument | string {
    const neighbour = this.source.getNeighbour(path) ?? { problem: "it is not loaded" }
    if (neighbour.content === undefined) return neighbour.problem
    try {
      const text = textOfSource(neighbour.content)
      const document = this.add(path, text, parseJsonOrYaml(text))
      this.recordOwners(document.root, document, new Set())
      return document
    } catch (cause) {
      this.known.set(path, causeOf(cause))
      return causeOf(cause)
    }
  }

  private add(path: string, text: string, root: Data): SpecDocument {
    attachSourceText(root, text)
    const document = { path, root, lineOf: lineFinder(text), others: new Map() }
    this.known.set(path, document)
    this.files.push({ path, content: text })
    return document
  }

  private recordOwners(value: unknown, document: SpecDocument, seen: Set<unknown>): void {
    if (typeof value !== "object" || value === null || seen.has(value)) return
    seen.add(value)
    if ("$ref" in value) this.owners.set(value, document)
    for (const inner of Object.values(value)) this.recordOwners(inner, document, seen)
  }
}

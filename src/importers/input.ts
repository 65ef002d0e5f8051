/** The input of an importer. */
import { asData, asList, type Data, parseJsonOrYaml, textOfSource } from "../core/contract/jsonOrYaml.js"
import { once } from "../core/text/once.js"

export interface NamedContent {
  readonly name: string
  readonly content: Uint8Array | string
}

/** A file in the source's folder: its content, or the reason why it cannot be read. */
export type Neighbour = { readonly content: Uint8Array } | { readonly content?: undefined; readonly problem: string }

export interface ImporterInput extends NamedContent {
  readonly environments: ReadonlyArray<NamedContent>
  /** The source's folder, relative to the current one. It is absent if the source is not a file. */
  readonly folder?: string | undefined
  /** Every script is kept as JavaScript, and none is translated. */
  readonly keepScripts?: boolean | undefined
  /**
   * Looks up a file by its path relative to the source's folder. The result is undefined if the file is not loaded yet.
   * The importer should then carry on without it, since the import runs again once the file is loaded.
   */
  readonly getNeighbour: (path: string) => Neighbour | undefined
}

export interface SourceFile extends ImporterInput {
  readonly text: string
  /** The text parsed as JSON or YAML. The result is empty if the text does not start like a supported format. */
  readonly document: () => Data
}

const DOCUMENT_START =
  /^\s*[[{]|^["']?(openapi|swagger|info|__export_format)["']?[ \t]*:|^type: *["']?\w+\.insomnia\.rest/m

export const sourceFrom = (input: ImporterInput): SourceFile => {
  const text = textOfSource(input.content)
  return { ...input, text, document: once(() => (DOCUMENT_START.test(text) ? parseJsonOrYaml(text) : {})) }
}

export const asDataList = (value: unknown): Array<Data> => asList(value).map(asData)

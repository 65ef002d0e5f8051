/** The libraries that some lines need. Each takes a while to load, so a workflow hands in those that are asked for. */
import type { Json } from "./value.js"

export interface Matches {
  readonly values: ReadonlyArray<Json>
  /** The path can name one value at most. */
  readonly singular: boolean
}

export interface JsonPaths {
  /** What is wrong with a path, if anything. */
  readonly problemWith: (path: string) => string | undefined
  readonly isSingular: (path: string) => boolean
  readonly select: (document: Json, path: string) => Matches
  /** For each item that the last wildcard or filter selects, what the rest of the path finds in it. */
  readonly items: (document: Json, path: string) => Array<{ readonly place: string; readonly value: Json | undefined }>
}

export interface AllTools {
  readonly jsonPath: JsonPaths
  /** Undoes each Content-Encoding in turn, or throws. */
  readonly decompress: (bytes: Uint8Array, codings: ReadonlyArray<string>) => Uint8Array
}

export type ToolName = keyof AllTools

export type Tools = <Name extends ToolName>(name: Name) => AllTools[Name]

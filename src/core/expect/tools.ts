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
  readonly select: (document: Json, path: string) => Matches
}

export interface AllTools {
  readonly jsonPath: JsonPaths
  /** Undoes each Content-Encoding in turn, or throws. */
  readonly decompress: (bytes: Uint8Array, codings: ReadonlyArray<string>) => Uint8Array
}

export type ToolName = keyof AllTools

export type Tools = <Name extends ToolName>(name: Name) => AllTools[Name]

/** The libraries that some lines need. Each takes a while to load, so a workflow hands in those that are asked for. */
import type * as Either from "effect/Either"
import type { Difference } from "./differences.js"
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

export interface Patterns {
  /** Runs work that may run patterns over `size` bytes. Throws if it takes too long, naming the pattern. */
  readonly guard: <A>(size: number, work: () => A) => A
  /** For use inside `guard`. */
  readonly exec: (pattern: string, text: string) => RegExpExecArray | null
  /** For a library that runs a pattern itself inside `guard`. */
  readonly named: <A>(pattern: string, run: () => A) => A
}

/** The text of each node that a path finds, or the value that it works out. */
export type XmlResult = ReadonlyArray<string> | string | number | boolean

/** Searches one document. */
export type XmlDocument = (path: string) => Either.Either<XmlResult, string>

export interface Xml {
  /** What is wrong with a path, if anything. */
  readonly problemWith: (path: string) => string | undefined
  readonly parse: (text: string) => Either.Either<XmlDocument, string>
}

/** Gives nothing for a value that fits the schema. */
export type Validator = (value: Json) => Array<Difference>

export interface Schema {
  readonly validator: Validator
  /** Its keywords and formats that check nothing. */
  readonly unknown: ReadonlyArray<string>
}

export type ReadText = (path: string) => Promise<string>

/** Rejects if the schema, or one that it refers to, is missing or broken. */
export type Schemas = (path: string, read: ReadText) => Promise<Schema>

/** Gives nothing for a keyword that cannot be used. Its check gives what the keyword asks for, if a value lacks that. */
export type Keywords = (keyword: string, setting: unknown) => ((value: unknown) => string | undefined) | undefined

export interface AllTools {
  readonly keywords: Keywords
  readonly patterns: Patterns
  readonly xml: Xml
  readonly schemas: Schemas
  /** In lower-case hex. */
  readonly sha256: (bytes: Uint8Array) => string
  readonly jsonPath: JsonPaths
  /** Undoes each Content-Encoding in turn, or throws. */
  readonly decompress: (bytes: Uint8Array, codings: ReadonlyArray<string>) => Uint8Array
}

export type ToolName = keyof AllTools

export type Tools = <Name extends ToolName>(name: Name) => AllTools[Name]

/** The libraries that some checks need. Each is slow to load, so a workflow passes in only the ones in use. */

import type * as Either from "effect/Either"
import type { CompareMode, Difference } from "./differences.js"
import type { LazyList } from "./lazyList.js"
import type { Key } from "./place.js"
import type { Json } from "./value.js"

export interface JsonPathMatches {
  readonly values: ReadonlyArray<Json>
  /** The path can match at most one value. */
  readonly singular: boolean
}

export interface JsonPathItem {
  readonly place: string
  readonly value: Json | undefined
}

export interface JsonPaths {
  /** Returns the error message for an invalid path. */
  readonly problemWith: (path: string) => string | undefined
  readonly isSingular: (path: string) => boolean
  readonly select: (document: Json, path: string) => JsonPathMatches
  /** Returns the names and indexes that lead to each match. */
  readonly locate: (document: Json, path: string) => Array<Array<Key>>
  /** Applies the rest of the path to each item that its last wildcard or filter selects. */
  readonly items: (document: Json, path: string) => LazyList<JsonPathItem>
}

export interface Patterns {
  /**
   * Runs `work` under a time limit that grows with `size`, in bytes. A timeout throws an error that names the pattern.
   */
  readonly guard: <A>(size: number, work: () => A) => A
  /** `exec` has no time limit of its own, so call it inside `guard`. */
  readonly exec: (pattern: string, text: string) => RegExpExecArray | null
  /** Records `pattern` for the timeout message while a library runs it inside `guard`. */
  readonly named: <A>(pattern: string, run: () => A) => A
}

/** The text of each node that an XPath selects, or the value that the XPath computes. */
export type XmlResult = ReadonlyArray<string> | string | number | boolean

/** Evaluates an XPath against one document. */
export type XmlDocument = (path: string) => Either.Either<XmlResult, string>

export interface Xml {
  /** Returns the error message for an invalid path. */
  readonly problemWith: (path: string) => string | undefined
  readonly parse: (text: string) => Either.Either<XmlDocument, string>
}

/** A validator returns an empty list for a value that matches the schema. */
export type Validator = (value: Json) => Array<Difference>

export interface Schema {
  readonly validator: Validator
  /** Each warning names a part of the schema that checks nothing. */
  readonly warnings: ReadonlyArray<string>
  /** The bytes of each of the schema's files, by its path. */
  readonly contents: ReadonlyMap<string, Uint8Array>
}

export type ChunkDecompressor = (chunk: Uint8Array | undefined) => Promise<Uint8Array>

export interface AllTools {
  readonly patterns: Patterns
  readonly xml: Xml
  /** The compiled schemas, by path. */
  readonly schemaCache: Map<string, Schema>
  /** The text of each draft's meta-schema, by URL. */
  readonly metaSchemas: ReadonlyMap<string, string>
  /** Returns the digest in lower-case hex. */
  readonly sha256: (bytes: Uint8Array) => string
  readonly jsonPath: JsonPaths
  readonly diff: (actual: Json, expected: Json, mode?: CompareMode) => Array<Difference>
  /** Undoes each Content-Encoding in turn, or throws. */
  readonly decompress: (bytes: Uint8Array, codings: ReadonlyArray<string>) => Uint8Array
  /** Decompresses a body as it arrives. The returned function takes each chunk, and `undefined` at the end. */
  readonly chunkDecompressor: (codings: ReadonlyArray<string>) => ChunkDecompressor
}

export type ToolName = keyof AllTools

export type Tools = <Name extends ToolName>(name: Name) => AllTools[Name]

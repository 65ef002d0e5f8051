/** Reads a schema's file, and those that it refers to. Every address leads to a local file, or to an error. */

import { dirname, join, posix } from "node:path"
import { pathToFileURL } from "node:url"
import type { AnySchemaObject } from "ajv"
import type { ReadText } from "../../core/expect/tools.js"
import { excerpt } from "../../core/text/display.js"
import { type Draft, draftAt, LATEST } from "./schemaDrafts.js"

export interface SchemaFile {
  readonly path: string
  readonly text: string
  readonly draft: Draft
  /** What its references start from: its id, or else the address that led to it. */
  readonly base: URL
  readonly schema: AnySchemaObject
}

const schemaIn = (path: string, text: string): AnySchemaObject => {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    // The parser's message quotes the file, and a stranger's template can name any file.
    throw new Error(`${path} is not JSON`)
  }
  if (typeof value === "boolean") return value ? {} : { not: {} }
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw new Error(`${path} is not an object`)
  return value
}

const fileOf = (path: string, text: string, address: URL, inherited: Draft | undefined): SchemaFile => {
  // An `$async` validator would answer with a promise, and the keyword is no part of any draft.
  const { $schema, $async: _, ...schema } = schemaIn(path, text)
  const draft = $schema === undefined ? (inherited ?? LATEST) : draftAt(String($schema))
  if (draft === undefined) throw new Error(`the $schema of ${path} names no draft from 4 to 2020-12`)
  if (inherited && draft !== inherited) throw new Error(`${path} is of another draft than the schema that refers to it`)
  const id: unknown = schema[draft.idKeyword]
  const base = typeof id === "string" && URL.canParse(id, address.href) ? new URL(id, address) : address
  return { path, text, draft, base, schema: { ...schema, [draft.idKeyword]: base.href } }
}

export const readRoot = async (path: string, read: ReadText): Promise<SchemaFile> =>
  fileOf(path, await read(path), pathToFileURL(path), undefined)

const folderOf = ({ base }: SchemaFile): string => base.pathname.replace(/[^/]*$/, "")

/** An address on the same site as a known file's id is looked for at the same distance from that file. */
export const readReferred = async (
  address: string,
  known: ReadonlyArray<SchemaFile>,
  read: ReadText,
): Promise<SchemaFile> => {
  const url = new URL(address)
  const onSite = known.filter(
    ({ base }) => base.protocol === url.protocol && base.host === url.host && base.pathname.startsWith("/"),
  )
  const near = onSite.find((file) => url.pathname.startsWith(folderOf(file))) ?? onSite[0]
  if (near === undefined) throw new Error(`it refers to ${excerpt(address)}, and only local files are read`)
  const path = join(dirname(near.path), decodeURIComponent(posix.relative(folderOf(near), url.pathname)))
  return fileOf(path, await read(path), url, near.draft)
}

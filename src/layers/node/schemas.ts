/** Compiles JSON Schemas, each once for as long as its files stay the same. */

import type { AnySchemaObject, Options, ValidateFunction } from "ajv"
import { causeOf } from "../../core/diagnostics/errors.js"
import { compilePattern } from "../../core/expect/operators/rightSide.js"
import type { Patterns, ReadText, Schema, Schemas, Validator } from "../../core/expect/tools.js"
import { toPlain } from "../../core/expect/value.js"
import { type Engine, engineFor } from "./schemaDrafts.js"
import { faultOf } from "./schemaFaults.js"
import { readReferred, readRoot, type SchemaFile } from "./schemaFiles.js"

interface Compiled extends Schema {
  readonly files: ReadonlyArray<SchemaFile>
}

const OPTIONS: Options = {
  allErrors: true,
  // Or `required` would find `constructor` in every object.
  ownProperties: true,
  // Or 0.07 would be no multiple of 0.01.
  multipleOfPrecision: 9,
  strict: false,
  strictSchema: "log",
}

/** Runs the schema's patterns where a stop can name them. The engine tells them apart by their text. */
const patternEngine = ({ named }: Patterns): NonNullable<Options["code"]>["regExp"] => {
  const make = (pattern: string): Pick<RegExp, "test"> & { toString: () => string } => {
    const expression = compilePattern(pattern)
    return { test: (text) => named(pattern, () => expression.test(text)), toString: () => String(expression) }
  }
  return Object.assign(make, { code: "pattern" })
}

/** Extensions, and OpenAPI's notes, are not meant to check anything. */
const ONLY_A_NOTE = /^(x-.*|example|discriminator|xml|externalDocs)$/

/** The drafts say to pass over an unknown format, but the engine refuses one until it is told so. */
const compileWith = async (
  engine: Engine,
  schema: AnySchemaObject,
  unknown: Set<string>,
): Promise<ValidateFunction> => {
  try {
    return await engine.compileAsync(schema)
  } catch (cause) {
    const format = /^unknown format "(.*?)" ignored/.exec(causeOf(cause))?.[1]
    if (format === undefined || unknown.has(`format ${format}`)) throw cause
    unknown.add(`format ${format}`)
    engine.addFormat(format, true)
    return compileWith(engine, schema, unknown)
  }
}

const validatorOf =
  (validate: ValidateFunction): Validator =>
  (value) =>
    validate(toPlain(value, Number)) ? [] : (validate.errors ?? []).map((error) => faultOf(error, value))

const compile = async (path: string, read: ReadText, patterns: Patterns): Promise<Compiled> => {
  const root = await readRoot(path, read)
  const files = [root]
  const unknown = new Set<string>()
  const note = (message: unknown): void => {
    const keyword = /unknown keyword: "(.*)"/.exec(String(message))?.[1]
    if (keyword !== undefined && !ONLY_A_NOTE.test(keyword)) unknown.add(`keyword ${keyword}`)
  }
  const engine = engineFor(root.draft, {
    ...OPTIONS,
    code: { regExp: patternEngine(patterns) },
    logger: { log: note, warn: note, error: note },
    loadSchema: async (address) => {
      const file = await readReferred(address, files, read)
      files.push(file)
      return file.schema
    },
  })
  const validator = validatorOf(await compileWith(engine, root.schema, unknown))
  return { validator, unknown: [...unknown], files }
}

const isCurrent = async ({ files }: Compiled, read: ReadText): Promise<boolean> => {
  const texts = await Promise.all(files.map(({ path }) => read(path).catch(() => undefined)))
  return files.every(({ text }, index) => text === texts[index])
}

/** A host may outlive a schema's file, so the files are read again, and only the compiling is spared. */
export const makeSchemas = (patterns: Patterns): Schemas => {
  const known = new Map<string, Promise<Compiled>>()
  return async (path, read) => {
    const pending = known.get(path)
    const earlier = pending && (await pending.catch(() => undefined))
    if (earlier && (await isCurrent(earlier, read))) return earlier
    const compiling = compile(path, read, patterns)
    known.set(path, compiling)
    return compiling
  }
}

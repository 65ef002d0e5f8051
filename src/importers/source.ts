/** Detects a source's format, and converts the source to a model. This module is pure: the caller does all reading. */
import * as Either from "effect/Either"
import { UnreadableSourceError } from "../core/contract/jsonOrYaml.js"
import { causeOf } from "../core/diagnostics/errors.js"
import { fromCurl } from "./curl/fromCurl.js"
import { fromHar, isHar } from "./har/fromHar.js"
import { fromHttp, isHttpFile, isNamedAsHttp } from "./http/fromHttp.js"
import { type ImporterInput, type SourceFile, sourceFrom } from "./input.js"
import { fromInsomnia, isInsomnia } from "./insomnia/fromInsomnia.js"
import type { Model } from "./model.js"
import { fromOpenApi } from "./openapi/fromOpenApi.js"
import { fromPostman, isPostman } from "./postman/fromPostman.js"
import { describeOtherFormat, explainUnsupported } from "./unsupported.js"

interface Importer {
  readonly recognises: (source: SourceFile) => boolean
  readonly takesEnvironments?: boolean
  readonly read: (source: SourceFile) => Model
}

const CURL = /^(?:[ \t]*(?:#.*)?\r?\n)*[ \t]*(?:[$%>][ \t]+)?(?=(?:\S*[\\/])?curl(?:\.exe)?(?:\s|$))/i

const IMPORTERS: ReadonlyArray<Importer> = [
  {
    // A Hurl file starts like an HTTP file.
    recognises: (source) => isHttpFile(source) && (isNamedAsHttp(source) || !describeOtherFormat(source)),
    takesEnvironments: true,
    read: fromHttp,
  },
  { recognises: ({ text }) => CURL.test(text), read: ({ text }) => fromCurl(text, CURL.exec(text)?.[0].length ?? 0) },
  { recognises: isPostman, takesEnvironments: true, read: fromPostman },
  { recognises: isInsomnia, read: fromInsomnia },
  { recognises: isHar, read: fromHar },
  {
    recognises: ({ document }) => document().openapi !== undefined || document().swagger !== undefined,
    read: fromOpenApi,
  },
]

const modelOf = (source: SourceFile): Model => {
  const importer = IMPORTERS.find(({ recognises }) => recognises(source))
  if (importer === undefined) throw new UnreadableSourceError(explainUnsupported(source))
  if (source.environments.length > 0 && !importer.takesEnvironments)
    throw new UnreadableSourceError("--environment goes with a Postman collection or an HTTP file, and this is neither")
  const model = importer.read(source)
  if (!model.templates.some((template) => template.isRequest)) throw new UnreadableSourceError("it holds no requests")
  return model
}

/** Returns the result of a stage of the import, or the reason why the source cannot be imported. */
export const tryImportStage = <A>(stage: () => A): Either.Either<A, string> =>
  Either.try({
    try: stage,
    catch: (cause) => (cause instanceof RangeError ? "it is nested too deeply, or too large" : causeOf(cause)),
  })

export const importSource = (input: ImporterInput): Either.Either<Model, string> =>
  tryImportStage(() => modelOf(sourceFrom(input)))

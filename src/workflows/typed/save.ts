/** `--save`: writes a call that was made as a template, with assertions on its response. */

import { basename, dirname, relative, resolve } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { TypedRequest } from "../../core/call/typedRequest.js"
import { type Failure, type InternalError, usageError } from "../../core/diagnostics/errors.js"
import { decodeText } from "../../core/http/charset.js"
import { announcesMessages } from "../../core/http/messages.js"
import type { Exchange } from "../../core/http/response.js"
import { isJson, startsLikeJson } from "../../core/text/quoting.js"
import type { TemplateModel } from "../../importers/model.js"
import { writeTemplate } from "../../importers/writeTemplate.js"
import { Files } from "../../services/Files.js"
import type { NewFile, OutputFiles } from "../../services/OutputFiles.js"
import { findProject } from "../assemble/project.js"
import { bodyProblem, type CallRecipe, type HistoryEntry } from "../history/entry.js"
import { exchangeOf } from "../history/read.js"
import { writeFiles } from "../writeFiles.js"
import { type DefaultsServices, projectDefaults, type TypedCallDefaults } from "./project.js"
import { templateModelOf } from "./template.js"

/** An object with more members is a map, whose keys are data. */
const MAX_MEMBERS = 50

const typeOf = (value: unknown): string => {
  if (value === null) return "null"
  return Array.isArray(value) ? "array" : typeof value
}

const jsonPathOf = (key: string): string => (/^[a-z_]\w*$/i.test(key) ? `$.${key}` : `$[${JSON.stringify(key)}]`)

const typeAssertions = (exchange: Exchange): Array<string> => {
  if (exchange.status === 101 || announcesMessages(exchange)) return []
  const text = Either.match(exchange.content(), {
    onLeft: () => "",
    onRight: (bytes) => decodeText(exchange, bytes).text,
  })
  if (!startsLikeJson(text) || !isJson(text)) return []
  const document: object = JSON.parse(text)
  const members = Array.isArray(document) ? [] : Object.entries(document)
  if (members.length === 0 || members.length > MAX_MEMBERS) return [`json $ is ${typeOf(document)}`]
  return members.map(([key, value]) => `json ${jsonPathOf(key)} is ${typeOf(value)}`)
}

/** `[Body]` drops the line end after JSON, where it has no meaning. */
const withTrimmedJson = (typed: TypedRequest): TypedRequest => {
  const { body } = typed
  if (body?.kind !== "json") return typed
  const text = body.text.map((part, at) =>
    typeof part === "string" && at === body.text.length - 1 ? part.trimEnd() : part,
  )
  return { ...typed, body: { ...body, text } }
}

const modelOf = ({ templates, vars, typed }: CallRecipe, project: TypedCallDefaults | undefined): TemplateModel => ({
  ...(typed && templateModelOf(withTrimmedJson(typed), project)),
  path: [],
  includes: templates.map((path) => ({ path: [path] })),
  vars: typed?.target ? [] : Object.entries(vars).map(([name, value]) => ({ name, value: [value] })),
})

const NO_RECIPE = "a call with an edited template, or a recorded request of over 1 MB, cannot be saved"

/** Finds what would keep the template from being written, before anything is sent. */
export const checkSaving = (path: string, recipe: CallRecipe | undefined): Effect.Effect<void, InternalError, Files> =>
  Effect.gen(function* () {
    if (recipe === undefined) return yield* usageError(NO_RECIPE)
    if (!path.endsWith(".ain")) return yield* usageError("--save takes the name of a template, which ends in .ain")
    if (yield* (yield* Files).stat(path)) return yield* usageError(`${path} is there already, so nothing was done`)
    const needsHost = String(recipe.typed?.target?.[0]).startsWith("/")
    if (needsHost && (yield* findProject(path, {}))?.root !== (yield* findProject(".", {}, true))?.root)
      return yield* usageError(`${path} is outside this project, whose host the call needs`)
  })

/** Writes the template, and returns the variables that stand for the call's secrets and have no value yet. */
export const saveTemplate = (
  entry: HistoryEntry,
  path: string,
): Effect.Effect<Array<string>, Failure, DefaultsServices | OutputFiles> =>
  Effect.gen(function* () {
    const { recipe, profile } = entry
    if (recipe === undefined) return yield* usageError(NO_RECIPE)
    const exchange = yield* exchangeOf(entry)
    const project = yield* projectDefaults({ templates: [path], profile: profile ?? "" })
    const checks = [`status == ${exchange.status}`, ...(bodyProblem(entry) ? [] : typeAssertions(exchange))]
    const fromTemplate = (file: string): string => relative(dirname(resolve(path)), file)
    const bodyPath = path.replace(/\.ain$/, ".body")
    const bodies: Array<NewFile> = []
    const { text, losses } = writeTemplate(
      { ...modelOf(recipe, project), checks: checks.map((check) => ({ text: [check] })) },
      {
        storeBody: (content) => {
          bodies.push({ path: bodyPath, content })
          return basename(bodyPath)
        },
        pathFromTemplate: fromTemplate,
        pathTo: (file) => ("path" in file ? fromTemplate(file.path.join("")) : ""),
        literal: false,
      },
    )
    if (losses.length > 0) return yield* usageError(`a template cannot hold this call. ${losses[0]?.text}`)
    yield* writeFiles([{ path, content: text }, ...bodies])
    const names = new Set([...text.matchAll(/(?<!`)\$\{(\w+)/g)].map(([, name = ""]) => name))
    return [...names].filter((name) => project?.variables.get(name) === undefined)
  })

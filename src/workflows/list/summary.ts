/** Summarizes a call without running anything. Unlike `inspect`, it reads no contract, schema or upload. */

import { basename } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type ParsedTemplate, parseTemplate } from "../../core/call/template.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { splitUrl } from "../../core/http/url.js"
import { referenceSetBy } from "../../core/sections/host.js"
import type { Merged } from "../../core/sections/sections.js"
import { type Line, lineText } from "../../core/syntax/line.js"
import { hasUnknown } from "../../core/syntax/pieces.js"
import { isGenerator } from "../../core/values/generators.js"
import { shownText } from "../../core/values/mask.js"
import { isSecretName } from "../../core/values/secretName.js"
import type { Files } from "../../services/Files.js"
import { readReferencedTemplate, type TemplateReader } from "../assemble/caches.js"
import type { CallContext } from "../assemble/context.js"
import { mergeLeniently } from "../assemble/definitions.js"
import { resolveIncludes } from "../assemble/includes.js"
import { loginPath } from "../assemble/loginTemplate.js"
import { withSecretsOfOrigin } from "../assemble/rememberedSecrets.js"
import { readSource } from "../assemble/sources.js"
import { usedReferences } from "../explain.js"

export interface UsedVariable {
  readonly name: string
  /** The variable has no value, and this use of it has no default. */
  readonly isMissing: boolean
  readonly isSecret: boolean
}

export interface TemplateSummary {
  /** The templates give a path, a method or a body, beyond what the `Ainfile` gives every call. */
  readonly isCallable: boolean
  readonly method: string
  readonly path: string
  /** One entry for each use, including the uses in the login template. */
  readonly variables: ReadonlyArray<UsedVariable>
}

type SummaryEffect<A> = Effect.Effect<A, Failure, Files | TemplateReader>

interface MergedCall {
  readonly merged: Merged
  readonly variables: ReadonlyArray<UsedVariable>
}

/** The lines whose own name marks them as secret, as in `Password=${P}` and `Authorization: Bearer ${T}`. */
const secretLinesOf = ({ Auth = [], Headers = [] }: Merged): Array<Line> =>
  [...Auth.flatMap(({ lines }) => lines), ...Headers.map(({ line }) => line)].filter(
    (line) => hasUnknown(line.pieces) && isSecretName(lineText(line).replace(/\s*[=:].*/s, "")),
  )

/** What the templates of one folder share. Working it out again for each of them would take most of the time. */
export interface FolderContext {
  readonly context: CallContext
  /** The `Ainfile` and what it includes. */
  readonly base: ReadonlyArray<ParsedTemplate>
  /** The variables of each login template, by its path. */
  readonly logins: Map<string, TemplateSummary["variables"]>
}

const withIncludes = (
  named: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): SummaryEffect<ReadonlyArray<ParsedTemplate>> =>
  Effect.map(resolveIncludes(named, { ...context, lenient: true }), ({ value }) => value)

export const makeFolderContext = (context: CallContext): SummaryEffect<FolderContext> =>
  Effect.map(withIncludes([], context), (base) => ({ context, base, logins: new Map() }))

const mergeOrder = (
  named: ReadonlyArray<ParsedTemplate>,
  { context, base }: FolderContext,
): SummaryEffect<ReadonlyArray<ParsedTemplate>> => {
  const standsAlone = ({ includes, source }: ParsedTemplate): boolean =>
    includes.length === 0 && base.every((other) => basename(other.source.name) !== basename(source.name))
  return named.every(standsAlone) ? Effect.succeed([...base, ...named]) : withIncludes(named, context)
}

const mergeWithUses = (templates: ReadonlyArray<ParsedTemplate>, context: CallContext): MergedCall => {
  const { merged, variables } = mergeLeniently(templates, context.variables)
  const secretPieces = secretLinesOf(merged).flatMap(({ pieces }) => pieces)
  const used = usedReferences(templates, context.variables).flatMap(({ expression }) => {
    if (Either.isLeft(expression) || expression.right.name === "" || isGenerator(expression.right.name)) return []
    const { name, fallback, filters } = expression.right
    const variable = variables.get(name)
    const isInSecretLine = secretPieces.some(({ shownAs }) => shownAs === `\${${name}}`)
    return {
      name,
      isMissing: fallback === undefined && !variable?.value && !variable?.unknown,
      isSecret: isSecretName(name) || filters.includes("as-secret") || isInSecretLine,
    }
  })
  return { merged, variables: used }
}

const loginVariables = (
  { Auth: [auth] = [] }: Merged,
  folder: FolderContext,
): SummaryEffect<TemplateSummary["variables"]> => {
  if (auth?.templateLine === undefined) return Effect.succeed([])
  const path = loginPath(auth) ?? ""
  const known = folder.logins.get(path)
  if (known) return Effect.succeed(known)
  return readReferencedTemplate(path, auth.templateLine, folder.context.cwd).pipe(
    Effect.flatMap(({ value: login }) => mergeOrder(login ? [login] : [], folder)),
    Effect.map((templates) => mergeWithUses(templates, folder.context).variables),
    Effect.tap((variables) => void folder.logins.set(path, variables)),
  )
}

const bodyLinesOf = ({ Body = [], GraphQL = [], BodyFile = [], Form = [] }: Merged): Array<Line> => [
  ...Body.slice(0, 1),
  ...GraphQL.flatMap(({ lines }) => lines),
  ...BodyFile,
  ...Form.map(({ line }) => line),
]

const methodOf = (merged: Merged): string => {
  const [stated] = merged.Method ?? []
  if (stated) return hasUnknown(stated.line.pieces) ? "?" : stated.value
  return bodyLinesOf(merged).length > 0 ? "POST" : "GET"
}

/** The query and the credentials are left out, since they may hold a secret. */
const addressOf = (lines: ReadonlyArray<Line>): string =>
  lines
    .slice(Math.max(0, lines.findLastIndex(referenceSetBy)))
    .map((line) => shownText(referenceSetBy(line) ?? line.pieces))
    .join("")
    .replace(/\?.*/s, "")
    .replace(/^(\w+:\/\/)?[^/]*@/, "$1")

export const summarizeCall = (files: ReadonlyArray<string>, folder: FolderContext): SummaryEffect<TemplateSummary> =>
  Effect.gen(function* () {
    const { context, base } = folder
    const named: Array<ParsedTemplate> = []
    // The cache of templates is not used, since keeping thousands of them slows the garbage collector.
    for (const file of files) named.push(parseTemplate(yield* readSource(file, context.cwd)))
    const { rememberedSecrets } = context
    const ofOrigin = rememberedSecrets ? yield* withSecretsOfOrigin(named, context, rememberedSecrets) : context
    const templates = yield* mergeOrder(named, folder)
    const { merged, variables } = mergeWithUses(templates, ofOrigin)
    const own = templates.slice(base.length)
    const isOwn = (line: Line): boolean => own.some(({ source }) => source === line.source)
    const { Host = [], Method = [] } = merged
    return {
      isCallable: [...Host, ...Method.map(({ line }) => line), ...bodyLinesOf(merged)].some(isOwn),
      method: methodOf(merged),
      path: addressOf(Host.filter(isOwn)) || splitUrl(addressOf(Host)).path || "/",
      variables: [...variables, ...(yield* loginVariables(merged, folder))],
    }
  })

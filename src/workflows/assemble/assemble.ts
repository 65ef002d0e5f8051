/** From templates and variables to a `Request`. */
import * as Effect from "effect/Effect"
import {
  buildRequest,
  missingSections,
  NO_HOST,
  namedFiles,
  type Surroundings,
  startsWithPath,
} from "../../core/call/build.js"
import { prepare } from "../../core/call/prepare.js"
import { type Failure, Fatal, InternalError } from "../../core/diagnostics/errors.js"
import { type Findings, fatal, isFatal, warningAt } from "../../core/diagnostics/finding.js"
import type { Variables as VariableMap } from "../../core/expand/variables.js"
import type { BackendName, Request } from "../../core/http/request.js"
import type { Merged } from "../../core/sections/sections.js"
import type { Source } from "../../core/syntax/pieces.js"
import type { Editor } from "../../services/Editor.js"
import type { Executables } from "../../services/Executables.js"
import type { Files } from "../../services/Files.js"
import type { TempFiles } from "../../services/TempFiles.js"
import type { Variables } from "../../services/Variables.js"
import { jsonPaths } from "../send/send.js"
import { step } from "../trace.js"
import { runExecutables } from "./executables.js"
import { editSource, locateFiles, readTemplate, type Template } from "./sources.js"
import { environmentOf, gatherVariables, type VariablesInput } from "./variables.js"

/** What a call is made from. */
export interface AssembleInput extends VariablesInput {
  /** Later ones append to or overwrite earlier ones. */
  readonly templates: ReadonlyArray<Template>
  /** As `--backend`. */
  readonly backend?: BackendName | undefined
}

const random = (): string => crypto.randomUUID()

/** The steps after the sections are merged, which `ain check` shares. */
export const completeRequest = (
  merged: Merged,
  surroundings: Omit<Surroundings, "files" | "random">,
  findings: Findings,
): Effect.Effect<Request, never, Files> =>
  Effect.gen(function* () {
    if ([...(merged.Assert ?? []), ...(merged.Capture ?? [])].some(({ value }) => value.subject.kind === "json")) {
      const { checkPaths } = yield* jsonPaths
      checkPaths(merged, findings)
    }
    const files = merged.BodyFile || merged.Form ? yield* locateFiles(namedFiles(merged), findings) : new Map()
    return buildRequest(merged, { files, random, ...surroundings }, findings)
  })

/** Each step gathers all its fatals. If it has any, the next does not start. */
export const assembleSources = (
  sources: ReadonlyArray<Source>,
  variables: VariableMap,
  backend: BackendName | undefined,
  findings: Findings,
): Effect.Effect<Request, Fatal, Files | Executables> =>
  Effect.gen(function* () {
    const failed = (): boolean => findings.some(isFatal)
    const expand = Effect.suspend(() => {
      const prepared = prepare(sources, { variables }, findings)
      return prepared ? Effect.succeed(prepared) : new Fatal({ findings })
    })
    const { config, invocations, finish } = yield* step("expand", expand)

    const environment = environmentOf(variables)
    const { outputs, spentMs } =
      invocations.length === 0
        ? { outputs: new Map(), spentMs: 0 }
        : yield* runExecutables(invocations, environment.all(), config.timeoutMs, findings)
    if (failed()) return yield* new Fatal({ findings })

    const build = Effect.gen(function* () {
      const merged = finish(outputs)
      if (!failed()) findings.push(...missingSections(merged, backend))
      if (merged.Host?.[0] && startsWithPath(merged)) findings.push(warningAt(merged.Host[0].line, NO_HOST))
      const request = failed()
        ? undefined
        : yield* completeRequest(merged, { config, backend, spentMs, environment }, findings)
      return request && !failed() ? request : yield* new Fatal({ findings })
    })
    return yield* step("build", build)
  })

const withNotes = (failure: Failure, notes: ReadonlyArray<string>): Failure => {
  if (notes.length === 0) return failure
  return failure._tag === "Fatal"
    ? new Fatal({ findings: [...failure.findings, ...notes.map(fatal)] })
    : new InternalError({ reason: failure.reason, detail: [failure.detail, ...notes].join("\n") })
}

export const assemble = (
  input: AssembleInput,
): Effect.Effect<Request, Failure, Files | Variables | Executables | Editor | TempFiles> =>
  Effect.suspend(() => {
    const notes: Array<string> = []
    const work = Effect.gen(function* () {
      const findings: Findings = []
      const variables = yield* step("variables", gatherVariables(input, findings))
      const sources = yield* step("read", Effect.forEach(input.templates, readTemplate))
      for (const [index, source] of sources.entries()) {
        const template = input.templates[index]
        if (typeof template !== "object" || !template.edit) continue
        sources[index] = yield* step("edit", editSource(source, environmentOf(variables).all(), notes))
      }
      return yield* assembleSources(sources, variables, input.backend, findings)
    })
    const noted = Effect.mapError(Effect.scoped(work), (failure) => withNotes(failure, notes))
    return step("assemble", noted, { templates: input.templates.length })
  })

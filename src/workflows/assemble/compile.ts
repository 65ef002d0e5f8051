/** The compile stage: resolves the project and the includes, and does all the work that does not depend on a value. */

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { LoadedChecks } from "../../core/call/build.js"
import { fixedContent } from "../../core/call/content.js"
import type { CallPlan } from "../../core/call/plan.js"
import { compilePlan } from "../../core/call/plan.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import { after, clean } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { hasFatal } from "../../core/diagnostics/finding.js"
import type { RequestContent } from "../../core/http/request.js"
import { sectionOf } from "../../core/sections/sections.js"
import type { VariableMap } from "../../core/values/scope.js"
import type { VariableReads } from "../../core/values/variableReads.js"
import { readsAreUnchanged, trackReads } from "../../core/values/variableReads.js"
import type { Files } from "../../services/Files.js"
import type { Toolbox } from "../../services/Toolbox.js"
import { type Contracts, makeContracts } from "../contract/contracts.js"
import type { LoadedScripts } from "../scripts/load.js"
import { makeFileCaches, type TemplateReader } from "./caches.js"
import { loadChecks } from "./checks.js"
import type { CallContext } from "./context.js"
import { resolveIncludes } from "./includes.js"
import { findLoginTemplate } from "./loginTemplate.js"

/** A plan, with the files and libraries that every call of it needs. */
export interface CompiledCall {
  readonly plan: CallPlan
  /** Present if no value can change the checks. */
  readonly checks?: Checked<LoadedChecks> | undefined
  /** Present if no value can change any part of the request but its URL, and no script can. */
  readonly content?: RequestContent | undefined
  /** Present if the plan logs in by a template, and no value can change which one. */
  readonly loginTemplate?: Checked<ParsedTemplate | undefined> | undefined
  /** Present if the call has a script to run. */
  readonly scripts?: LoadedScripts | undefined
}

interface CacheEntry {
  readonly templates: ReadonlyArray<ParsedTemplate>
  /** The variables that chose an included file. */
  readonly reads: VariableReads
  readonly compiled: Checked<CompiledCall>
}

export class PlanCache extends Context.Tag("ain-effect/workflows/PlanCache")<PlanCache, Map<string, CacheEntry>>() {}

export type RunCaches = TemplateReader | Contracts | PlanCache

export const makeRunCaches = (cwd: string | undefined, contracts = makeContracts(cwd)): Context.Context<RunCaches> =>
  Context.add(makeFileCaches(cwd, contracts), PlanCache, new Map())

/** Each step that has checks of its own has a plan of its own, and a long flow must not keep them all. */
const MAX_CACHED_PLANS = 500

const scriptsOf = (
  plan: CallPlan,
  named: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): Effect.Effect<Checked<LoadedScripts | undefined>, never, Files> =>
  plan.templates.some(({ lines }) => lines.some(({ bracket }) => bracket?.section === "Scripts"))
    ? Effect.flatMap(
        Effect.promise(() => import("../scripts/load.js")),
        ({ loadScripts }) => loadScripts(plan, named, context),
      )
    : Effect.succeed(clean(undefined))

const compileUncached = (
  named: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): Effect.Effect<Checked<CompiledCall>, Failure, Files | Toolbox | RunCaches> =>
  Effect.gen(function* () {
    const included = yield* resolveIncludes(named, context)
    const templates = included.value
    const plan = compilePlan(templates)
    const { value: scripts, findings } = after(included.findings, yield* scriptsOf(plan, named, context))
    if (plan.layout === undefined || hasFatal(findings)) return { value: { plan, scripts }, findings }
    const { merged, config, openSections } = plan.layout
    const hasFixedChecks = ![...openSections.keys()].some((name) => sectionOf(name).holdsChecks)
    const checks = hasFixedChecks ? yield* loadChecks(merged, config, context) : undefined
    const [auth] = context.isLogin ? [] : (merged.Auth ?? [])
    const loginTemplate = auth?.templateLine && (yield* findLoginTemplate(auth, templates, context.cwd))
    const content = scripts ? undefined : fixedContent(plan, context)
    return { value: { plan, checks, content, loginTemplate, scripts }, findings }
  })

const cacheKey = (templates: ReadonlyArray<ParsedTemplate>, { project, isLogin, backend }: CallContext): string => {
  let key = `${project?.root} ${isLogin} ${backend}`
  // The line number distinguishes the checks of a flow's steps, which are templates with the flow's own name.
  for (const { source, lines } of templates) key += `\0${source.name}:${lines[0]?.number}`
  return key
}

const isValidFor = (entry: CacheEntry, templates: ReadonlyArray<ParsedTemplate>, variables: VariableMap): boolean =>
  entry.templates.every((template, index) => template === templates[index]) && readsAreUnchanged(variables, entry.reads)

export const compile = (
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): Effect.Effect<Checked<CompiledCall>, Failure, Files | Toolbox | RunCaches> =>
  Effect.flatMap(PlanCache, (cache) => {
    const key = cacheKey(templates, context)
    const entry = cache.get(key)
    if (entry && isValidFor(entry, templates, context.variables)) return Effect.succeed(entry.compiled)
    const { variables, reads } = trackReads(context.variables)
    return Effect.tap(compileUncached(templates, { ...context, variables }), (compiled) => {
      const { checks, loginTemplate } = compiled.value
      // A later step may find a file that is missing now.
      if ([compiled, checks, loginTemplate].some((result) => result && hasFatal(result.findings))) return
      if (cache.size >= MAX_CACHED_PLANS) cache.clear()
      cache.set(key, { templates, reads, compiled })
    })
  })

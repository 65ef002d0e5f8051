/** The bind stage: puts a call's values into its plan. Each step gathers all its fatals, and a fatal stops the next step. */

import * as Effect from "effect/Effect"
import type { LoadedChecks } from "../../core/call/build.js"
import { buildCall, missingSections, namedFiles } from "../../core/call/build.js"
import type { Call } from "../../core/call/call.js"
import type { BoundSections } from "../../core/call/expansion.js"
import { expandTemplates, mergeExpansion } from "../../core/call/expansion.js"
import type { CallPlan } from "../../core/call/plan.js"
import { bindPlan } from "../../core/call/plan.js"
import type { ScriptsResult } from "../../core/call/scripts.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import { after, clean } from "../../core/diagnostics/checked.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import { hasFatal, warning, warningAt } from "../../core/diagnostics/finding.js"
import { invocationsOf } from "../../core/expand/executables.js"
import type { FilePart } from "../../core/http/request.js"
import { NO_HOST, referenceSetBy, startsWithPath } from "../../core/sections/host.js"
import type { Line } from "../../core/syntax/line.js"
import type { Executables } from "../../services/Executables.js"
import { flatMapEager } from "../../services/eager.js"
import type { Files } from "../../services/Files.js"
import type { Toolbox } from "../../services/Toolbox.js"
import type { Contracts } from "../contract/contracts.js"
import { traced } from "../trace.js"
import { loadChecks } from "./checks.js"
import type { CompiledCall, RunCaches } from "./compile.js"
import type { CallContext } from "./context.js"
import { workingDirectory } from "./context.js"
import { withDefinitions } from "./definitions.js"
import { runExecutables } from "./executables.js"
import { environmentOf } from "./programEnvironment.js"
import { locateFiles } from "./sources.js"

/** The result has a call unless it has a fatal. */
export interface BindResult extends Checked<Call | undefined> {
  /** The secrets that went into the templates. They are needed to mask the findings too. */
  readonly secrets: ReadonlyArray<string>
  /** Every template that was merged. */
  readonly templates: ReadonlyArray<ParsedTemplate>
  /** Absent if binding stopped before the sections were merged. */
  readonly sections?: BoundSections
  /** The result of the `before` scripts, if the call has scripts. */
  readonly scripts?: ScriptsResult
}

export type BindServices = Files | Executables | Toolbox | RunCaches

/** The general path: expands every line anew, runs the executables, and only then finds the sections. */
const expandAndRun = (
  { templates }: CallPlan,
  context: CallContext,
): Effect.Effect<Checked<BoundSections>, never, Executables> =>
  Effect.gen(function* () {
    const expanded = yield* traced(
      "expand",
      Effect.sync(() => expandTemplates(templates, context)),
    )
    const { executables, config } = expanded.value
    const results =
      executables.size === 0 || hasFatal(expanded.findings)
        ? clean({ outputs: new Map(), spentMs: context.spentMs ?? 0 })
        : yield* runExecutables(
            invocationsOf(executables),
            { ...context, cwd: workingDirectory(context) },
            config.timeoutMs,
          )
    const { outputs, spentMs } = results.value
    const { findings } = after(expanded.findings, results)
    const { value: sections, findings: later } = mergeExpansion(expanded.value, outputs)
    return { value: { ...sections, spentMs }, findings: hasFatal(findings) ? findings : [...findings, ...later] }
  })

const NOWHERE_TO_REMEMBER = warning("Remember=true does nothing outside a project. Run ain init to start one")

/** Adds the faults that show only once all of a call's templates are merged. */
const withWholeCallFindings = (
  { value: { merged, config }, findings }: Checked<BoundSections>,
  context: CallContext,
): Findings => {
  if (hasFatal(findings)) return findings
  const first = merged.Host?.[0]
  return [
    ...(config.remembers && context.project === undefined ? [NOWHERE_TO_REMEMBER] : []),
    ...findings,
    ...missingSections(merged, context.backend),
    ...(first && startsWithPath(merged.Host) ? [warningAt(first, NO_HOST)] : []),
  ]
}

/** The parts that were compiled ahead. They hold only for the sections that `bindPlan` gave. */
type CompiledParts = Pick<CompiledCall, "checks" | "content">

/**
 * Builds a call from merged sections, even incomplete ones. Every finding so far becomes one of the call's warnings.
 */
export const toCall = (
  { value: sections, findings }: Checked<BoundSections>,
  context: CallContext,
  { checks: loadedChecks, content }: CompiledParts = {},
): Effect.Effect<Call, never, Files | Toolbox | Contracts> => {
  const build = (checks: Checked<LoadedChecks>, files: Checked<ReadonlyMap<Line, FilePart>>): Call => {
    const { backend, cwd, stateKey, rememberedCookies, isLogin, spentMs } = context
    return buildCall(sections, {
      findings: findings.concat(checks.findings, files.findings),
      checks: checks.value,
      content,
      files: files.value,
      environment: environmentOf(context.variables),
      spentMs: sections.spentMs ?? spentMs ?? 0,
      defaultTimeoutMs: context.defaultTimeoutMs,
      random: () => crypto.randomUUID(),
      backend,
      cwd,
      stateKey,
      rememberedCookies,
      isLogin,
    })
  }
  const uploads = namedFiles(sections.merged)
  if (loadedChecks && uploads.length === 0) return Effect.sync(() => build(loadedChecks, clean(new Map())))
  const checks = loadedChecks ? Effect.succeed(loadedChecks) : loadChecks(sections.merged, sections.config, context)
  return Effect.zipWith(checks, locateFiles(uploads, context.cwd), build)
}

const finish = (
  bound: Checked<BoundSections>,
  { templates }: CallPlan,
  context: CallContext,
  compiled: CompiledParts = {},
): Effect.Effect<BindResult, never, BindServices> => {
  const { merged, secrets } = bound.value
  const findings = withWholeCallFindings(bound, context)
  if (hasFatal(findings)) return Effect.succeed({ value: undefined, findings, secrets, templates })
  const build = (sections: BoundSections, parts: CompiledParts): Effect.Effect<BindResult, never, BindServices> =>
    Effect.map(traced("build", toCall({ value: sections, findings }, context, parts)), (call) => ({
      value: hasFatal(call.warnings) ? undefined : call,
      findings: call.warnings,
      secrets: call.secrets?.() ?? [],
      templates,
      sections,
    }))
  if (!merged.Host?.some(referenceSetBy)) return build(bound.value, compiled)
  return Effect.flatMap(
    Effect.promise(() => import("../../core/call/replacedHost.js")),
    ({ applyHostReplacement }) =>
      build(
        { ...bound.value, merged: applyHostReplacement(merged, templates, context.backend) },
        { checks: compiled.checks },
      ),
  )
}

export const bind = (
  { value: compiled, findings: earlier }: Checked<CompiledCall>,
  baseContext: CallContext,
): Effect.Effect<BindResult, never, BindServices> => {
  const { plan } = compiled
  const failed = (findings: Findings): Effect.Effect<BindResult> =>
    Effect.succeed({ value: undefined, findings, secrets: [], templates: plan.templates })
  if (hasFatal(earlier)) return failed(earlier)
  const defined = flatMapEager(baseContext.generators.loadFor(plan.references), () =>
    withDefinitions(plan.templates, baseContext),
  )
  return flatMapEager(defined, (result) => {
    const { value: context, findings } = after(earlier, result)
    if (hasFatal(findings)) return failed(findings)
    const sections = bindPlan(plan, context)
    if (sections) return finish({ value: sections, findings }, plan, context, compiled)
    return Effect.flatMap(expandAndRun(plan, context), (expanded) => finish(after(findings, expanded), plan, context))
  })
}

/** Binds a call that has scripts: runs the `before` scripts, and then binds the templates with their changes. */

import { basename } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Exit from "effect/Exit"
import { type CallPlan, compilePlan } from "../../core/call/plan.js"
import { fatalsOf, logsOf, type ScriptsResult } from "../../core/call/scripts.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { type Findings, fatal, fatalAt, hasFatal, warning } from "../../core/diagnostics/finding.js"
import { nameIn } from "../../core/flow/arguments.js"
import { applyChanges, differs } from "../../core/scripts/changes.js"
import type { PostmanRequest } from "../../core/scripts/postman.js"
import { Scopes } from "../../core/scripts/scopes.js"
import { type RequestNaming, unboundRequest } from "../../core/scripts/unboundRequest.js"
import { valuesIn } from "../../core/sections/section.js"
import { namesIn } from "../../core/sections/vars.js"
import { masker, maskFinding } from "../../core/values/mask.js"
import { overlay, type Variable } from "../../core/values/scope.js"
import { Executables, FORBIDDEN } from "../../services/Executables.js"
import { beside } from "../../services/paths.js"
import { Sandbox } from "../../services/Sandbox.js"
import { type BindResult, type BindServices, bind } from "../assemble/bind.js"
import type { CompiledCall } from "../assemble/compile.js"
import type { CallContext } from "../assemble/context.js"
import { attachLogin } from "../assemble/login.js"
import { performWithScripts } from "./after.js"
import { evaluateDefinitions, withDependents } from "./definitions.js"
import { type HostServices, schemeProblem } from "./host.js"
import type { LoadedScripts } from "./load.js"
import { inputFor, runPhase, type ScriptRun, withChanges } from "./phase.js"
import type { ScriptedCall, ScriptSession } from "./session.js"

const startRun = (
  { templates, references }: CallPlan,
  loaded: LoadedScripts,
  session: ScriptSession,
  context: CallContext,
): Effect.Effect<ScriptRun, never, Sandbox> =>
  Effect.gen(function* () {
    session.sandbox.context ??= yield* yield* Sandbox
    session.scopes ??= new Scopes(session)
    const definitions = templates.flatMap((template) => template.definitions.value)
    const named = new Set([...namesIn(references), ...definitions.map(({ name }) => name)])
    for (const line of valuesIn(loaded.merged.Scripts)) {
      if (line.kind !== "variable") continue
      named.add(line.name)
      if (line.scriptName !== line.name) session.scopes.rename(line.name, line.scriptName)
    }
    const { stepName, variables } = context
    const file = (loaded.merged.Host?.at(-1) ?? templates.at(-1))?.source.name ?? ""
    const name = stepName ? nameIn(stepName, variables) : basename(file, ".ain")
    return {
      loaded,
      templates,
      definitions,
      session,
      sandbox: session.sandbox.context,
      scopes: session.scopes,
      info: { name, iteration: session.row?.index ?? 0, iterationCount: session.row?.count ?? 1 },
      isVisible: (key, { origin }) => (origin !== "the environment" && origin !== "ain") || named.has(key),
      changed: new Set(),
    }
  })

const DYNAMIC = /\{\{\$\w+\}\}/g

const UNUSED_HOST = { log: () => {}, send: () => Effect.fail(""), useCookies: () => Effect.fail("") }

/** The sandbox knows Postman's generated values, such as `{{$guid}}`. Those in the template's own text stay as they are. */
const withDynamicValues = (
  run: ScriptRun,
  original: PostmanRequest,
  request: PostmanRequest,
): Effect.Effect<PostmanRequest> => {
  const [json, written] = [JSON.stringify(request), JSON.stringify(original)]
  const isAdded = (token: string): boolean => !written.includes(token)
  const tokens = json.match(DYNAMIC)?.filter(isAdded) ?? []
  if (tokens.length === 0) return Effect.succeed(request)
  const code = `pm.variables.set("values", ${JSON.stringify(tokens)}.map((token) => pm.variables.replaceIn(token)))`
  return Effect.map(run.sandbox.run(inputFor(run, "before", code, {}), UNUSED_HOST), ({ changes }) => {
    const values = [changes?.mutations._variables[0]?.[1]].flat()
    const next = (token: string): string => JSON.stringify(String(values.shift() ?? token)).slice(1, -1)
    return JSON.parse(json.replace(DYNAMIC, (token) => (isAdded(token) ? next(token) : token)))
  })
}

const unbound = ({ templates }: CallPlan, findings: Findings): BindResult => ({
  value: undefined,
  findings,
  secrets: [],
  templates,
})

const namingOf = ({ scopes }: ScriptRun): RequestNaming => ({
  scriptName: scopes.scriptName,
  pathOf: (line, path) => beside(line.source.name, path),
})

const bindChanged = (
  { value: compiled, findings }: Checked<CompiledCall>,
  run: ScriptRun,
  context: CallContext,
  original: PostmanRequest,
  changed: PostmanRequest,
): Effect.Effect<BindResult, Failure, BindServices> =>
  Effect.gen(function* () {
    if (!differs(changed, original)) return yield* bind({ value: compiled, findings }, context)
    const { templates, definitions, loaded, scopes, isVisible } = run
    const visibleName = (scriptName: string): string | undefined => {
      const name = scopes.ainName(scriptName)
      const variable = context.variables.get(name)
      const isReadable = variable ? isVisible(name, variable) : definitions.some((defined) => defined.name === name)
      return isReadable ? name : undefined
    }
    const request = yield* withDynamicValues(run, original, changed)
    const result = applyChanges(
      { templates, merged: loaded.merged, original, naming: namingOf(run), visibleName },
      request,
    )
    if (Either.isLeft(result)) return unbound(compiled.plan, [...findings, fatal(result.left)])
    const value = { ...compiled, plan: compilePlan(result.right.templates) }
    const bound = yield* bind(
      { value, findings },
      { ...context, variables: overlay(context.variables, result.right.literals) },
    )
    const problem = bound.value && request.url !== original.url ? schemeProblem(bound.value) : undefined
    return problem ? unbound(compiled.plan, [...findings, fatal(problem)]) : bound
  })

/** A generator or an executable in `[Vars]` must give the templates what it gave the scripts, unless its input changed. */
const reusableDefinitions = (
  run: ScriptRun,
  defined: ReadonlyMap<string, Variable>,
  isMentioned: (name: string) => boolean,
): Map<string, Variable> => {
  const stale = withDependents(run.definitions, run.changed)
  return new Map(
    [...defined].filter(([name, { isGenerated }]) => !stale.has(name) && (isGenerated || isMentioned(name))),
  )
}

/** A call by hand that stops here has no `--verbose` output, so its findings hold what the scripts printed. */
const findingsWithLogs = (before: ScriptsResult, findings: Findings): Findings => {
  const logs = logsOf(before).map((line) => warning(`A script printed: ${line}`))
  const skipped = before.isSkipped ? [fatal("A script skipped the request, so nothing was sent")] : []
  return [...logs, ...findings, ...skipped].map((finding) => maskFinding(finding, masker(before.secrets)))
}

const runAndBind = (
  compiled: Checked<CompiledCall>,
  run: ScriptRun,
  given: CallContext,
): Effect.Effect<BindResult, Failure, HostServices> =>
  Effect.gen(function* () {
    const { plan } = compiled.value
    const { loaded, scopes } = run
    const isByHand = given.scripts === undefined
    const original = unboundRequest(loaded, namingOf(run))
    // `replaceIn` can read each variable of the request without naming it.
    const readable = loaded.scripts.map(
      ({ code }) => code + (code.includes("replaceIn") ? JSON.stringify(original) : ""),
    )
    const isMentioned = (name: string): boolean => readable.some((text) => text.includes(scopes.scriptName(name)))
    yield* given.generators.loadFor(plan.references)
    const defined = yield* evaluateDefinitions(run.definitions, given, isMentioned, loaded.config.timeoutMs)
    if (hasFatal(defined.findings)) return unbound(plan, [...compiled.findings, ...defined.findings])

    const withDefined = { ...given, variables: overlay(given.variables, defined.value) }
    const before = yield* runPhase(run, "before", withDefined, { request: original })
    const variables = withChanges(overlay(given.variables, reusableDefinitions(run, defined.value, isMentioned)), run)
    const context = { ...given, variables }
    const failures = fatalsOf(before)
    // A flow sends the request of a script that failed, as newman does, since later steps may need its response.
    const isStopped = before.isSkipped || (isByHand && failures.length > 0)
    const bound = isStopped
      ? unbound(plan, compiled.findings)
      : yield* attachLogin(
          yield* bindChanged(compiled, run, context, original, before.request),
          compiled.value,
          context,
        )
    const secrets = [...bound.secrets, ...before.secrets]
    const findings = [...failures, ...bound.findings]
    if (bound.value === undefined)
      return { ...bound, findings: isByHand ? findingsWithLogs(before, findings) : findings, secrets, scripts: before }
    bound.value.keepSecrets?.(before.secrets)
    const services = yield* Effect.context<BindServices>()
    const perform = performWithScripts({ run, context, before, services })
    const call: ScriptedCall = { ...bound.value, scripts: () => ({ cookies: run.session.cookies, perform }) }
    return { ...bound, value: call, secrets, scripts: before }
  })

export const bindWithScripts = (
  compiled: Checked<CompiledCall>,
  loaded: LoadedScripts,
  given: CallContext,
): Effect.Effect<BindResult, Failure, HostServices | Sandbox> =>
  Effect.gen(function* () {
    const { plan } = compiled.value
    if (hasFatal(compiled.findings)) return unbound(plan, compiled.findings)
    if ((yield* Executables) === FORBIDDEN) {
      const refusals = loaded.scripts.map(({ line }) => fatalAt(line, "Scripts are forbidden here"))
      return unbound(plan, refusals)
    }
    if (given.scripts) return yield* runAndBind(compiled, yield* startRun(plan, loaded, given.scripts, given), given)

    const session: ScriptSession = {
      own: new Map(),
      cells: new Map(),
      inherited: given.variables,
      sandbox: {},
      cookies: {},
    }
    const context = { ...given, variables: overlay(given.variables, session.own) }
    const run = yield* startRun(plan, loaded, session, context)
    // The sandbox stays open only if an `after` script will need it.
    const hasAfter = loaded.scripts.some(({ phase }) => phase === "after")
    return yield* Effect.onExit(runAndBind(compiled, run, context), (exit) =>
      hasAfter && Exit.isSuccess(exit) && exit.value.value ? Effect.void : run.sandbox.close,
    )
  })

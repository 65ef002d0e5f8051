/** Finds the faults of one template or flow, with the core of a real call. */

import { basename } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { ParsedTemplate } from "../core/call/template.js"
import type { DriftInput } from "../core/contract/drift.js"
import { after, type Checked, collect, findingsOf } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import { type Finding, type Findings, hasFatal, raiseForTests } from "../core/diagnostics/finding.js"
import type { Place } from "../core/diagnostics/source.js"
import { loopVariables } from "../core/flow/controls.js"
import type { Action, ParsedFlow } from "../core/flow/parse.js"
import { assignedBy, expandStep, type FlowStep } from "../core/flow/step.js"
import { checkWholeRequest, mayInclude } from "../core/lint/wholeRequest.js"
import { valuesIn } from "../core/sections/section.js"
import { isFlowFile } from "../core/syntax/fileKinds.js"
import type { VariableReference } from "../core/syntax/tokens.js"
import type { WrittenLine } from "../core/syntax/written.js"
import { referencesIn } from "../core/syntax/written.js"
import { overlay, type Variable } from "../core/values/scope.js"
import type { Files } from "../services/Files.js"
import { beside } from "../services/paths.js"
import { readCachedTemplate, readReferencedTemplate, type TemplateReader } from "./assemble/caches.js"
import type { CallContext } from "./assemble/context.js"
import type { InspectServices } from "./assemble/inspect.js"
import { type Inspection, inspect } from "./assemble/inspect.js"
import type { LoginInspector } from "./assemble/loginInspector.js"
import { includesLoginTemplate, loginPath } from "./assemble/loginTemplate.js"
import { AINFILE } from "./assemble/project.js"
import { orFindings } from "./assemble/sources.js"
import { Contracts } from "./contract/contracts.js"
import { checkControls } from "./flow/conditions.js"
import { planFlow } from "./flow/plan.js"
import { readFlow } from "./flow/read.js"

/** Gives the names of the variables that the action sets. */
export type ActionCheck = (
  action: Action,
  context: CheckContext,
) => Effect.Effect<Checked<Array<string>>, Failure, InspectServices>

export interface CheckContext extends CallContext {
  readonly inspectLogin: LoginInspector
  /** A caller that caches the results gives this in place of `checkAction`. */
  readonly checkAction?: ActionCheck
}

/** Inspects the templates of a call, and its login template. */
const checkTemplates = (
  templates: ReadonlyArray<ParsedTemplate>,
  context: CheckContext,
): Effect.Effect<Checked<Inspection>, Failure, InspectServices> =>
  Effect.gen(function* () {
    const inspected = yield* inspect(templates, context)
    const [auth] = inspected.value.merged.Auth ?? []
    const login =
      auth?.templateLine && (yield* readReferencedTemplate(loginPath(auth) ?? "", auth.templateLine, context.cwd))
    const own = login?.value && (yield* context.inspectLogin(login.value, context))
    return after([...(login?.findings ?? []), ...(own ?? [])], inspected)
  })

const hasNoDefault = ({ expression }: VariableReference): boolean =>
  Either.isLeft(expression) || expression.right.fallback === undefined

/** Whether a value that cannot be known may bring whole sections into the templates. */
const mayGainSections = (templates: ReadonlyArray<ParsedTemplate>): boolean =>
  templates.some(
    ({ source, includes }) => mayInclude(source) || includes.some((one) => referencesIn(one).some(hasNoDefault)),
  )

const checkDrift = (
  { value: { merged, config, call }, findings }: Checked<Inspection>,
  where: Pick<DriftInput, "place" | "isWhole">,
): Effect.Effect<Findings, never, InspectServices> =>
  Effect.gen(function* () {
    const loaded =
      config.contract?.path && !hasFatal(findings) ? (yield* (yield* Contracts).get(config.contract)).value : undefined
    if (loaded === undefined) return []
    const { findDrift } = yield* Effect.promise(() => import("../core/contract/drift.js"))
    return findDrift(loaded.contract, { ...where, merged, request: call, queryDelimiter: config.queryDelimiter ?? "&" })
  })

/** A template is compared with the contract only if it gives a path or a method, and is not the login template. */
const checkTemplateFile = (
  template: ParsedTemplate,
  context: CheckContext,
): Effect.Effect<Findings, Failure, InspectServices> =>
  Effect.gen(function* () {
    const inspected = yield* checkTemplates([template], context)
    const { merged, templates } = inspected.value
    const { Host = [], Method = [], Auth: [auth] = [] } = merged
    const { name } = template.source
    const place = [...Host, ...Method.map(({ line }) => line)].findLast(({ source }) => source.name === name)
    const isLogin = includesLoginTemplate([template], auth, context.cwd)
    // The `Ainfile` and what it includes are the start of every call.
    const own = templates.slice(templates.findIndex(({ source }) => basename(source.name) === AINFILE) + 1)
    const hasPath = Host.some(({ source }) => own.some((one) => one.source.name === source.name))
    if (place === undefined || isLogin || !hasPath || mayGainSections(templates)) return inspected.findings
    return [...inspected.findings, ...(yield* checkDrift(inspected, { place, isWhole: false }))]
  })

/** Reads the step's templates whose names are known. */
export const templatesOfStep = (
  step: FlowStep,
  line: Place,
  context: CallContext,
): Effect.Effect<Checked<Array<ParsedTemplate>>, never, Files | TemplateReader> => {
  const names = step.templates.filter((name) => name !== undefined)
  return Effect.map(
    Effect.forEach(names, (name) => readReferencedTemplate(beside(line.source.name, name), line, context.cwd)),
    collect,
  )
}

export const checkAction: ActionCheck = (action, context) =>
  Effect.gen(function* () {
    const { line } = action
    yield* context.generators.loadFor(referencesIn(line))
    const { value: expanded, findings } = expandStep(action, { ...context, lenient: true })
    if (expanded === undefined) return { value: [], findings }
    const { step } = expanded
    if (action.kind === "set") return { value: assignedBy(step, new Map()).map(([name]) => name), findings }
    const templates = yield* templatesOfStep(step, line, context)
    const inspected = yield* checkTemplates([...templates.value, ...action.checks], {
      ...context,
      variables: overlay(context.variables, step.vars),
    })
    const { merged, templates: all } = inspected.value
    const isOpen = mayGainSections(all.filter((template) => !action.checks.includes(template)))
    const isAllRead = templates.value.length === step.templates.length
    const whole = isAllRead ? checkWholeRequest(merged, context.backend, isOpen, line) : []
    const isFullyKnown = isAllRead && !isOpen && whole.length === 0
    const drift = isFullyKnown ? yield* checkDrift(inspected, { place: line, isWhole: true }) : []
    return {
      value: valuesIn(merged.Capture).map(({ name }) => name),
      findings: [...findings, ...templates.findings, ...inspected.findings, ...whole, ...drift],
    }
  })

const checkFlow = (
  parsed: Checked<ParsedFlow>,
  context: CheckContext,
): Effect.Effect<Findings, Failure, InspectServices> =>
  Effect.gen(function* () {
    const { value: plan, findings } = yield* planFlow(parsed, { ...context, lenient: true })
    const own = new Map<string, Variable>()
    const allow = (names: ReadonlyArray<string>): void => {
      for (const name of names) own.set(name, { value: "", unknown: true })
    }
    allow(plan.table?.columns.filter((name) => name !== "") ?? [])
    const variables = overlay(context.variables, own)
    const inFlow = { ...context, variables }
    const checkOne = context.checkAction ?? checkAction
    // A flow that is used many times brings the same lines each time.
    const distinctActions = new Map(plan.actions.map((action) => [action.line, action])).values()
    const actions = yield* Effect.forEach(distinctActions, (action) => {
      allow(loopVariables(action.controls))
      return Effect.tap(checkOne(action, inFlow), ({ value }) => allow(value))
    })
    // A condition may read its own step's captures, so the controls come last.
    const checkedLines = new Set<WrittenLine>()
    const inControls = yield* Effect.forEach(
      plan.actions.flatMap(({ controls }) => controls ?? []),
      (controls) => checkControls(controls, { ...inFlow, lenient: true }, checkedLines),
    )
    return [...findings, ...findingsOf(actions), ...inControls.flat()]
  })

export const checkFile = (file: string, context: CheckContext): Effect.Effect<Findings, Failure, InspectServices> =>
  Effect.gen(function* () {
    const unreadable = (message: string): Finding => ({ severity: "fatal", file, message })
    if (isFlowFile(file)) {
      const { value, findings } = yield* orFindings(readFlow(file, context.cwd), unreadable)
      return value ? yield* checkFlow(value, context) : findings
    }
    const { value, findings } = yield* orFindings(readCachedTemplate(file), unreadable)
    return value ? yield* checkTemplateFile(value, context) : findings
  }).pipe(Effect.map(raiseForTests))

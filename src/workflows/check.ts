/** Finds faults in templates and flows with the core of a real call. It runs nothing and sends nothing. */

import { basename } from "node:path"
import * as Effect from "effect/Effect"
import type { ParsedTemplate } from "../core/call/template.js"
import type { Drifting } from "../core/contract/drift.js"
import { after, type Checked, collect, findingsOf } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import { distinct, type Finding, type Findings, hasFatal } from "../core/diagnostics/finding.js"
import type { Place } from "../core/diagnostics/source.js"
import type { Action, Outline } from "../core/flow/outline.js"
import { expandStep, type Step } from "../core/flow/step.js"
import type { BackendName } from "../core/http/request.js"
import { checkWholeRequest, mayInclude } from "../core/lint/wholeRequest.js"
import { valuesIn } from "../core/sections/section.js"
import { referencesIn } from "../core/syntax/written.js"
import { masker } from "../core/values/mask.js"
import { overlay, type Variable } from "../core/values/scope.js"
import { isDistinctive, secretValues } from "../core/values/secrets.js"
import type { Files } from "../services/Files.js"
import { beside } from "../services/paths.js"
import type { Store } from "../services/Store.js"
import type { Toolbox } from "../services/Toolbox.js"
import type { Variables } from "../services/Variables.js"
import { holdsLogin, loginPath } from "./assemble/call.js"
import { makeGenerating } from "./assemble/chance.js"
import { type Inspected, inspect } from "./assemble/inspect.js"
import { type LoginInspector, makeLoginInspector } from "./assemble/logins.js"
import { AINFILE } from "./assemble/project.js"
import type { Setting } from "./assemble/setting.js"
import { makeTemplateReader, orFindings, readNamed } from "./assemble/sources.js"
import { type Gathering, makeGatherer, type VariablesInput } from "./assemble/variables.js"
import { makeContracts } from "./contract/contracts.js"
import { findFiles, type PathsInput } from "./findFiles.js"
import { planFlow, readOutline } from "./flow/plan.js"
import { traced } from "./trace.js"

/** What to check: templates, flows, and folders to search for `*.ain` and `*.flow`. */
export interface CheckInput extends VariablesInput, PathsInput {
  /** As `--backend`. */
  readonly backend?: BackendName | undefined
}

/** What a check found. */
export interface CheckReport {
  readonly files: ReadonlyArray<string>
  readonly findings: ReadonlyArray<Finding>
}

type Needs = Files | Toolbox

export interface CheckSetting extends Setting {
  readonly inspectLogin: LoginInspector
}

/** With the template that they log in by. */
const checkTemplates = (
  templates: ReadonlyArray<ParsedTemplate>,
  setting: CheckSetting,
): Effect.Effect<Checked<Inspected>, Failure, Needs> =>
  Effect.gen(function* () {
    const inspected = yield* inspect(templates, setting)
    const [auth] = inspected.value.merged.Auth ?? []
    const login = auth?.templateLine && (yield* readNamed(loginPath(auth) ?? "", auth.templateLine, setting))
    const own = login?.value && (yield* setting.inspectLogin(login.value, setting))
    return after([...(login?.findings ?? []), ...(own ?? [])], inspected)
  })

/** A value that cannot be known may bring them whole sections. */
const mayGrow = (templates: ReadonlyArray<ParsedTemplate>): boolean =>
  templates.some(({ source, includes }) => mayInclude(source) || includes.some((one) => referencesIn(one).length > 0))

const checkDrift = (
  { value: { merged, config, request }, findings }: Checked<Inspected>,
  where: Pick<Drifting, "place" | "isWhole">,
  { contracts }: Setting,
): Effect.Effect<Findings, never, Needs> =>
  Effect.gen(function* () {
    const loaded =
      config.contract?.path && !hasFatal(findings) ? (yield* contracts.get(config.contract)).value : undefined
    if (loaded === undefined) return []
    const { driftFrom } = yield* Effect.promise(() => import("../core/contract/drift.js"))
    return driftFrom(loaded.contract, { ...where, merged, request, queryDelimiter: config.queryDelimiter ?? "&" })
  })

/** Only a template that gives a path or a method is taken for a call. One that logs in is no part of what is tested. */
const checkAlone = (template: ParsedTemplate, checking: CheckSetting): Effect.Effect<Findings, Failure, Needs> =>
  Effect.gen(function* () {
    const inspected = yield* checkTemplates([template], checking)
    const { merged, templates } = inspected.value
    const { Host = [], Method = [], Auth: [auth] = [] } = merged
    const { name } = template.source
    const place = [...Host, ...Method.map(({ line }) => line)].findLast(({ source }) => source.name === name)
    const isLogin = holdsLogin([template], auth, checking.cwd)
    const hasPath = basename(name) !== AINFILE && Host.some(({ source }) => basename(source.name) !== AINFILE)
    if (place === undefined || isLogin || !hasPath || mayGrow(templates)) return inspected.findings
    return [...inspected.findings, ...(yield* checkDrift(inspected, { place, isWhole: false }, checking))]
  })

/** Those whose names are known. */
export const templatesOfStep = (
  step: Step,
  line: Place,
  setting: Setting,
): Effect.Effect<Checked<Array<ParsedTemplate>>, never, Files> => {
  const names = step.templates.filter((name) => name !== undefined)
  return Effect.map(
    Effect.forEach(names, (name) => readNamed(beside(line.source.name, name), line, setting)),
    collect,
  )
}

/** Gives the names of the variables that it sets. */
const checkAction = (action: Action, checking: CheckSetting): Effect.Effect<Checked<Array<string>>, Failure, Needs> =>
  Effect.gen(function* () {
    const { line } = action
    yield* checking.chance.prepareFor(referencesIn(line))
    const { value: expanded, findings } = expandStep(action, { ...checking, lenient: true })
    if (expanded === undefined) return { value: [], findings }
    const { step } = expanded
    if (action.kind === "set") return { value: [...step.vars.keys()], findings }
    const templates = yield* templatesOfStep(step, line, checking)
    const inspected = yield* checkTemplates([...templates.value, ...action.checks], {
      ...checking,
      variables: overlay(checking.variables, step.vars),
    })
    const { merged, templates: all } = inspected.value
    const isOpen = mayGrow(all.filter((template) => !action.checks.includes(template)))
    const isAllRead = templates.value.length === step.templates.length
    const whole = isAllRead ? checkWholeRequest(merged, checking.backend, isOpen, line) : []
    const isSure = isAllRead && !isOpen && whole.length === 0
    const drift = isSure ? yield* checkDrift(inspected, { place: line, isWhole: true }, checking) : []
    return {
      value: valuesIn(merged.Capture).map(({ name }) => name),
      findings: [...findings, ...templates.findings, ...inspected.findings, ...whole, ...drift],
    }
  })

const checkFlow = (outline: Checked<Outline>, checking: CheckSetting): Effect.Effect<Findings, Failure, Needs> =>
  Effect.gen(function* () {
    const { value: plan, findings } = yield* planFlow(outline, { ...checking, lenient: true })
    const own = new Map<string, Variable>()
    const allow = (names: ReadonlyArray<string>): void => {
      for (const name of names) own.set(name, { value: "", unknown: true })
    }
    allow(plan.table?.columns.filter((name) => name !== "") ?? [])
    const variables = overlay(checking.variables, own)
    const actions = yield* Effect.forEach(plan.actions, (action) =>
      Effect.tap(checkAction(action, { ...checking, variables }), ({ value }) => allow(value)),
    )
    return [...findings, ...findingsOf(actions)]
  })

export const checkFile = (file: string, checking: CheckSetting): Effect.Effect<Findings, Failure, Needs> =>
  Effect.gen(function* () {
    const unreadable = (message: string): Finding => ({ severity: "fatal", file, message })
    if (file.endsWith(".flow")) {
      const { value, findings } = yield* orFindings(readOutline(file, checking.cwd), unreadable)
      return value ? yield* checkFlow(value, checking) : findings
    }
    const { value, findings } = yield* orFindings(checking.read(file), unreadable)
    return value ? yield* checkAlone(value, checking) : findings
  })

export const check = (input: CheckInput): Effect.Effect<CheckReport, Failure, Needs | Variables | Store> =>
  traced(
    "check",
    Effect.gen(function* () {
      const { cwd } = input
      const files = yield* findFiles(input, [".ain", ".flow"], AINFILE)
      const gather = makeGatherer(input)
      const shared = {
        cwd,
        backend: input.backend,
        read: makeTemplateReader(cwd),
        contracts: makeContracts(cwd),
        chance: makeGenerating(0),
        inspectLogin: makeLoginInspector(),
      }
      const gathered = new Set<Checked<Gathering>>()
      const found: Array<Findings> = []
      for (const file of files) {
        const gathering = yield* gather(file)
        gathered.add(gathering)
        found.push(gathering.findings, yield* checkFile(file, { ...shared, ...gathering.value }))
      }
      // A stranger's template can name any variable, and a secret one must not reach a log.
      const mask = masker([...gathered].flatMap(({ value }) => secretValues(value.variables)).filter(isDistinctive))
      const shown = distinct(found.flat()).map(({ expanded: _, ...finding }) => ({
        ...finding,
        message: mask(finding.message),
      }))
      const order = new Map(files.map((file, index) => [file, index]))
      const rank = ({ file = "" }: Finding): number => order.get(file) ?? files.length
      return { files, findings: shown.sort((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0)) }
    }),
  )

/** Finds the syntax faults of a flow's steps and templates before its first request, so that a typo sends nothing. */

import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { distinct, type Findings, isFatal } from "../../core/diagnostics/finding.js"
import { toolsFor } from "../../core/expect/expectation.js"
import type { Action } from "../../core/flow/parse.js"
import { actionKey } from "../../core/flow/parse.js"
import { expandStep } from "../../core/flow/step.js"
import { allUnknown, certainFaults, syntaxFaults } from "../../core/lint/syntaxFaults.js"
import { valuesIn } from "../../core/sections/section.js"
import { referencesIn, type WrittenLine } from "../../core/syntax/written.js"
import type { Files } from "../../services/Files.js"
import { beside } from "../../services/paths.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { makeFileCaches, readCachedTemplate, type TemplateReader } from "../assemble/caches.js"
import { toolFindings } from "../assemble/checks.js"
import type { CallContext } from "../assemble/context.js"
import { resolveIncludes } from "../assemble/includes.js"
import { fatalOnFile, orFindings } from "../assemble/sources.js"
import type { FlowPlan } from "./plan.js"

export type PreflightServices = Files | Toolbox | TemplateReader

/** The fatals of each action that has any. */
export type ActionFaults = ReadonlyMap<Action, Findings>

/** Every step of a long flow may name the same faulty template. */
const MAX_FAULTY_STEPS = 20

interface Scan {
  readonly faults: Findings
  readonly runsExecutables: boolean
}

type ScanEffect = Effect.Effect<Scan, never, PreflightServices>

const opensExecutable = ({ symbols }: WrittenLine): boolean =>
  symbols?.tokens.some((token) => token.kind !== "reference" && token.opens) ?? false

const combine = (scans: ReadonlyArray<Scan>): Scan => ({
  faults: scans.flatMap(({ faults }) => faults),
  runsExecutables: scans.some(({ runsExecutables }) => runsExecutables),
})

const scanTemplate = (template: ParsedTemplate, context: CallContext): ScanEffect =>
  Effect.gen(function* () {
    yield* context.generators.loadFor(template.references)
    const { value: merged, findings } = syntaxFaults(template, context)
    const { Assert = [], Capture = [] } = merged
    const tools = yield* loadTools(toolsFor({ assertions: valuesIn(Assert), captures: valuesIn(Capture) }))
    return {
      faults: findings.concat(certainFaults(toolFindings([...Assert, ...Capture], tools), template)),
      runsExecutables:
        template.lines.some(opensExecutable) || template.definitions.value.some(({ line }) => opensExecutable(line)),
    }
  })

/** The cache that the flows of a run share, so that each template is scanned once. */
interface PreflightCache {
  readonly templates: Map<ParsedTemplate, Scan>
  /** The key is a template's project and path. The scan covers the `Ainfile` and every included file. */
  readonly files: Map<string, Scan>
  /** Reads the templates that an executable may rewrite before their step, since the run must read those anew. */
  readonly scratch: Context.Context<TemplateReader>
}

export const makePreflightCache = (cwd: string | undefined): PreflightCache => ({
  templates: new Map(),
  files: new Map(),
  scratch: makeFileCaches(cwd),
})

const cached = <Key, E>(
  cache: Map<Key, Scan>,
  key: Key,
  scan: () => Effect.Effect<Scan, E, PreflightServices>,
): Effect.Effect<Scan, E, PreflightServices> => {
  const known = cache.get(key)
  return known ? Effect.succeed(known) : Effect.tap(scan(), (result) => void cache.set(key, result))
}

const scanFile = (
  path: string,
  context: CallContext,
  cache: PreflightCache,
): Effect.Effect<Scan, Failure, PreflightServices> =>
  Effect.gen(function* () {
    const { value: templates, findings } = yield* resolveIncludes([yield* readCachedTemplate(path)], context)
    const scans = yield* Effect.forEach(templates, (template) =>
      cached(cache.templates, template, () => scanTemplate(template, context)),
    )
    return combine([{ faults: findings.filter(isFatal), runsExecutables: false }, ...scans])
  })

/** `isAfterExecutable` says that an executable runs before the step, and so may write a template that is missing now. */
const scanAction = (
  action: Action,
  isAfterExecutable: boolean,
  context: CallContext,
  cache: PreflightCache,
): ScanEffect =>
  Effect.gen(function* () {
    const { line, checks } = action
    yield* context.generators.loadFor(referencesIn(line))
    const { value: expanded, findings } = expandStep(action, context)
    const scans: Array<Scan> = [{ faults: findings.filter(isFatal), runsExecutables: opensExecutable(line) }]
    const names = expanded?.step.templates ?? []
    // An unknown word may be `--vars`, and the words after it are then no templates.
    const mayBeMissing = isAfterExecutable || names.includes(undefined)
    for (const name of names.filter((word) => word !== undefined)) {
      const path = beside(line.source.name, name)
      const scanEffect = cached(cache.files, `${context.project?.root}\0${path}`, () =>
        isAfterExecutable
          ? Effect.provide(scanFile(path, context, cache), cache.scratch)
          : scanFile(path, context, cache),
      )
      const scan = yield* orFindings(scanEffect, (message) => fatalOnFile(line, path, message))
      scans.push(scan.value ?? { faults: mayBeMissing ? [] : scan.findings, runsExecutables: false })
    }
    for (const template of checks) scans.push(yield* scanTemplate(template, context))
    return combine(scans)
  })

/** Steps that differ only in plain values after `--vars` have the same faults, and a long flow has many of those. */
const syntaxKey = (action: Action): string =>
  actionKey(action).replace(/ --vars .*/, (vars) => vars.replace(/=[\w.-]*(?= |$)/g, "="))

export const preflight = (
  { actions, table }: FlowPlan,
  baseContext: CallContext,
  cache: PreflightCache,
): Effect.Effect<ActionFaults, never, PreflightServices> =>
  Effect.gen(function* () {
    const variables = allUnknown((name) => Boolean(baseContext.variables.get(name) ?? table?.columns.includes(name)))
    const context = { ...baseContext, variables, lenient: true }
    const faults = new Map<Action, Findings>()
    const addFaults = (action: Action, found: Findings): void => {
      if (found.length > 0) faults.set(action, distinct([...(faults.get(action) ?? []), ...found]))
    }
    const seen = new Set<string>()
    const checkedLines = new Set<WrittenLine>()
    let isAfterExecutable = false
    for (const action of actions) {
      if (action.controls) {
        const { checkControls } = yield* Effect.promise(() => import("./conditions.js"))
        addFaults(action, (yield* checkControls(action.controls, context, checkedLines)).filter(isFatal))
      }
      const key = syntaxKey(action)
      if (seen.has(key)) continue
      seen.add(key)
      const scan: Scan = yield* scanAction(action, isAfterExecutable, context, cache)
      isAfterExecutable ||= scan.runsExecutables
      addFaults(action, scan.faults)
      if (faults.size >= MAX_FAULTY_STEPS) break
    }
    return faults
  })

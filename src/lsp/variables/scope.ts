/** The possible origins of the variables at one line of a file. An origin never carries the variable's value. */

import { join, relative } from "node:path"
import * as Effect from "effect/Effect"
import { clean } from "../../core/diagnostics/checked.js"
import { pathIn } from "../../core/flow/arguments.js"
import { loopVariables } from "../../core/flow/controls.js"
import type { Action } from "../../core/flow/parse.js"
import { parseEnvFile } from "../../core/syntax/envFile.js"
import { beside } from "../../services/paths.js"
import { profilesIn } from "../../workflows/assemble/envFiles.js"
import { absolute } from "../../workflows/assemble/project.js"
import { planFlow } from "../../workflows/flow/plan.js"
import { actionAt, callAt, mergedTemplatesOf, namesAssignedBy, parsedFlowOf } from "../call.js"
import { sourceAt } from "../snapshot.js"
import type { FileView, ViewEffect } from "../workspace.js"
import { columnOrigins, originAt, templateOrigins, type VariableOrigin } from "./origins.js"

type Origins = Array<VariableOrigin>

export interface ScopeOrigins {
  /** The origins that a call at this line would use, highest precedence first. */
  readonly inEffect: Origins
  /** The origins in other profiles, and in the project's other templates and flows. */
  readonly others: Origins
}

const inheritedOrigins = ({ envVariables }: FileView): Origins =>
  [...envVariables.value].flatMap(([name, { origin }]): Origins => {
    if (origin === "ain") return [{ name, kind: "ain" }]
    return origin === "the environment" ? [{ name, kind: "environment" }] : []
  })

/** Returns the origins in the environment and the `.env` files. */
export const envOrigins = (view: FileView): ViewEffect<ScopeOrigins> =>
  Effect.gen(function* () {
    const { root, context } = view
    const origins: ScopeOrigins = { inEffect: inheritedOrigins(view), others: [] }
    for (const profile of [...(yield* profilesIn(root)), undefined]) {
      const source = yield* sourceAt(join(root, profile === undefined ? ".env" : `.env.${profile}`))
      const isRead = profile === undefined || profile === context.stateKey.profile
      for (const { name, value, line } of parseEnvFile(source).value.toReversed()) {
        // An empty value does not override `[Vars]`.
        const list = isRead && value !== "" ? origins.inEffect : origins.others
        list.push(originAt({ source, number: line }, name, "env"))
      }
    }
    return origins
  })

const originsSetBy = (action: Action, { context }: FileView): ViewEffect<Origins> =>
  Effect.gen(function* () {
    if (action.kind === "set") return namesAssignedBy(action, context).map((name) => originAt(action.line, name, "set"))
    const templates = yield* mergedTemplatesOf(action, context)
    return templates.flatMap(({ lines }) => templateOrigins(lines))
  })

/** Returns the origins in order of precedence: the step's own `--vars`, the earlier actions, and the rows. */
const flowScopeOrigins = (view: FileView, number: number): ViewEffect<Origins> =>
  Effect.gen(function* () {
    const { context } = view
    const flow = yield* parsedFlowOf(view)
    if (flow === undefined) return []
    const current = actionAt(flow, view, number)
    const runsEarlier = (action: Action): boolean =>
      !action.isFinal && (current?.isFinal || action.line.number < number)
    const actions = flow.actions.filter((action) => action !== current && runsEarlier(action))
    const { value: plan } = yield* planFlow(clean({ ...flow, actions }), { ...context, lenient: true })
    const earlier = yield* Effect.forEach(
      plan.actions.filter(({ isFinal }) => !isFinal),
      (action) => originsSetBy(action, view),
    )
    // Variables on the step's own line are expanded before its `--vars` apply.
    const given =
      current && current.line.number < number
        ? namesAssignedBy(current, context).map((name) => originAt(current.line, name, "step"))
        : []
    const items = current ? loopVariables(current.controls).map((name) => originAt(current.line, name, "for")) : []
    const rows = plan.rows && pathIn(plan.rows, { ...context, lenient: true }).value
    const path = rows && beside(view.file.path, rows)
    return [...given, ...items, ...earlier.flat().reverse(), ...columnOrigins(plan.table?.columns ?? [], path)]
  })

const keyOf = ({ name, path, line }: VariableOrigin): string => `${name}\0${path}\0${line}`

/** `number` is the line number, from 1. */
export const originsAt = (view: FileView, number: number): ViewEffect<ScopeOrigins> =>
  Effect.gen(function* () {
    const { workspace, root, file } = view
    const withAbsolutePath = (origin: VariableOrigin): VariableOrigin => ({
      ...origin,
      path: origin.path && absolute(root, origin.path),
    })
    const ofFlow = file.kind === "flow" ? yield* flowScopeOrigins(view, number) : []
    const outer = yield* envOrigins(view)
    const templates = (yield* callAt(view, number))?.templates ?? []
    const definitions = templates.flatMap(({ definitions }) => definitions.value).reverse()
    const ofCall = definitions.map(({ name, line }) => originAt(line, name, "vars"))
    const catalogued = (yield* workspace.catalog.originsUnder(root, workspace.open)) ?? []
    const seen = new Set<string>()
    const unseen = (origins: Origins): Origins =>
      origins.filter((origin) => {
        const isNew = !seen.has(keyOf(origin))
        seen.add(keyOf(origin))
        return isNew
      })
    return {
      inEffect: unseen([...ofFlow, ...outer.inEffect, ...ofCall].map(withAbsolutePath)),
      others: unseen([...outer.others, ...catalogued]),
    }
  })

const KIND_LABELS: Readonly<Record<VariableOrigin["kind"], string>> = {
  environment: "the environment",
  ain: "ain itself",
  env: "",
  vars: "[Vars] at ",
  capture: "a capture at ",
  set: "set at ",
  for: "for at ",
  step: "--vars at ",
  column: "a column of ",
}

export const describeOrigin = ({ kind, path, line }: VariableOrigin, root: string): string => {
  if (path === undefined) return KIND_LABELS[kind]
  return `${KIND_LABELS[kind]}${relative(root, path)}${kind === "column" ? "" : `:${line}`}`
}

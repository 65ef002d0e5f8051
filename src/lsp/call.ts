/** The call that a line of an open file belongs to, merged as `ain check` merges it. */

import * as Effect from "effect/Effect"
import type { ParsedTemplate } from "../core/call/template.js"
import type { Failure } from "../core/diagnostics/errors.js"
import type { Action, ParsedFlow } from "../core/flow/parse.js"
import { keywordOf } from "../core/flow/statements.js"
import { assignedBy, expandStep, type FlowStep } from "../core/flow/step.js"
import { parseLine } from "../core/syntax/written.js"
import { overlay } from "../core/values/scope.js"
import { readCachedTemplate } from "../workflows/assemble/caches.js"
import type { CallContext } from "../workflows/assemble/context.js"
import { resolveIncludes } from "../workflows/assemble/includes.js"
import { type Inspection, inspect } from "../workflows/assemble/inspect.js"
import { templatesOfStep } from "../workflows/checkFile.js"
import { readFlow } from "../workflows/flow/read.js"
import type { FileView, ViewEffect } from "./workspace.js"

const orUndefined = <A, R>(work: Effect.Effect<A, Failure, R>): Effect.Effect<A | undefined, never, R> =>
  Effect.orElseSucceed(work, () => undefined)

export const parsedFlowOf = ({ source, root }: FileView): ViewEffect<ParsedFlow | undefined> =>
  orUndefined(Effect.map(readFlow(source.name, root), ({ value }) => value))

/** Returns the action on this line. For a keyword line such as `assert` or `name`, returns the step above. */
export const actionAt = ({ actions }: ParsedFlow, { source }: FileView, number: number): Action | undefined => {
  const above = actions.findLast(({ line }) => line.number <= number)
  if (above?.line.number === number) return above
  const keyword = keywordOf(parseLine(source, number, source.lines[number - 1] ?? ""))
  return above?.kind === "step" && keyword !== undefined ? above : undefined
}

const stepIn = (action: Action, context: CallContext): FlowStep | undefined =>
  expandStep(action, { variables: context.variables, lenient: true }).value?.step

/** Returns the variable names that a `set`, or a step's `--vars`, assigns. */
export const namesAssignedBy = (action: Action, context: CallContext): Array<string> => {
  const step = stepIn(action, context)
  return step ? assignedBy(step, context.variables).map(([name]) => name) : []
}

/** Returns a step's templates with its own checks, and the context in which to merge them. */
const callOf = (
  action: Action,
  context: CallContext,
): ViewEffect<readonly [Array<ParsedTemplate>, CallContext] | undefined> => {
  const step = action.kind === "step" ? stepIn(action, context) : undefined
  if (step === undefined) return Effect.succeed(undefined)
  const stepContext = { ...context, lenient: true, variables: overlay(context.variables, step.vars) }
  const templates = templatesOfStep(step, action.line, context)
  return Effect.map(templates, ({ value }) => [[...value, ...action.checks], stepContext])
}

/**
 * The result has the `Ainfile` and the includes too.
 * Nothing is expanded, so this is cheap enough for every step of a long flow.
 */
export const mergedTemplatesOf = (action: Action, context: CallContext): ViewEffect<ReadonlyArray<ParsedTemplate>> =>
  Effect.gen(function* () {
    const call = yield* callOf(action, context)
    const merged = call && (yield* orUndefined(resolveIncludes(...call)))
    return merged?.value ?? []
  })

/** `number` is the line number, from 1. */
export const callAt = (view: FileView, number: number): ViewEffect<Inspection | undefined> =>
  Effect.gen(function* () {
    const { file, source, context } = view
    if (file.kind !== "flow") return (yield* inspect([yield* readCachedTemplate(source.name)], context)).value
    const flow = yield* parsedFlowOf(view)
    const action = flow && actionAt(flow, view, number)
    const call = action && (yield* callOf(action, context))
    return call && (yield* inspect(...call)).value
  }).pipe(orUndefined)

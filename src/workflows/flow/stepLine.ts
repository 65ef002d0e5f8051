/** Resolves a step's line: its variables, then its executables, each once for the step. */

import * as Effect from "effect/Effect"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import { after } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { hasFatal } from "../../core/diagnostics/finding.js"
import { invocationsOf } from "../../core/expand/executables.js"
import type { Action } from "../../core/flow/parse.js"
import type { ExpandedStep, FlowStep } from "../../core/flow/step.js"
import { expandStep, fillStep } from "../../core/flow/step.js"
import { referencesIn } from "../../core/syntax/written.js"
import { overlay } from "../../core/values/scope.js"
import type { Executables } from "../../services/Executables.js"
import { flatMapEager } from "../../services/eager.js"
import type { Files } from "../../services/Files.js"
import { beside } from "../../services/paths.js"
import { TemplateReader } from "../assemble/caches.js"
import type { CallContext } from "../assemble/context.js"
import { workingDirectory } from "../assemble/context.js"
import { dryRun } from "../assemble/definitions.js"
import { runExecutables } from "../assemble/executables.js"
import { resolveIncludes } from "../assemble/includes.js"
import { readAll } from "../assemble/sources.js"

interface ResolvedStep {
  readonly step: FlowStep
  readonly templates: ReadonlyArray<ParsedTemplate>
  /** How much of the Timeout the line's executables used. */
  readonly spentMs: number
}

type ResolveEffect = Effect.Effect<Checked<ResolvedStep | undefined>, Failure, Files | Executables | TemplateReader>

/** The line's executables run under the Timeout of the step's templates. */
const runLineExecutables = (
  expanded: ExpandedStep,
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): ResolveEffect =>
  Effect.gen(function* () {
    const variables = overlay(context.variables, expanded.step.vars)
    const all = yield* resolveIncludes(templates, { ...context, variables, lenient: true })
    const { timeoutMs } = dryRun(all.value, variables, true).value
    const results = yield* runExecutables(
      invocationsOf(expanded.executables),
      { ...context, cwd: workingDirectory(context) },
      timeoutMs,
    )
    const { value: step, findings } = after(results.findings, fillStep(expanded, results.value.outputs))
    return {
      value: step && !hasFatal(findings) ? { step, templates, spentMs: results.value.spentMs } : undefined,
      findings,
    }
  })

export const resolveStepLine = (action: Action, context: CallContext): ResolveEffect =>
  Effect.flatMap(context.generators.loadFor(referencesIn(action.line)), () => {
    const { value: expanded, findings } = expandStep(action, context)
    if (expanded === undefined) return Effect.succeed({ value: undefined, findings })
    const { step, executables } = expanded
    return Effect.flatMap(TemplateReader, (read) =>
      flatMapEager(
        readAll(step.templates.map((name = "") => read(beside(action.line.source.name, name)))),
        (templates) =>
          executables.size === 0
            ? Effect.succeed({ value: { step, templates, spentMs: 0 }, findings })
            : Effect.map(runLineExecutables(expanded, templates, context), (resolved) => after(findings, resolved)),
      ),
    )
  })

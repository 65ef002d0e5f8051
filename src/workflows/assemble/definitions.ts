/** Evaluates the `[Vars]` that a call uses, and runs their executables. */

import * as Effect from "effect/Effect"
import { expandTemplates, mergeExpansion } from "../../core/call/expansion.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import { notSecretIn } from "../../core/call/template.js"
import { type Checked, clean, findingsOf } from "../../core/diagnostics/checked.js"
import { distinct, type Finding, hasFatal, isFatal } from "../../core/diagnostics/finding.js"
import { invocationsOf } from "../../core/expand/executables.js"
import type { Config } from "../../core/sections/config.js"
import type { Merged } from "../../core/sections/sections.js"
import { Definitions, namesIn } from "../../core/sections/vars.js"
import { flatMap } from "../../core/text/lists.js"
import type { ValueScope, VariableMap } from "../../core/values/scope.js"
import type { Executables } from "../../services/Executables.js"
import { type CallContext, workingDirectory } from "./context.js"
import { runExecutables } from "./executables.js"

export const definitionsIn = (
  templates: ReadonlyArray<ParsedTemplate>,
  { variables, lenient, generators, hidesSecrets }: Omit<ValueScope, "literal">,
): Checked<Definitions> => ({
  value: new Definitions(
    flatMap(templates, ({ definitions }) => definitions.value),
    { variables, lenient, generators, hidesSecrets, notSecret: notSecretIn(templates) },
  ),
  findings: findingsOf(templates.map(({ definitions }) => definitions)),
})

/** The Timeout governs every executable, so it is read while their values are still unknown. */
export const dryRun = (
  templates: ReadonlyArray<ParsedTemplate>,
  variables: VariableMap,
  lenient = false,
): Checked<Config> => {
  const definitions = definitionsIn(templates, { variables, lenient })
  const { value, findings } = expandTemplates(templates, { variables: definitions.value.variables, lenient })
  return { value: value.config, findings: [...definitions.value.findings, ...findings] }
}

/** Merges templates without running anything. What has no value yet is unknown, and faults are ignored. */
export const mergeLeniently = (
  templates: ReadonlyArray<ParsedTemplate>,
  given: VariableMap,
): { readonly merged: Merged; readonly variables: VariableMap } => {
  const { variables } = definitionsIn(templates, { variables: given, lenient: true }).value
  const expansion = expandTemplates(templates, { variables, lenient: true }).value
  return { merged: mergeExpansion(expansion, new Map()).value.merged, variables }
}

export const runPendingDefinitions = (
  definitions: Definitions,
  names: ReadonlyArray<string>,
  context: CallContext,
  timeoutMs: number | undefined,
): Effect.Effect<Checked<CallContext>, never, Executables> =>
  Effect.gen(function* () {
    let { spentMs = 0 } = context
    const findings: Array<Finding> = []
    // Each round runs, concurrently, the executables whose variables all have values.
    for (
      let waiting = definitions.need(names);
      waiting.length > 0 && !hasFatal(findings);
      waiting = definitions.need(names)
    ) {
      const invocations = waiting.flatMap(({ plan }) => invocationsOf(plan))
      const results = yield* runExecutables(
        invocations,
        { ...context, cwd: workingDirectory(context), spentMs },
        timeoutMs,
      )
      spentMs = results.value.spentMs
      findings.push(...results.findings)
      if (!hasFatal(findings)) for (const definition of waiting) definitions.settle(definition, results.value.outputs)
    }
    return {
      value: { ...context, variables: definitions.variables, spentMs },
      findings: [...definitions.findings, ...findings],
    }
  })

/** Adds the values of `[Vars]` to the context. The context's own variables take precedence. */
export const withDefinitions = (
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): Effect.Effect<Checked<CallContext>, never, Executables> => {
  if (templates.every(({ definitions }) => definitions.value.length + definitions.findings.length === 0))
    return Effect.succeed(clean(context))
  const { value: definitions, findings } = definitionsIn(templates, context)
  const names = namesIn(flatMap(templates, ({ references }) => references))
  const needsExecutables = definitions.need(names).length > 0
  // No executable runs while anything is known to be wrong.
  const preview = needsExecutables ? dryRun(templates, context.variables) : clean<Config>({})
  const known = [...findings, ...definitions.findings, ...preview.findings.filter(isFatal)]
  if (!needsExecutables || hasFatal(known))
    return Effect.succeed({ value: { ...context, variables: definitions.variables }, findings: distinct(known) })
  return runPendingDefinitions(definitions, names, context, preview.value.timeoutMs)
}

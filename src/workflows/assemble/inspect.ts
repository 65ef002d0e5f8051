/** Merges templates as a call would, but runs nothing. A value that needs an executable is left unknown. */

import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import { expandTemplates, mergeExpansion } from "../../core/call/expansion.js"
import { applyHostReplacement } from "../../core/call/replacedHost.js"
import { allReferences, type ParsedTemplate } from "../../core/call/template.js"
import { after, type Checked } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { mediaTypeOf } from "../../core/http/mediaType.js"
import { checkJsonBody } from "../../core/lint/jsonBody.js"
import { authHeaderName } from "../../core/sections/auth.js"
import type { Config } from "../../core/sections/config.js"
import { headersOf, namesEditedAfter } from "../../core/sections/headers.js"
import type { Merged } from "../../core/sections/sections.js"
import { flatMap } from "../../core/text/lists.js"
import type { VariableMap } from "../../core/values/scope.js"
import { secretsInRequest } from "../../core/values/secrets.js"
import type { Files } from "../../services/Files.js"
import type { Toolbox } from "../../services/Toolbox.js"
import type { Contracts } from "../contract/contracts.js"
import { toCall } from "./bind.js"
import type { TemplateReader } from "./caches.js"
import type { CallContext } from "./context.js"
import { definitionsIn } from "./definitions.js"
import { resolveIncludes } from "./includes.js"

export interface Inspection {
  readonly templates: ReadonlyArray<ParsedTemplate>
  readonly merged: Merged
  readonly config: Config
  readonly call: Call
  readonly variables: VariableMap
  readonly secrets: ReadonlyArray<string>
}

export type InspectServices = Files | Toolbox | TemplateReader | Contracts

/** A later `set` or `unset` of the header that `[Auth]` would send turns the section off. */
const withoutOverriddenAuth = (merged: Merged, templates: ReadonlyArray<ParsedTemplate>): Merged => ({
  ...merged,
  Auth: merged.Auth?.filter(
    (auth) => !namesEditedAfter(merged.Headers, auth.lines[0], templates).includes(authHeaderName(auth).toLowerCase()),
  ),
})

export const inspect = (
  named: ReadonlyArray<ParsedTemplate>,
  baseContext: CallContext,
): Effect.Effect<Checked<Inspection>, Failure, InspectServices> =>
  Effect.gen(function* () {
    const { value: templates, findings } = yield* resolveIncludes(named, { ...baseContext, lenient: true })
    yield* baseContext.generators.loadFor(allReferences(templates))
    const definitions = definitionsIn(templates, { ...baseContext, lenient: true })
    const context = { ...baseContext, lenient: true, variables: definitions.value.variables }
    // All of `[Vars]` is checked, because another call may use a line that this call does not.
    definitions.value.need(flatMap(templates, (template) => template.definitions.value.map(({ name }) => name)))
    const expanded = expandTemplates(templates, context)
    const sections = after(
      [...findings, ...definitions.findings, ...definitions.value.findings, ...expanded.findings],
      mergeExpansion(expanded.value, new Map()),
    )
    const { config } = sections.value
    const merged = withoutOverriddenAuth(
      applyHostReplacement(sections.value.merged, templates, baseContext.backend),
      templates,
    )
    const call = yield* toCall({ value: { ...sections.value, merged }, findings: sections.findings }, context)
    const scriptFaults = merged.Scripts
      ? yield* (yield* Effect.promise(() => import("../scripts/load.js"))).checkScripts(merged, baseContext.cwd)
      : []
    const jsonFault = checkJsonBody(merged.Body ?? [], mediaTypeOf(headersOf(merged.Headers)))
    const secrets = [...(call.secrets?.() ?? []), ...secretsInRequest(call)]
    return {
      value: { templates, merged, config, call, variables: context.variables, secrets },
      findings: call.warnings.concat(jsonFault ?? [], scriptFaults),
    }
  })

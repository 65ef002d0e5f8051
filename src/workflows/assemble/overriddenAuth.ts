/** Turns `[Auth]` off for a call in which a later `set` or `unset` line edits the header that it would send. */

import * as Effect from "effect/Effect"
import type { BoundSections } from "../../core/call/expansion.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { distinct, hasFatal } from "../../core/diagnostics/finding.js"
import { type AuthSection, authHeaderName } from "../../core/sections/auth.js"
import { type BindResult, type BindServices, toCall } from "./bind.js"
import type { CallContext } from "./context.js"
import { inspect } from "./inspect.js"
import { findLoginTemplate } from "./loginTemplate.js"

/** A login template that captures no token sends only `Cookie`. It is inspected, so that none of its executables run. */
export const headerSentBy = (
  section: AuthSection,
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): Effect.Effect<string, Failure, BindServices> =>
  Effect.gen(function* () {
    const { value: template } = yield* findLoginTemplate(section, templates, context.cwd)
    if (template === undefined) return authHeaderName(section)
    const { call } = (yield* inspect([template], { ...context, isLogin: true })).value
    return call.captures.some(({ name }) => name === "TOKEN") ? authHeaderName(section) : "Cookie"
  })

export const withoutAuth = (
  bound: BindResult,
  sections: BoundSections,
  context: CallContext,
): Effect.Effect<BindResult, never, BindServices> => {
  const { Auth: _, ...merged } = sections.merged
  // The secrets of `[Auth]` stay masked, although they are not sent.
  const value = { ...sections, merged, secrets: bound.secrets }
  return Effect.map(toCall({ value, findings: bound.findings }, context), (call) => {
    const warnings = distinct(call.warnings)
    return { ...bound, value: hasFatal(warnings) ? undefined : { ...call, warnings }, findings: warnings }
  })
}

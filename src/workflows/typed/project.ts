/** What a project's `Ainfile` gives to a request that was typed. */

import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { originOf, withScheme } from "../../core/http/url.js"
import { asHttp } from "../../core/sections/host.js"
import { hasUnknown } from "../../core/syntax/pieces.js"
import type { VariableMap } from "../../core/values/scope.js"
import type { Files } from "../../services/Files.js"
import type { Store } from "../../services/Store.js"
import type { Toolbox } from "../../services/Toolbox.js"
import type { Variables } from "../../services/Variables.js"
import { makeFileCaches } from "../assemble/caches.js"
import { inspect } from "../assemble/inspect.js"
import { type AssembleInput, loadContext } from "../assemble/load.js"

export interface TypedCallDefaults {
  /** The call that the `Ainfile` makes alone. */
  readonly call: Call
  /** Every variable of the project, including those that no backend gets. */
  readonly variables: VariableMap
  readonly hasHost: boolean
  /** The address with no query. It is absent if only an executable or an unset variable would tell it. */
  readonly base: string | undefined
  readonly hasBackend: boolean
  readonly hasContract: boolean
  readonly isLiteral: boolean
}

export type DefaultsServices = Files | Variables | Store | Toolbox

/** Reads the project of the first template, and runs nothing. The call itself reports any finding. */
export const projectDefaults = (
  input: AssembleInput,
): Effect.Effect<TypedCallDefaults | undefined, Failure, DefaultsServices> =>
  Effect.gen(function* () {
    const { value: context } = yield* loadContext(input)
    if (context.project === undefined) return undefined
    const { merged, call, config, templates, variables } = (yield* inspect([], context)).value
    const hasHost = Boolean(merged.Host?.length)
    const isKnown = hasHost && !merged.Host?.some(({ pieces }) => hasUnknown(pieces))
    return {
      call,
      variables,
      hasHost,
      base: isKnown ? withScheme(call.url).replace(/\?.*/s, "") : undefined,
      hasBackend: merged.Backend !== undefined,
      hasContract: Boolean(config.contract?.path),
      isLiteral: templates.findLast(({ literal }) => literal !== undefined)?.literal === true,
    }
  }).pipe(Effect.provide(makeFileCaches(input.cwd)))

export const isOtherOrigin = (target: string, project: TypedCallDefaults | undefined): boolean =>
  !target.startsWith("/") &&
  (project?.base === undefined || originOf(asHttp(target)) !== originOf(asHttp(project.base)))

/** Binds a login template. Every step of a flow needs that, mostly with the same values, so the last result is reused. */

import * as Effect from "effect/Effect"
import type { Checked } from "../../core/diagnostics/checked.js"
import { once } from "../../core/text/once.js"
import { readsAreUnchanged, trackReads, type VariableReads } from "../../core/values/variableReads.js"
import { type BindResult, type BindServices, bind } from "./bind.js"
import type { CompiledCall } from "./compile.js"
import type { CallContext } from "./context.js"
import { environmentOf } from "./programEnvironment.js"

interface BoundLogin extends Pick<CallContext, "backend" | "spentMs"> {
  readonly reads: VariableReads
  readonly result: BindResult
}

/** An entry lasts as long as its plan, which the run's caches hold. */
const lastBound = new WeakMap<CompiledCall, BoundLogin>()

const EXECUTABLE_OR_GENERATOR = /\$\(|\$\{\s*@/

/** Whether the same variables always give the same call. An executable, a generator or an uploaded file may not. */
const isRepeatable = ({ value: call, findings, templates }: BindResult, reads: VariableReads): boolean => {
  const texts = [...templates.flatMap(({ source }) => source.lines), ...[...reads.values()].map((read) => read?.value)]
  const uploadsFile = call?.body?.some((part) => !(part instanceof Uint8Array))
  return findings.length === 0 && !uploadsFile && !texts.some((text = "") => EXECUTABLE_OR_GENERATOR.test(text))
}

export const bindLogin = (
  compiled: Checked<CompiledCall>,
  context: CallContext,
): Effect.Effect<BindResult, never, BindServices> => {
  const { backend, spentMs } = context
  const last = lastBound.get(compiled.value)
  if (
    last &&
    last.backend === backend &&
    last.spentMs === spentMs &&
    readsAreUnchanged(context.variables, last.reads)
  ) {
    const { value: call } = last.result
    return Effect.succeed({ ...last.result, value: call && { ...call, environment: environmentOf(context.variables) } })
  }
  const { variables, reads } = trackReads(context.variables)
  return Effect.map(bind(compiled, { ...context, variables }), (bound) => {
    const { sections } = bound
    const result = { ...bound, ...(sections && { sections: { ...sections, identity: once(sections.identity) } }) }
    if (isRepeatable(result, reads)) lastBound.set(compiled.value, { backend, spentMs, reads, result })
    return result
  })
}

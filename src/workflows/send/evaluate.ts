/** The evaluate stage: holds an exchange against the call's assertions, captures and contract. */

import * as Effect from "effect/Effect"
import type { Call, Streaming } from "../../core/call/call.js"
import { maskFor } from "../../core/call/call.js"
import type { CallResult } from "../../core/call/response.js"
import { warning } from "../../core/diagnostics/finding.js"
import { mergeContractResult } from "../../core/expect/contract.js"
import { evaluateExpectations } from "../../core/expect/evaluate.js"
import type { Verdict } from "../../core/expect/expectation.js"
import { toolsFor } from "../../core/expect/expectation.js"
import type { Tools } from "../../core/expect/tools.js"
import type { Exchange } from "../../core/http/response.js"
import { once } from "../../core/text/once.js"
import { UNMASKED } from "../../core/values/mask.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { traced } from "../trace.js"

const warnIfUnverified = (verdict: Verdict, { transferResult }: Exchange): Verdict => {
  const reason = transferResult?.().unverified
  if (reason === undefined) return verdict
  const message = `ain cannot tell whether the whole response arrived: ${reason}`
  return { ...verdict, warnings: [...verdict.warnings, warning(message)] }
}

const verdictOf = (call: Call, exchange: Exchange, tools: Tools, showsSecrets = false): Verdict => {
  const checks = showsSecrets ? { ...call, showsSecrets } : call
  const own = warnIfUnverified(evaluateExpectations(checks, exchange, tools), exchange)
  const { content } = exchange
  const violations = call.contract?.({ received: exchange, content, assertions: call.assertions, masking: checks })
  return violations ? mergeContractResult(own, violations, () => (showsSecrets ? UNMASKED : maskFor(call))) : own
}

const withStreamResult =
  (call: Call, streaming: Streaming) =>
  (result: CallResult): Effect.Effect<CallResult, never, Toolbox> =>
    Effect.zipWith(
      Effect.promise(() => import("../../core/call/streamVerdict.js")),
      loadTools(toolsFor(call)),
      ({ checkStreamEnd }, tools) => {
        const { exchange, verdict } = result
        const { misses, warnings } = checkStreamEnd(call, streaming, exchange, tools)
        // A stream that did not get as far as it should is the cause of the other misses, so it comes first.
        const all = { misses: misses.concat(verdict.misses), warnings: warnings.concat(verdict.warnings) }
        return { ...result, verdict: { ...verdict, ...all, passed: verdict.passed && misses.length === 0 } }
      },
    )

export const evaluate = (call: Call, exchange: Exchange): Effect.Effect<CallResult, never, Toolbox> => {
  const evaluated = Effect.map(loadTools(toolsFor(call)), (tools): CallResult => {
    const verdict = verdictOf(call, exchange, tools)
    if (verdict.passed) return { exchange, verdict, tools }
    // Evaluation masks some values, so it is repeated to show them. The same lines fail, in the same order.
    const unmasked = once(() => verdictOf(call, exchange, tools, true).misses)
    return { exchange, verdict, tools, unmask: (miss) => unmasked()[verdict.misses.indexOf(miss)] ?? miss }
  })
  const withStream = call.streaming ? Effect.flatMap(evaluated, withStreamResult(call, call.streaming)) : evaluated
  return call.assertions.length + call.captures.length === 0 ? withStream : traced("assert", withStream)
}

/**
 * The life of a call. Start reading here. `scripts/` runs a `before` script ahead of bind, and an `after` script after evaluate.
 *
 *   load      names                  → parsed templates, and the project's variables
 *   compile   templates              → a CallPlan, once for each list of templates
 *   bind      a plan, variables      → a Call: an HttpRequest, its policy and its checks
 *   send      a call                 → an Exchange: every hop, and the final response
 *   evaluate  checks, an exchange    → a Verdict
 *   render    an exchange, a verdict → output. The caller does this: `send/run.ts` for a terminal, `flow/` for reports.
 */

import * as Effect from "effect/Effect"
import type { Call } from "../core/call/call.js"
import { maskCallFindings } from "../core/call/maskFindings.js"
import type { CallResult } from "../core/call/response.js"
import type { ParsedTemplate } from "../core/call/template.js"
import type { Checked } from "../core/diagnostics/checked.js"
import { after } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import { Fatal, type InternalError } from "../core/diagnostics/errors.js"
import { flatMapEager } from "../services/eager.js"
import type { Sandbox } from "../services/Sandbox.js"
import type { BindResult, BindServices } from "./assemble/bind.js"
import { bind } from "./assemble/bind.js"
import { bindForOrigin } from "./assemble/bindForOrigin.js"
import type { RunCaches } from "./assemble/compile.js"
import { compile, makeRunCaches } from "./assemble/compile.js"
import type { CallContext } from "./assemble/context.js"
import { mentionEditedCopies } from "./assemble/edit.js"
import type { AssembleInput, LoadServices } from "./assemble/load.js"
import { load } from "./assemble/load.js"
import { attachLogin } from "./assemble/login.js"
import { isScripted } from "./scripts/session.js"
import type { SendOptions, SendServices } from "./send/chain.js"
import { withSnapshotUpdates } from "./snapshots/SnapshotUpdates.js"
import { traced } from "./trace.js"

/** A `before` script can send requests, so even preparing a call may need to. */
export type CallServices = BindServices | SendServices | Sandbox

/** Compiles and binds. `findings` are the warnings that the caller has found so far. */
export const prepareCall = (
  { value: templates, findings }: Checked<ReadonlyArray<ParsedTemplate>>,
  given: CallContext,
): Effect.Effect<BindResult, Failure, CallServices> =>
  bindForOrigin(templates, given, (context) =>
    Effect.flatMap(compile(templates, context), (compiled) => {
      const { scripts } = compiled.value
      if (scripts === undefined)
        return flatMapEager(bind(after(findings, compiled), context), (bound) =>
          attachLogin(bound, compiled.value, context),
        )
      return Effect.flatMap(
        Effect.promise(() => import("./scripts/before.js")),
        ({ bindWithScripts }) => bindWithScripts(after(findings, compiled), scripts, context),
      )
    }),
  )

/** Loads, compiles and binds a call that is made by hand. */
export const assemble = (
  input: AssembleInput,
): Effect.Effect<Call, Failure, LoadServices | Exclude<CallServices, RunCaches>> =>
  Effect.gen(function* () {
    const { templates, context, editedCopies } = yield* load(input)
    const prepared = Effect.flatMap(prepareCall(templates, context), (bound) => {
      const { value: call, findings } = bound
      if (call && findings.length === 0) return Effect.succeed(call)
      const masked = maskCallFindings(bound, context.variables, input.showSecrets === true)
      return call ? Effect.succeed({ ...call, warnings: masked }) : new Fatal({ findings: masked })
    })
    return yield* mentionEditedCopies(editedCopies, Effect.provide(prepared, makeRunCaches(input.cwd)))
  }).pipe(Effect.scoped, (work) => traced("assemble", work, () => ({ templates: input.templates.length })))

let stages: typeof import("./send/stages.js") | undefined

/** A plain call never loads these stages. A flow waits for them once, since each `import()` suspends the fiber. */
const loadStages = Effect.promise(async () => {
  stages = await import("./send/stages.js")
  return stages
})

const sendAndEvaluate = (call: Call, options: SendOptions): Effect.Effect<CallResult, InternalError, SendServices> =>
  flatMapEager(stages ? Effect.succeed(stages) : loadStages, ({ send, evaluate }) =>
    Effect.flatMap(send(call, options), (exchange) => evaluate(call, exchange)),
  )

/** Sends and evaluates. A call that passes then stores its captures and cookies, if it has `Remember=true`. */
export const performCall = (
  call: Call,
  options: SendOptions = {},
): Effect.Effect<CallResult, InternalError, SendServices> => {
  const scripts = isScripted(call) ? call.scripts() : undefined
  const cookies = scripts?.cookies ?? options.cookies ?? {}
  const result = withSnapshotUpdates(call, (sent) =>
    scripts ? scripts.perform(sent, options, sendAndEvaluate) : sendAndEvaluate(sent, { ...options, cookies }),
  )
  if (!call.remembers) return result
  return Effect.flatMap(
    Effect.promise(() => import("./state/remember.js")),
    ({ remember }) => Effect.flatMap(result, (done) => remember(call, done, cookies)),
  )
}

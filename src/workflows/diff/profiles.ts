/** Makes one call under each of two profiles. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Call } from "../../core/call/call.js"
import { maskForResult } from "../../core/call/secrets.js"
import { type Failure, InternalError, usageError } from "../../core/diagnostics/errors.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import { messagesIn } from "../../core/expect/subjects/messages.js"
import type { RunCaches } from "../assemble/compile.js"
import { freshSeed } from "../assemble/generators.js"
import type { AssembleInput, LoadServices } from "../assemble/load.js"
import { assemble, type CallServices, performCall } from "../call.js"
import type { SendServices } from "../send/chain.js"
import { withMaskedError } from "../send/forHost.js"
import { ensureSendable } from "../send/sendable.js"
import type { DiffSide } from "./side.js"

export interface ProfilesInput extends AssembleInput {
  readonly unsafe: boolean
}

type DiffServices = LoadServices | Exclude<CallServices, RunCaches>

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS", "TRACE", "QUERY"]

/** The options and request items with which curl, wget or httpie use another method than the template's. */
const CHANGES_METHOD =
  /^(-[a-zA-Z]*[XdFT]|--(request|method|data|json|form|upload-file|post-|body-|raw|multipart)|[^-:=@][^:=@]*(:?=(?!=)|@))/

const whyUnsafe = ({ method, isWebSocket, options }: Call): string | undefined => {
  if (!SAFE_METHODS.includes(method.toUpperCase())) return `a ${method} request`
  if (isWebSocket) return "a WebSocket"
  return options.flat().some((word) => CHANGES_METHOD.test(word)) ? "a call with these [BackendOptions]" : undefined
}

const sideOf = (call: Call, name: string): Effect.Effect<DiffSide, Failure, SendServices> =>
  Effect.gen(function* () {
    const result = yield* withMaskedError(performCall({ ...call, remembers: false }), call)
    const { exchange, verdict } = result
    const unreadable = (reason: string): InternalError =>
      new InternalError({ reason: "Transport", detail: `the response cannot be compared: it has ${reason}` })
    const body = yield* Either.mapLeft(exchange.content(), unreadable)
    const messages = exchange.stream && (yield* Either.mapLeft(messagesIn(exchange.stream), unreadable)).values
    const failed: Findings = verdict.misses.map(({ file, line }) => ({
      severity: "warning",
      file,
      line,
      message: `This check fails under the profile ${name}`,
    }))
    return {
      name,
      request: `${call.method} ${call.url}`,
      head: exchange,
      body,
      messages,
      mask: maskForResult(call, result),
      notSecret: call.notSecret,
      warnings: [...call.warnings, ...verdict.warnings, ...failed],
    }
  }).pipe(
    Effect.catchTag(
      "InternalError",
      ({ reason, detail }) => new InternalError({ reason, detail: `${name}: ${detail}` }),
    ),
  )

/** Both calls are assembled before either is sent. They share a seed, so that their random values agree. */
export const callProfiles = (
  input: ProfilesInput,
  profiles: readonly [string, string],
): Effect.Effect<readonly [DiffSide, DiffSide], Failure, DiffServices> =>
  Effect.gen(function* () {
    const { seed = freshSeed() } = input
    const prepare = (profile: string): Effect.Effect<Call, Failure, DiffServices> =>
      Effect.tap(assemble({ ...input, profile, seed }), (call) => {
        const unsafe = input.unsafe ? undefined : whyUnsafe(call)
        return unsafe === undefined
          ? ensureSendable(call)
          : usageError(`${unsafe} can change data, and ain diff would make it twice. To allow that, add --unsafe`)
      })
    const [first, second] = profiles
    const calls = [yield* prepare(first), yield* prepare(second)] as const
    return [yield* sideOf(calls[0], first), yield* sideOf(calls[1], second)]
  })

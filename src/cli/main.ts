/** Picks the command, runs it, and turns each kind of failure into text and an exit code. */

import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { causeOf, type Failure, usageError } from "../core/diagnostics/errors.js"
import { renderFindings } from "../core/diagnostics/render.js"
import { printable } from "../core/text/display.js"
import { type AinService, makeAin } from "../workflows/Ain.js"
import { runCall } from "./call.js"
import { type Command, call, type SubcommandName, subcommands } from "./commands.js"
import { flagsOf } from "./flags.js"
import { normalise } from "./normalise.js"
import { choice, type Parsed, parse } from "./parse.js"
import { isFile } from "./stdin.js"
import type { Terminal } from "./terminal.js"

interface Invocation {
  readonly name: SubcommandName | "call"
  readonly args: ReadonlyArray<string>
}

/** A subcommand's name is its first operand, unless a regular file has that name. */
const invocationOf = (args: ReadonlyArray<string>): Invocation => {
  const at = args[0]?.startsWith("-") ? Either.getOrUndefined(normalise(args, flagsOf(call), true))?.firstOperand : 0
  const name = at === undefined ? "" : (args[at] ?? "")
  return Object.hasOwn(subcommands, name) && !isFile(name)
    ? { name: name as SubcommandName, args: args.filter((_, index) => index !== at) }
    : { name: "call", args }
}

type Handler<A> = (parsed: Parsed<A>, ain: AinService, terminal: Terminal) => Effect.Effect<number, Failure>

const runCompletion: Handler<unknown> = ({ operands }, _, terminal) =>
  Effect.gen(function* () {
    const { completionScript, SHELLS } = yield* Effect.promise(() => import("./completion.js"))
    if (operands.length !== 1) return yield* usageError(`ain completion takes one of ${SHELLS.join(", ")}`)
    yield* terminal.say("stdout", completionScript(yield* choice("shell", operands[0] ?? "", SHELLS)))
    return 0
  })

const dispatch = ({ name, args }: Invocation, terminal: Terminal): Effect.Effect<number, Failure> => {
  const run = <A extends { readonly help: boolean; readonly noPretty?: boolean }>(
    command: Command<A>,
    load: () => Promise<Handler<A>>,
  ): Effect.Effect<number, Failure> =>
    Effect.gen(function* () {
      const parsed = yield* parse(command, args)
      terminal.pretty = !parsed.flags.noPretty
      if (parsed.flags.help) {
        const { helpText } = yield* Effect.promise(() => import("./help.js"))
        return yield* Effect.as(terminal.say("stdout", helpText(command)), 0)
      }
      const handler = yield* Effect.promise(load)
      return yield* Effect.scoped(Effect.flatMap(makeAin, (ain) => handler(parsed, ain, terminal)))
    })
  switch (name) {
    case "call":
      return run(call, async () => runCall)
    case "test":
      return run(subcommands.test, async () => (await import("./commands/test.js")).runTest)
    case "check":
      return run(subcommands.check, async () => (await import("./commands/check.js")).runCheck)
    case "import":
      return run(subcommands.import, async () => (await import("./commands/import.js")).runImport)
    case "completion":
      return run(subcommands.completion, async () => runCompletion)
  }
}

const report = (cause: Cause.Cause<Failure>, terminal: Terminal): Effect.Effect<number> =>
  Effect.gen(function* () {
    const colors = yield* terminal.colors("stderr")
    const failure = Either.getOrUndefined(Either.flip(Cause.failureOrCause(cause)))
    const detail = failure ? failure.message : `ain itself failed, which is a bug: ${causeOf(Cause.squash(cause))}`
    const text =
      failure?._tag === "Fatal"
        ? renderFindings(failure.findings, colors)
        : `${colors.red("Error:")} ${printable(detail)}\n`
    yield* terminal.say("stderr", text)
    return (failure?._tag === "InternalError" ? failure.exitCode : undefined) ?? 1
  })

/** Gives the exit code. Nothing here exports spans, so none are made. */
export const main = (args: ReadonlyArray<string>, terminal: Terminal): Effect.Effect<number> =>
  dispatch(invocationOf(args), terminal).pipe(
    Effect.catchAllCause((cause) => report(cause, terminal)),
    Effect.withTracerEnabled(false),
  )

/** `ain TEMPLATE…`: one call. */
import * as Effect from "effect/Effect"
import type { Request } from "../core/call/request.js"
import { type Failure, type InternalError, usageError } from "../core/diagnostics/errors.js"
import type { Findings } from "../core/diagnostics/finding.js"
import { renderFindings } from "../core/diagnostics/render.js"
import type { BackendName } from "../core/http/request.js"
import { renderMisses } from "../core/report/misses.js"
import type { Capability } from "../layers/capabilities.js"
import { sinkOf, writerOfSink } from "../layers/host/chunks.js"
import { say } from "../services/streams.js"
import { assemble } from "../workflows/assemble/assemble.js"
import type { Template } from "../workflows/assemble/sources.js"
import type { VariablesInput } from "../workflows/assemble/variables.js"
import { print, printWarnings } from "../workflows/send/print.js"
import { run } from "../workflows/send/run.js"
import { isFile, namesFromStdin } from "./stdin.js"
import { isTerminal, Terminal } from "./terminal.js"

/** What a command does. It gives the exit code. */
export type Handling = Effect.Effect<number, Failure, Capability | Terminal>

export interface CallArguments extends VariablesInput {
  readonly templates: ReadonlyArray<string>
  readonly backend?: BackendName | undefined
  readonly print?: boolean
  readonly leave?: boolean
  readonly get?: string | undefined
  readonly noStdin?: boolean
}

const templateOf = (name: string): Template => (name.endsWith("!") ? { name: name.slice(0, -1), edit: true } : name)

const templatesOf = ({ templates, noStdin }: CallArguments): Effect.Effect<Array<Template>, InternalError> =>
  Effect.gen(function* () {
    const names = [...templates, ...(noStdin ? [] : yield* namesFromStdin)]
    if (names.length === 0)
      return yield* usageError("no template was named. Make one with ain -b first.ain, or see ain --help")
    const assignment = names.find((name) => /^\w+=/.test(name) && !isFile(name.replace(/!$/, "")))
    if (assignment)
      return yield* usageError(`there is no file named ${assignment}. To set a variable, put --vars before it`)
    return names.map(templateOf)
  })

export const showFindings = (findings: Findings): Effect.Effect<void, InternalError, Terminal> =>
  Effect.gen(function* () {
    if (findings.length === 0) return
    const terminal = yield* Terminal
    yield* say(terminal.stderr, `${renderFindings(findings, yield* terminal.colors("stderr"))}\n`)
  })

const sendAndShow = (request: Request, { leave, get }: CallArguments): Handling =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    let running = run(request, { output: terminal, leave, get })
    if (terminal.isPretty && get === undefined && isTerminal("stdout")) {
      const { prettySink } = yield* Effect.promise(() => import("./pretty.js"))
      const { write, end } = prettySink(
        { stdout: sinkOf(terminal.stdout), stderr: sinkOf(terminal.stderr) },
        yield* terminal.colors("stdout"),
      )
      running = Effect.ensuring(
        run(request, { output: { stdout: writerOfSink(write), stderr: terminal.stderr }, leave }),
        Effect.promise(end),
      )
    }
    const { exitCode, misses, warnings = [] } = yield* running
    yield* showFindings(warnings)
    // The body may not have ended its line.
    if (misses.length > 0)
      yield* say(terminal.stderr, `${get ? "" : "\n"}${renderMisses(misses, yield* terminal.colors("stderr"))}`)
    return exitCode
  })

export const runCall = (args: CallArguments): Handling =>
  Effect.gen(function* () {
    if (args.print && args.get !== undefined)
      return yield* usageError("--get needs a response, and --print sends nothing")
    const { vars, envFiles, backend } = args
    const request = yield* assemble({ vars, envFiles, backend, templates: yield* templatesOf(args) })
    yield* showFindings(request.warnings)
    if (!args.print) return yield* sendAndShow(request, args)
    yield* showFindings(printWarnings(request))
    yield* say((yield* Terminal).stdout, yield* print(request))
    return 0
  })

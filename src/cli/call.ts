/** `ain TEMPLATE…`: one call. */
import * as Effect from "effect/Effect"
import type { Request } from "../core/call/request.js"
import { type Failure, usageError } from "../core/diagnostics/errors.js"
import { renderFindings } from "../core/diagnostics/render.js"
import { renderMisses } from "../core/report/misses.js"
import { VERSION } from "../core/text/version.js"
import type { AinService } from "../workflows/Ain.js"
import type { Template } from "../workflows/assemble/sources.js"
import type { call as command, FlagsOf } from "./commands.js"
import { backendInput, type Parsed, variablesInput } from "./parse.js"
import { isFile, namesFromStdin } from "./stdin.js"
import { isTerminal, type Terminal } from "./terminal.js"

type Flags = FlagsOf<typeof command>

const templateOf = (name: string): Template => (name.endsWith("!") ? { name: name.slice(0, -1), edit: true } : name)

const basic = (paths: ReadonlyArray<string>, ain: AinService, terminal: Terminal): Effect.Effect<void, Failure> =>
  Effect.flatMap(ain.starter, (content) =>
    paths.length === 0 ? terminal.say("stdout", content) : ain.writeFiles(paths.map((path) => ({ path, content }))),
  )

const send = (
  request: Request,
  { leave, get }: Flags,
  ain: AinService,
  terminal: Terminal,
): Effect.Effect<number, Failure> =>
  Effect.gen(function* () {
    let running = ain.run(request, { output: terminal, leave, get })
    if (terminal.pretty && get === undefined && isTerminal("stdout")) {
      const { prettySink } = yield* Effect.promise(() => import("./pretty.js"))
      const { write, end } = prettySink(terminal, yield* terminal.colors("stdout"))
      running = Effect.ensuring(
        ain.run(request, { output: { stdout: write, stderr: terminal.stderr }, leave }),
        Effect.promise(end),
      )
    }
    const { exitCode, misses } = yield* running
    // The body may not have ended its line.
    if (misses.length > 0)
      yield* terminal.say("stderr", `${get ? "" : "\n"}${renderMisses(misses, yield* terminal.colors("stderr"))}`)
    return exitCode
  })

export const runCall = (
  { flags, operands }: Parsed<Flags>,
  ain: AinService,
  terminal: Terminal,
): Effect.Effect<number, Failure> =>
  Effect.gen(function* () {
    if (flags.version) return yield* Effect.as(terminal.say("stdout", `ain ${VERSION}\n`), 0)
    if (flags.basic) return yield* Effect.as(basic(operands, ain, terminal), 0)
    if (flags.print && flags.get !== undefined)
      return yield* usageError("--get needs a response, and --print sends nothing")
    const variables = yield* variablesInput(flags)
    const backend = yield* backendInput(flags.backend)
    const names = [...operands, ...(flags.noStdin ? [] : yield* namesFromStdin)]
    if (names.length === 0)
      return yield* usageError("no template was named. Make one with ain -b first.ain, or see ain --help")

    const assignment = names.find((name) => /^\w+=/.test(name) && !isFile(name.replace(/!$/, "")))
    if (assignment)
      return yield* usageError(`there is no file named ${assignment}. To set a variable, put --vars before it`)

    const request = yield* ain.assemble({ ...variables, backend, templates: names.map(templateOf) })
    if (request.warnings.length > 0)
      yield* terminal.say("stderr", `${renderFindings(request.warnings, yield* terminal.colors("stderr"))}\n`)
    if (!flags.print) return yield* send(request, flags, ain, terminal)
    yield* terminal.say("stdout", yield* ain.print(request))
    return 0
  })

/** `ain TEMPLATE…`: one call. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { needsResponse } from "../core/backends/outputFlags.js"
import type { Call } from "../core/call/call.js"
import { type Failure, type InternalError, usageError } from "../core/diagnostics/errors.js"
import { hasFatal } from "../core/diagnostics/finding.js"
import type { Capability } from "../layers/capabilities.js"
import type { Files } from "../services/Files.js"
import { writeText } from "../services/streams.js"
import { loadTools, type Toolbox } from "../services/Toolbox.js"
import type { AssembleInput } from "../workflows/assemble/load.js"
import { findProject } from "../workflows/assemble/project.js"
import type { Template } from "../workflows/assemble/sources.js"
import { assemble } from "../workflows/call.js"
import type { ResponseRecorder } from "../workflows/send/displayOptions.js"
import { run } from "../workflows/send/run.js"
import type { CallSource } from "../workflows/typed/call.js"
import { type CallArguments, findFlagConflict } from "./callArguments.js"
import type { runAndDisplay } from "./displayCall.js"
import { backendStderr } from "./escapeControls.js"
import { type CommandEffect, showFindings, writeStdout } from "./handler.js"
import { namesFromStdin } from "./stdin.js"
import { isFile, isTypedCall, templateNamed } from "./templateNames.js"
import { isTerminal, Terminal } from "./terminal.js"

/** stdout need not be a terminal, so that `ain | jq` opens the picker too. */
const needsPicker = (args: CallArguments): Effect.Effect<boolean, InternalError, Files> =>
  args.templates.length === 0 && !args.noStdin && isTerminal("stdin") && isTerminal("stderr")
    ? Effect.map(findProject(".", args, true), Boolean)
    : Effect.succeed(false)

const templatesOf = (args: CallArguments): Effect.Effect<Array<Template>, InternalError, Files> =>
  Effect.gen(function* () {
    const names = [...args.templates, ...(args.noStdin ? [] : yield* namesFromStdin)]
    if (names.length === 0)
      return yield* usageError("no template was named. Make one with ain -b first.ain, or see ain --help")
    const assignment = names.find((name) => /^\w+=/.test(name) && !isFile(name.replace(/!$/, "")))
    if (assignment)
      return yield* usageError(`there is no file named ${assignment}. To set a variable, put --vars before it`)
    return yield* Effect.forEach(names, (name) => templateNamed(name, args))
  })

/** Checks the flags about the response. `-o -` is the same as no `-o`. */
export const withValidFlags = <A extends Partial<CallArguments>>(given: A): Effect.Effect<A, InternalError, Toolbox> =>
  Effect.gen(function* () {
    const args = /^(-|\/dev\/stdout)$/.test(given.output ?? "") ? { ...given, output: undefined } : given
    const conflict = findFlagConflict(args)
    if (conflict) return yield* usageError(conflict)
    if (args.select === undefined) return args
    const problem = (yield* loadTools(["jsonPath"]))("jsonPath").problemWith(args.select)
    return problem === undefined ? args : yield* usageError(`--select: ${problem}. A path looks like '$.items[0].id'`)
  })

const callSourceOf = (args: CallArguments): Effect.Effect<CallSource, Failure, Capability> =>
  Effect.gen(function* () {
    const isTyped = isTypedCall(args.templates)
    const templates = isTyped ? [] : yield* templatesOf(args.body === "-" ? { ...args, noStdin: true } : args)
    const input = { ...args, templates }
    if (!isTyped && !args.form && (args.headers ?? args.body) === undefined) return { input }
    const { typedSource } = yield* Effect.promise(() => import("./typedCall.js"))
    return yield* typedSource(isTyped ? args.templates : [], args, input)
  })

const printCall = (call: Call, flags: CallArguments): CommandEffect =>
  Effect.gen(function* () {
    const { withFlagOptions } = yield* Effect.promise(() => import("../core/backends/printedFlags.js"))
    const { print, printWarnings } = yield* Effect.promise(() => import("../workflows/send/print.js"))
    const printed = yield* Either.mapLeft(withFlagOptions(call, flags), (name) =>
      usageError(
        `${flags.share ? "--share" : "--print"} cannot do what ${name} does, since ${call.backend} has no such option`,
      ),
    )
    yield* showFindings(printWarnings(printed))
    const write = flags.share ? (yield* Effect.promise(() => import("../workflows/send/share.js"))).share : print
    yield* writeStdout(yield* write(printed))
    return 0
  })

const runIntoPipe = (
  call: Call,
  { leave, get }: CallArguments,
  recorder?: ResponseRecorder,
): ReturnType<typeof runAndDisplay> =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    const stderr = yield* backendStderr(terminal.stderr, terminal)
    const options = { output: { stdout: terminal.stdout, stderr }, leave, get }
    if (recorder === undefined) return yield* run(call, options)
    const { runRecorded } = yield* Effect.promise(() => import("../workflows/history/runRecorded.js"))
    return yield* runRecorded(call, options, recorder)
  }).pipe(Effect.scoped)

const sendCall = (call: Call, args: CallArguments, recorder?: ResponseRecorder): CommandEffect =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    const isDisplayed = needsResponse(args) || terminal.isPrettyOn("stdout")
    const send = isDisplayed ? (yield* Effect.promise(() => import("./displayCall.js"))).runAndDisplay : runIntoPipe
    const ended = yield* send(call, args, recorder)
    const { exitCode, misses, warnings = [] } = ended
    if (misses.length + warnings.length === 0) return exitCode
    // The body may not end with a newline.
    if (args.get === undefined) yield* writeText(terminal.stderr, "\n")
    const { showProblems } = yield* Effect.promise(() => import("./problems.js"))
    yield* showProblems(call, ended, args.showSecrets === true)
    return exitCode
  })

/** A call is made by a person if it has a terminal, and no other ain runs it. */
const goesIntoHistory = ({ history }: Call): boolean =>
  history === "always" ||
  (history === "onTerminal" && (isTerminal("stdout") || isTerminal("stderr")) && !process.env.AIN_PARENTS)

const makeCall = (assembled: Call, source: CallSource, args: CallArguments): CommandEffect => {
  const call = source.recordedAs ? { ...assembled, ...source.recordedAs } : assembled
  const entersHistory = goesIntoHistory(call)
  if (!entersHistory && args.save === undefined) return sendCall(assembled, args)
  return Effect.flatMap(
    Effect.promise(() => import("./recordCall.js")),
    ({ recordCall }) =>
      recordCall({ call, source, args, entersHistory }, (recorder) => sendCall(assembled, args, recorder)),
  )
}

const explainCall = (input: AssembleInput): CommandEffect =>
  Effect.gen(function* () {
    const { explain } = yield* Effect.promise(() => import("../workflows/explain.js"))
    const { value, findings } = yield* explain(input, yield* (yield* Terminal).colors("stdout"))
    yield* showFindings(findings)
    yield* writeStdout(value)
    return hasFatal(findings) ? 1 : 0
  })

export const runCall = (given: CallArguments): CommandEffect =>
  Effect.gen(function* () {
    const args = yield* withValidFlags(given)
    if (yield* needsPicker(args))
      return yield* (yield* Effect.promise(() => import("./picker.js"))).runPicker(args, runCall)
    const source = yield* callSourceOf(args)
    if (args.explain) return yield* explainCall(source.input)
    const call = yield* assemble(source.input)
    yield* showFindings(call.warnings)
    const work = args.print || args.share ? printCall(call, args) : makeCall(call, source, args)
    if (args.showSecrets) return yield* work
    return yield* Effect.catchAll(work, (error) =>
      Effect.flatMap(
        Effect.promise(() => import("../core/call/secrets.js")),
        ({ maskError }) => Effect.fail(maskError(error, call)),
      ),
    )
  })

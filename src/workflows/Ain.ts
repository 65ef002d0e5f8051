/** The service that does all that the command does, and the layer that provides it on Node. */

import { join } from "node:path"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import type { Request } from "../core/call/request.js"
import type { Response } from "../core/call/response.js"
import type { Fatal, InternalError } from "../core/diagnostics/errors.js"
import type { TestReport } from "../core/report/report.js"
import { toolboxLayer } from "../layers/node/toolbox.js"
import { Editor, terminalEditor } from "../services/Editor.js"
import { Executables, processExecutables } from "../services/Executables.js"
import { diskFiles, Files } from "../services/Files.js"
import { diskOutputFiles, type NewFile, OutputFiles } from "../services/OutputFiles.js"
import { nodeProcesses, Processes } from "../services/Processes.js"
import { diskTempFiles, TempFiles } from "../services/TempFiles.js"
import type { Toolbox } from "../services/Toolbox.js"
import { nodeTransport, Transport } from "../services/Transport.js"
import { processVariables, Variables } from "../services/Variables.js"
import { type AssembleInput, assemble } from "./assemble/assemble.js"
import type { CheckInput, CheckReport } from "./check.js"
import type { TestInput } from "./flow/test.js"
import type { ImportInput, ImportPlan } from "./import.js"
import type { PrintOptions } from "./send/print.js"
import { type RunOptions, type RunResult, run } from "./send/run.js"
import { send } from "./send/send.js"
import type { StreamedResponse } from "./send/stream.js"
import { traced } from "./trace.js"

/** What ain can do. */
export interface AinService {
  /** Reads and merges templates, and runs their executables. */
  readonly assemble: (input: AssembleInput) => Effect.Effect<Request, Fatal | InternalError>
  /** The request as a shell command. As with `-p`, its body is left in a file. */
  readonly print: (request: Request, options?: PrintOptions) => Effect.Effect<string, Fatal | InternalError>
  /** Sends the request, and reads the whole response. No status is a failure: see `passed`. */
  readonly send: (request: Request) => Effect.Effect<Response, Fatal | InternalError>
  /** Sends the request once, and leaves its body to be read as it comes. Assertions do not apply. */
  readonly stream: (request: Request) => Effect.Effect<StreamedResponse, Fatal | InternalError, Scope.Scope>
  /** Makes the call as the command does: the backend's output goes to `options.output`. */
  readonly run: (request: Request, options: RunOptions) => Effect.Effect<RunResult, Fatal | InternalError>
  /** Runs flows, as `ain test` does. */
  readonly test: (input: TestInput) => Effect.Effect<TestReport, Fatal | InternalError>
  /** Finds faults without running or sending anything, as `ain check` does. */
  readonly check: (input: CheckInput) => Effect.Effect<CheckReport, Fatal | InternalError>
  /** Turns a curl command, a Postman collection or an OpenAPI description into templates. It writes nothing. */
  readonly planImport: (input: ImportInput) => Effect.Effect<ImportPlan, Fatal | InternalError>
  /** Writes all of these files or none, and overwrites nothing. Their paths are relative to `folder`, if given. */
  readonly writeFiles: (files: ReadonlyArray<NewFile>, folder?: string) => Effect.Effect<void, Fatal | InternalError>
  /** The text of the template that `ain -b` gives. */
  readonly starter: Effect.Effect<string>
}

/** The outside capabilities, each of which a host can replace. */
export type Capability =
  Files | Variables | Processes | TempFiles | OutputFiles | Executables | Editor | Transport | Toolbox

/** The host's own where it gave one, and else the default, built on whichever were chosen before it. */
const capabilities: Effect.Effect<Context.Context<Capability>, never, Scope.Scope> = Effect.gen(function* () {
  const given = yield* Effect.context<never>()
  const or = <I, S>(tag: Context.Tag<I, S>, fallback: S): S =>
    Option.getOrElse(Context.getOption(given, tag), () => fallback)
  const files = or(Files, diskFiles)
  const processes = or(Processes, nodeProcesses())
  const tempFiles = or(TempFiles, diskTempFiles)
  return Context.make(Files, files).pipe(
    Context.merge(yield* Layer.build(toolboxLayer)),
    Context.add(Processes, processes),
    Context.add(TempFiles, tempFiles),
    Context.add(Variables, or(Variables, processVariables)),
    Context.add(OutputFiles, or(OutputFiles, diskOutputFiles)),
    Context.add(Executables, or(Executables, processExecutables(processes))),
    Context.add(Editor, or(Editor, terminalEditor(processes))),
    Context.add(Transport, or(Transport, yield* nodeTransport({ files, tempFiles, processes }))),
  )
})

export const makeAin: Effect.Effect<AinService, never, Scope.Scope> = Effect.map(capabilities, (context) => {
  const provided = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, Exclude<R, Capability>> =>
    Effect.mapInputContext(
      effect,
      (outer: Context.Context<Exclude<R, Capability>>) => Context.merge(outer, context) as Context.Context<R>,
    )
  /** What a plain call does not need is loaded on first use. */
  const later = <M, A, E, R>(
    load: () => Promise<M>,
    use: (module: M) => Effect.Effect<A, E, R>,
  ): Effect.Effect<A, E, Exclude<R, Capability>> => provided(Effect.flatMap(Effect.promise(load), use))
  return {
    assemble: (input) => provided(assemble(input)),
    print: (request, options) =>
      later(
        () => import("./send/print.js"),
        (module) => module.print(request, options),
      ),
    send: (request) => provided(send(request)),
    run: (request, options) => provided(run(request, options)),
    starter: later(
      () => import("./starter.js"),
      (module) => module.starter,
    ),
    stream: (request) =>
      later(
        () => import("./send/stream.js"),
        (module) => module.stream(request),
      ),
    test: (input) =>
      later(
        () => import("./flow/test.js"),
        (module) => module.test(input),
      ),
    check: (input) =>
      later(
        () => import("./check.js"),
        (module) => module.check(input),
      ),
    planImport: (input) =>
      later(
        () => import("./import.js"),
        (module) => module.planImport(input),
      ),
    writeFiles: (files, folder) => {
      const placed = files.map((file) => (folder === undefined ? file : { ...file, path: join(folder, file.path) }))
      return traced("write", Context.get(context, OutputFiles).createAll(placed))
    },
  }
})

/** ain as an Effect service. */
export class Ain extends Context.Tag("ain-effect/Ain")<Ain, AinService>() {
  /** Provides it on Node. Connections are reused for as long as the layer lives. */
  static readonly layer: Layer.Layer<Ain> = Layer.scoped(Ain, makeAin)

  /** The same, with some capabilities replaced. */
  static layerWith<Replaced, E, R>(replacements: Layer.Layer<Replaced, E, R>): Layer.Layer<Ain, E, R> {
    return Layer.provide(Layer.fresh(Ain.layer), replacements)
  }
}

/** Runs a backend for one hop, so that its status and headers can be read back. */

import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Scope from "effect/Scope"
import type {
  BodyCoding,
  ParsedOutput,
  Probe,
  ProbeFiles,
  RawOutput,
  ReadMode,
} from "../../../core/backends/adapter.js"
import { isChecked } from "../../../core/backends/adapter.js"
import { adapterFor } from "../../../core/backends/adapters.js"
import type { InternalError } from "../../../core/diagnostics/errors.js"
import { loggedRequest, withCookieHeader } from "../../../core/http/exchange.js"
import { isFinal } from "../../../core/http/head.js"
import type { HttpRequest } from "../../../core/http/request.js"
import type { HttpResponse, TransferResult } from "../../../core/http/response.js"
import { codingsOf } from "../../../core/http/response.js"
import { fromLatin1, toLatin1 } from "../../../core/text/bytes.js"
import { inTempFolder, writeSideFiles } from "../../../services/commandFiles.js"
import type { Child } from "../../../services/Processes.js"
import {
  afterLastChunk,
  concatReaders,
  discard,
  pump,
  type Reader,
  readerOf,
  type Writer,
} from "../../../services/streams.js"
import { readBack } from "../../../services/TempFiles.js"
import { type HopOptions, ProgramFailure, transportError } from "../../../services/Transport.js"
import { yieldToEventLoop } from "../../../services/yieldToEventLoop.js"
import { checkCompleteness } from "./completeness.js"
import { headsInLogFile, headsOnStdout, type ResponseStart } from "./heads.js"
import { installPlugin } from "./plugin.js"
import { type BackendResources, settingsReader, startBackend, writeFilesToRun } from "./start.js"

export const withSettings = (request: HttpRequest, mode: ReadMode): HttpRequest =>
  adapterFor(request).withSettings(request, mode, settingsReader(request))

const bytesOf = (latin1: string): Uint8Array => Buffer.from(latin1, "latin1")

/** Collects a program's stderr and log file, and forwards the parts that the user should see. */
interface OutputMonitor {
  readonly readLog: Effect.Effect<string, InternalError>
  readonly parsed: () => ParsedOutput
  /** Completes once the program has closed its stderr. */
  readonly done: Effect.Effect<void, InternalError>
}

const monitorOutput = (
  child: Child,
  plan: Probe,
  logText: Effect.Effect<string, InternalError>,
  show: Writer,
): Effect.Effect<OutputMonitor, never, Scope.Scope> => {
  const output = { stderr: "", log: "" }
  let shownSoFar = 0
  const onOutput = (more: Partial<RawOutput>): Effect.Effect<void, InternalError> => {
    Object.assign(output, more)
    const fresh = plan.parseOutput(output).shown.slice(shownSoFar)
    shownSoFar += fresh.length
    return fresh === "" ? Effect.void : show(bytesOf(fresh))
  }
  const readLog = Effect.tap(logText, (log) => onOutput({ log }))
  const readStderr = pump(child.stderr, (chunk) => onOutput({ stderr: output.stderr + toLatin1(chunk) }))
  return Effect.map(Effect.forkScoped(readStderr), (fiber) => ({
    readLog,
    parsed: () => plan.parseOutput(output),
    done: Effect.asVoid(Effect.zipRight(Fiber.join(fiber), readLog)),
  }))
}

interface RunningProbe {
  readonly request: HttpRequest
  readonly plan: Probe
  readonly child: Child
  readonly monitor: OutputMonitor
  readonly mode: ReadMode
  readonly spool: Effect.Effect<Reader, InternalError>
  readonly archive: Effect.Effect<Reader, InternalError> | undefined
}

const failureOf = ({ request, monitor }: RunningProbe, exitCode: number, fallbackMessage: string): InternalError => {
  const detail = `${request.backend} failed with exit code ${exitCode}: ${fromLatin1(monitor.parsed().errorMessage ?? fallbackMessage)}`
  return exitCode === 0 ? transportError(1, detail) : new ProgramFailure({ reason: "Transport", detail, exitCode })
}

const startOf = ({ plan, child, monitor, mode }: RunningProbe): Effect.Effect<ResponseStart, InternalError> => {
  if (plan.headsInLog === undefined) return headsOnStdout(child.stdout)
  const reader = plan.usesSpool ? { read: Effect.as(pump(child.stdout, discard), undefined) } : child.stdout
  return headsInLogFile(reader, Effect.map(monitor.readLog, plan.headsInLog), mode.isStream && !plan.usesSpool)
}

const bodyOf = ({ plan, child, spool }: RunningProbe, first: Uint8Array | undefined): Reader => {
  if (plan.usesSpool) return plan.bodiless ? readerOf([]) : concatReaders([spool])
  return concatReaders([Effect.succeed(readerOf(first?.length ? [first] : [])), Effect.succeed(child.stdout)])
}

const IS_DECODED = { encoded: false, deferred: true, decoded: true, unknown: undefined }

const withDecoding = (
  response: HttpResponse<Reader>,
  bodyCoding: BodyCoding,
  { plan, mode }: RunningProbe,
): Effect.Effect<HttpResponse<Reader>> => {
  const codings = codingsOf(response)
  if (codings.length === 0 || !isChecked(mode)) return Effect.succeed(response)
  return Effect.map(
    Effect.promise(() => import("../decodeBody.js")),
    ({ decodeBody, verifyCodings }) =>
      bodyCoding === "deferred"
        ? { ...response, body: decodeBody(response.body, codings, plan.badEncodingExitCode) }
        : verifyCodings(response),
  )
}

const readReply = (running: RunningProbe): Effect.Effect<HttpResponse<Reader>, InternalError> =>
  Effect.gen(function* () {
    const { request, plan, child, monitor, mode, archive } = running
    const exited = Effect.zipRight(monitor.done, child.exitCode)
    const start = yield* startOf(running)
    const head = start.heads.at(-1)
    if (head === undefined || !isFinal(head)) {
      yield* pump(child.stdout, discard)
      return yield* failureOf(running, yield* exited, "no HTTP response came")
    }
    // ain must first read whatever the program wrote to stderr before its stdout.
    yield* yieldToEventLoop
    const logged = start.request ?? fromLatin1(monitor.parsed().request ?? "")
    const known = { ...head, earlier: start.heads.slice(0, -1), sent: loggedRequest(logged, request) }
    // The bytes after a 101 belong to another protocol. Closing the scope ends the program.
    if (head.status === 101) return { ...known, body: readerOf([]), transferResult: () => ({ exitCode: 0 }) }

    const bodyCoding = plan.bodyCoding(head, yield* monitor.readLog)
    let exitCode = 0
    let size = 0
    let unverified: string | undefined
    const finish = Effect.flatMap(exited, (code) => {
      exitCode = code
      if (code !== 0 && !plan.httpStatusExitCodes.includes(code))
        return failureOf(running, code, "the response was cut short")
      const checked = Effect.flatMap(monitor.readLog, (log) =>
        checkCompleteness({ plan, mode, head, bodyCoding, size, log, archive }),
      )
      return Effect.map(checked, (reason) => {
        unverified = reason
      })
    })
    const transferResult = (): TransferResult => {
      const { times, after } = monitor.parsed()
      return { exitCode, times, unverified, stdout: bytesOf(after?.stdout ?? ""), stderr: bytesOf(after?.stderr ?? "") }
    }
    const counted = Effect.tap(bodyOf(running, start.first).read, (chunk) => {
      size += chunk?.length ?? 0
    })
    const body = afterLastChunk({ read: counted }, () => finish)
    const loss = plan.missingBodyReason?.(head)
    return yield* withDecoding(
      { ...known, body, transferResult, isDecoded: IS_DECODED[bodyCoding], loss },
      bodyCoding,
      running,
    )
  })

export const probe = (
  request: HttpRequest,
  options: HopOptions,
  resources: BackendResources,
): Effect.Effect<HttpResponse<Reader>, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const { tempFiles } = resources
    const adapter = adapterFor(request)
    const placement = inTempFolder(request)
    const { body, side } = yield* writeFilesToRun(withCookieHeader(request), resources)
    const probeFiles = yield* writeSideFiles(
      [...(adapter.sideFiles?.(request) ?? []), ["log", ""], ["response", ""]],
      placement,
      tempFiles,
    )
    const { archive: suffix, plugin } = isChecked(options) ? adapter : {}
    const files: ProbeFiles = {
      body,
      side: new Map([...side, ...probeFiles]),
      log: probeFiles.get("log") ?? "",
      spool: probeFiles.get("response") ?? "",
      archive:
        suffix && (yield* tempFiles.create({ ...placement, prefix: "ain-archive", suffix, content: readerOf([]) })),
      plugin: plugin && (yield* installPlugin(plugin, placement.folder)),
    }
    const plan = adapter.probe(request, files, options)
    const child = yield* startBackend(request, plan.command, resources)
    const logText = Effect.map(readBack(tempFiles, files.log, Number.POSITIVE_INFINITY), (bytes) =>
      bytes ? toLatin1(bytes) : "",
    )
    const monitor = yield* monitorOutput(child, plan, logText, options.log)
    const scope = yield* Effect.scope
    const open = (path: string): Effect.Effect<Reader, InternalError> => Scope.extend(tempFiles.open(path), scope)
    const archive = files.archive === undefined ? undefined : open(files.archive)
    return yield* readReply({ request, plan, child, monitor, mode: options, spool: open(files.spool), archive })
  })

/** Runs a backend so that its status and headers can be read back. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Probe } from "../../../core/backends/backend.js"
import { BACKENDS } from "../../../core/backends/backends.js"
import type { Request } from "../../../core/call/request.js"
import { InternalError } from "../../../core/diagnostics/errors.js"
import { type Head, locationOf } from "../../../core/http/head.js"
import { valuesOf } from "../../../core/http/headers.js"
import { concatBytes, fromBytes, toLatin1 } from "../../../core/text/bytes.js"
import type { Child } from "../../../services/Processes.js"
import type { Reply } from "../../../services/Transport.js"
import { awaiting, type Chunks, iteratorOf, pump, readAtMost } from "../../host/chunks.js"
import { CUT_SHORT } from "../builtin/failure.js"
import { inTempFolder, type Resources, startBackend, writeCommandFiles } from "./commandFiles.js"

const EMPTY = new Uint8Array()

const readAll = async (chunks: Chunks): Promise<Uint8Array> =>
  (await readAtMost(chunks, Number.POSITIVE_INFINITY)) ?? EMPTY

interface Start {
  readonly heads: ReadonlyArray<Head>
  /** What was read of the body along with the heads. */
  readonly first: Uint8Array
}

/** How many bytes of body the backend prints at least. */
const lengthOf = ({ status, headers }: Head, { bodiless }: Probe): number => {
  const isAsSent = valuesOf(headers, "content-encoding").length + valuesOf(headers, "transfer-encoding").length === 0
  return (
    (isAsSent && !bodiless && status !== 304 && status !== 204 && Number(valuesOf(headers, "content-length")[0])) || 0
  )
}

/** Reads heads off the front of stdout, passing over the body of each redirect that was followed. */
const readHeads = async (stdout: AsyncIterator<Uint8Array>, plan: Probe): Promise<Start> => {
  const heads: Array<Head> = []
  let text = ""
  /** The offset of the first match at or after `from`, reading on until there is one. */
  const seek = async (pattern: RegExp, from: number): Promise<number> => {
    for (;;) {
      const at = text.slice(from).search(pattern)
      if (at >= 0) return from + at
      const next = await stdout.next()
      if (next.done) return -1
      text += toLatin1(next.value)
    }
  }
  for (let start = 0; ; ) {
    const end = await seek(/\r\n\r\n/, start)
    const [head] = end < 0 ? [] : plan.parseHeads(text.slice(start, end))
    if (head === undefined) return { heads, first: EMPTY }
    heads.push(head)
    const isFollowed = plan.showsRedirects && locationOf(head) !== undefined
    start = isFollowed ? await seek(/HTTP\/[\d.]+ \d{3}[^\r\n]*\r\n/, end + 4 + lengthOf(head, plan)) : -1
    if (start < 0) return { heads, first: Buffer.from(text.slice(end + 4), "latin1") }
  }
}

interface Scratch {
  readonly log: () => Promise<Uint8Array>
  readonly spool: () => Chunks
}

const readReply = async (request: Request, plan: Probe, child: Child, scratch: Scratch): Promise<Reply> => {
  const stderr: Array<Uint8Array> = []
  let stderrTaken = 0
  const stderrRead = pump(child.stderr, (chunk) => void stderr.push(chunk))
  const stdout = iteratorOf(child.stdout)
  const rest: Chunks = { [Symbol.asyncIterator]: () => stdout }
  let exitCode = 0

  const finish = async (answered: boolean): Promise<void> => {
    await stderrRead
    exitCode = await child.exitCode
    if (answered && (exitCode === 0 || plan.statusCodes.includes(exitCode))) return
    const cause =
      plan.explain(fromBytes(concatBytes(stderr)), fromBytes(await scratch.log())) ??
      (answered ? "the response was cut short" : "no HTTP response came")
    const detail = `${request.backend} failed with exit code ${exitCode}: ${cause}`
    throw new InternalError({ reason: "Transport", detail, exitCode: exitCode || 1 })
  }

  const extra = plan.body === "stdout" ? EMPTY : await readAll(rest)
  /** The log is complete by the time the body starts. */
  const fromLog = async (): Promise<Start> => {
    const first: Uint8Array = (await stdout.next()).value ?? EMPTY
    return { first, heads: plan.parseHeads(toLatin1(await scratch.log())) }
  }
  const { heads, first } = plan.heads === "stdout" ? await readHeads(stdout, plan) : await fromLog()
  const head = heads.at(-1)
  if (head === undefined || head.status < 200) {
    await pump(rest, () => {})
    await finish(false)
  }

  async function* body(): AsyncGenerator<Uint8Array> {
    let size = first.length
    if (size > 0) yield first
    for await (const chunk of plan.body === "spool" && !plan.bodiless ? scratch.spool() : rest) {
      size += chunk.length
      yield chunk
    }
    await finish(true)
    // HTTPie does not notice this itself.
    if (plan.heads === "stdout" && head && size < lengthOf(head, plan)) {
      throw new InternalError({ reason: "Transport", detail: CUT_SHORT })
    }
  }
  const takeStderr = (): Uint8Array => {
    const fresh = stderr.slice(stderrTaken)
    stderrTaken = stderr.length
    return concatBytes(fresh)
  }
  const program = { takeStderr, ending: () => ({ exitCode, stdout: extra }) }
  return { status: 0, headers: [], ...head, earlier: heads.slice(0, -1), body: body(), program }
}

export const probe = (request: Request, resources: Resources): Effect.Effect<Reply, InternalError, Scope.Scope> =>
  Effect.gen(function* () {
    const { tempFiles } = resources
    const placement = inTempFolder(request)
    const files = yield* writeCommandFiles(request, placement, resources)
    const log = yield* tempFiles.create({ ...placement, prefix: "ain-log", content: [] })
    const spool = yield* tempFiles.create({ ...placement, prefix: "ain-response", content: [] })
    const plan = BACKENDS[request.backend].probe(request, { ...files, log, spool })
    const child = yield* startBackend(request, plan.command, resources)
    const scratch = { log: () => readAll(tempFiles.chunks(log)), spool: () => tempFiles.chunks(spool) }
    return yield* awaiting(() => readReply(request, plan, child, scratch))
  })

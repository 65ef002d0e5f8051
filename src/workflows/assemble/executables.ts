/** Runs the executables of a call together, under its Timeout. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Findings, fatalIn } from "../../core/diagnostics/finding.js"
import type { Invocation } from "../../core/expand/executables.js"
import { quoteWord } from "../../core/syntax/escape.js"
import { clip, fromBytes } from "../../core/text/bytes.js"
import { Executables, type Executed } from "../../services/Executables.js"
import type { Environment } from "../../services/Variables.js"
import { step, timeoutText } from "../trace.js"

const MAX_RUNNING = 32
const SHOWN_OUTPUT = 4000

/** What it printed, or the rest of a sentence that says what went wrong. */
const outcomeOf = ({ exitCode, stdout, stderr }: Executed): Either.Either<string, string> => {
  if (exitCode === 0 && stdout.length > 0) return Either.right(fromBytes(stdout).replace(/^\ufeff/, ""))
  const printed = [stdout, stderr].map((bytes) =>
    clip(fromBytes(bytes.subarray(0, 4 * SHOWN_OUTPUT)).trim(), SHOWN_OUTPUT),
  )
  const shown = printed.filter(Boolean).join("\n").replace(/\r\n?/g, "\n")
  const cause = exitCode === 0 ? "printed nothing" : `failed with exit code ${exitCode}`
  return Either.left(shown === "" ? cause : `${cause}\n${exitCode === 0 ? "On stderr it" : "It"} printed:\n${shown}`)
}

export interface Ran {
  readonly outputs: ReadonlyMap<Invocation, string>
  readonly spentMs: number
}

export const runExecutables = (
  invocations: ReadonlyArray<Invocation>,
  environment: Environment,
  timeoutMs: number | undefined,
  findings: Findings,
): Effect.Effect<Ran, never, Executables> =>
  Effect.gen(function* () {
    const outputs = new Map<Invocation, string>()
    const executables = yield* Executables
    const started = yield* Clock.currentTimeMillis

    const runOne = ({ argv, line }: Invocation): Effect.Effect<string, string> =>
      Effect.flatMap(Clock.currentTimeMillis, (now) => {
        const run = executables.run(argv, environment).pipe(
          Effect.mapError(({ detail }) => `failed: ${detail.replace(`cannot run ${argv[0]}: `, "")}`),
          Effect.flatMap(outcomeOf),
        )
        const traced = step("executable", run, { file: line.source.name, line: line.number })
        if (timeoutMs === undefined) return traced
        const duration = started + timeoutMs - now
        const onTimeout = (): string => timeoutText(timeoutMs)
        return duration > 0 ? Effect.timeoutFail(traced, { duration, onTimeout }) : Effect.fail(onTimeout())
      })

    const results = yield* Effect.forEach(invocations, (one) => Effect.either(runOne(one)), {
      concurrency: MAX_RUNNING,
    })
    invocations.forEach((invocation, index) => {
      const result = results[index] ?? Either.left("did not run")
      const command = clip(invocation.argv.map(quoteWord).join(" ").replaceAll("\n", "\\n"), 200)
      if (Either.isRight(result)) outputs.set(invocation, result.right)
      else findings.push(fatalIn(invocation.line, `Executable ${command} ${result.left}`))
    })
    return { outputs, spentMs: (yield* Clock.currentTimeMillis) - started }
  })

/** Reads a recorded call as one side of `ain diff`. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Failure, type InternalError, usageError } from "../../core/diagnostics/errors.js"
import { masker, secretsInBody } from "../../core/values/mask.js"
import { isDistinctive, secretsInHeaders, secretValues } from "../../core/values/secrets.js"
import type { Files } from "../../services/Files.js"
import type { HistoryFiles } from "../../services/HistoryFiles.js"
import type { Store } from "../../services/Store.js"
import type { Toolbox } from "../../services/Toolbox.js"
import type { Variables } from "../../services/Variables.js"
import { findProject } from "../assemble/project.js"
import { loadVariables, type VariablesInput } from "../assemble/variables.js"
import { bodyProblem } from "../history/entry.js"
import { exchangeOf, readHistoryEntry } from "../history/read.js"
import type { DiffSide } from "./side.js"

/** A response is recorded as it came, and may echo a secret of its profile. That profile may be gone by now. */
const secretsOfProfile = (input: VariablesInput): Effect.Effect<Array<string>, never, Files | Variables | Store> =>
  findProject(".", input).pipe(
    Effect.flatMap((project) => loadVariables(input, project, "call")),
    Effect.map(({ value }) => secretValues(value.variables).filter(isDistinctive)),
    Effect.orElseSucceed(() => []),
  )

export const recordedSide = (
  number: number,
  input: VariablesInput,
): Effect.Effect<DiffSide, Failure, Files | HistoryFiles | Toolbox | Variables | Store> =>
  Effect.gen(function* () {
    const name = `call ${number}`
    const cannotCompare = (reason: string): InternalError => usageError(`${name} cannot be compared: ${reason}`)
    const entry = yield* readHistoryEntry(number, input)
    const exchange = yield* Effect.mapError(exchangeOf(entry), ({ detail }) => cannotCompare(detail))
    const problem = bodyProblem(entry)
    if (problem !== undefined) return yield* cannotCompare(problem)
    const body = yield* Either.mapLeft(exchange.content(), (reason) => cannotCompare(`it has ${reason}`))
    const ofProfile = yield* secretsOfProfile({ ...input, profile: entry.profile })
    const mask = masker([...ofProfile, ...secretsInHeaders(exchange.headers), ...secretsInBody(body)])
    return { name, request: `${entry.method} ${entry.url}`, head: exchange, body, mask, warnings: [] }
  })

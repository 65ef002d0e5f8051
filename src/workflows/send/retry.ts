/** The link that tries a call again until it passes. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Schedule from "effect/Schedule"
import { InternalError } from "../../core/diagnostics/errors.js"
import { withinTimeout } from "../timeout.js"
import type { Answer, Link } from "./sender.js"

/** A try that has been read to its end. Its answer gives the body again. */
export interface Tried {
  readonly answer: Answer
  readonly passed: boolean
}

/** Gives the first try that passes, or else the last. If the Timeout ends the tries, the last response still counts. */
export const retrying =
  (weigh: (answer: Answer) => Effect.Effect<Tried, InternalError>): Link =>
  (next) =>
  (request) => {
    let attempt = 0
    let last: Either.Either<Tried, InternalError> | undefined
    const tryOnce = Effect.suspend(() => next({ ...request, attempt: ++attempt })).pipe(
      Effect.flatMap(weigh),
      Effect.scoped,
      Effect.either,
      Effect.tap((outcome) => {
        last = outcome
      }),
    )
    const tries = Effect.repeat(tryOnce, {
      schedule: Schedule.passthrough(Schedule.spaced(request.retry.delayMs)),
      until: (outcome) => attempt > request.retry.times || (Either.isRight(outcome) && outcome.right.passed),
    })
    const afterTimeout = (error: InternalError): Either.Either<Tried, InternalError> =>
      last === undefined
        ? Either.left(error)
        : Either.mapLeft(
            last,
            ({ detail }) =>
              new InternalError({ reason: "Timeout", detail: `${error.detail}. The last try: ${detail}` }),
          )
    return withinTimeout(request, Effect.asVoid(tries)).pipe(
      Effect.matchEffect({ onSuccess: () => last ?? Effect.dieMessage("no try was made"), onFailure: afterTimeout }),
      Effect.map(({ answer }) => answer),
    )
  }

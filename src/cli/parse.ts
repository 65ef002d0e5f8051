/** From arguments to typed flags. */
import * as CliConfig from "@effect/cli/CliConfig"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type InternalError, usageError } from "../core/errors.js"
import type { BackendName } from "../core/request/request.js"
import { hint } from "../core/suggest.js"
import { backendNamed } from "../core/template/sections.js"
import type { VariablesInput } from "../workflows/variables.js"
import type { Command } from "./commands.js"
import { flagsOf, normalise } from "./normalise.js"

export interface Parsed<A> {
  readonly flags: A
  readonly operands: ReadonlyArray<string>
}

export const parse = <A>(
  { options }: Command<A>,
  args: ReadonlyArray<string>,
): Effect.Effect<Parsed<A>, InternalError> =>
  Effect.gen(function* () {
    const { flags, operands } = yield* Either.mapLeft(normalise(args, flagsOf(options)), usageError)
    // Only options that read files or prompt use the platform's services, and ours are all text.
    const parsing = Options.processCommandLine(options, flags, CliConfig.defaultConfig) as Effect.Effect<
      [unknown, Array<string>, A],
      unknown
    >
    const [, leftOver, parsed] = yield* Effect.mapError(parsing, () => usageError("cannot read the flags. See --help"))
    return leftOver.length > 0 ? yield* usageError(`cannot read the flag ${leftOver[0]}`) : { flags: parsed, operands }
  })

export const variablesInput = (flags: {
  readonly env: ReadonlyArray<string>
  readonly vars: ReadonlyArray<string>
}): Either.Either<VariablesInput, InternalError> => {
  const stray = flags.vars.find((pair) => pair.indexOf("=") < 1)
  if (stray !== undefined)
    return Either.left(usageError(`each word after --vars must be NAME=VALUE, and ${stray} is not`))
  const pairs = flags.vars.map((pair) => [pair.slice(0, pair.indexOf("=")), pair.slice(pair.indexOf("=") + 1)])
  return Either.right({ vars: Object.fromEntries(pairs), envFiles: flags.env.length > 0 ? flags.env : undefined })
}

export const backendInput = (name: string | undefined): Either.Either<BackendName | undefined, InternalError> =>
  name === undefined
    ? Either.right(undefined)
    : Either.mapLeft(backendNamed(name), (problem) => usageError(`--backend: ${problem}`))

export const choice = <A extends string>(
  what: string,
  given: string,
  choices: ReadonlyArray<A>,
): Either.Either<A, InternalError> =>
  Either.fromNullable(
    choices.find((one) => one === given),
    () => usageError(`unknown ${what} "${given}". ${hint(given, choices)}`),
  )

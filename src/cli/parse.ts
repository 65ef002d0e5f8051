/** From arguments to typed flags. */
import * as CliConfig from "@effect/cli/CliConfig"
import * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type InternalError, usageError } from "../core/diagnostics/errors.js"
import type { BackendName } from "../core/http/request.js"
import { backendNamed } from "../core/sections/backend.js"
import { hint } from "../core/text/suggest.js"
import type { VariablesInput } from "../workflows/assemble/variables.js"
import type { Command } from "./commands.js"
import { type Flag, flagsOf } from "./flags.js"
import { normalise } from "./normalise.js"

/** `normalise` has already suggested a flag for any unknown one. This limit spares the library its own search. */
const CONFIG = CliConfig.make({ isCaseSensitive: true, autoCorrectLimit: Number.POSITIVE_INFINITY })

export interface Parsed<A> {
  readonly flags: A
  readonly operands: ReadonlyArray<string>
}

const parseFlag = ({ option, long }: Flag, args: ReadonlyArray<string>): Effect.Effect<unknown, InternalError> =>
  // Only options that read files or prompt use the platform's services, and ours are all text.
  Effect.mapBoth(
    Options.processCommandLine(option, args, CONFIG) as Effect.Effect<[unknown, Array<string>, unknown], unknown>,
    {
      onSuccess: ([, , value]) => value,
      onFailure: () => usageError(`cannot read the flag ${long}`),
    },
  )

/** Only the flags that were given are parsed: the library takes as long over one that is absent. */
export const parse = <A>(command: Command<A>, args: ReadonlyArray<string>): Effect.Effect<Parsed<A>, InternalError> =>
  Effect.gen(function* () {
    const known = flagsOf(command)
    const { flags, operands } = yield* Either.mapLeft(normalise(args, known), usageError)
    const parsed = Object.fromEntries(known.map(({ key, absent }) => [key, absent]))
    for (const [flag, given] of flags) parsed[flag.key] = yield* parseFlag(flag, given)
    return { flags: parsed as A, operands }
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

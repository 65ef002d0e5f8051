/** Constructors for options and operands, and the options that several commands share. */

import * as Args from "@effect/cli/Args"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Options from "@effect/cli/Options"
import * as ValidationError from "@effect/cli/ValidationError"
import * as Either from "effect/Either"
import { messageOf } from "../core/diagnostics/problem.js"
import { BACKEND_NAMES, type BackendName } from "../core/http/request.js"
import { backendNamed } from "../core/sections/backend.js"
import { hint } from "../core/text/suggest.js"
import { unmark } from "./normalizeArgs.js"
import { parseAssignment } from "./shortcut.js"

const described = <A>(option: Options.Options<A>, description: string, alias?: string): Options.Options<A> =>
  Options.withDescription(alias === undefined ? option : Options.withAlias(option, alias), description)

export const flag = (name: string, description: string, alias?: string): Options.Options<boolean> =>
  described(Options.boolean(name), description, alias)

/** `placeholder` is shown in help. Completion offers files for `FILE` and `PATH`, and each choice of `a|b`. */
export const values = (
  name: string,
  placeholder: string,
  description: string,
  alias?: string,
): Options.Options<Array<string>> =>
  Options.map(
    Options.repeated(described(Options.withPseudoName(Options.text(name), placeholder), description, alias)),
    (all) => all.map(unmark),
  )

export const valuesIfAny = (...option: Parameters<typeof values>): Options.Options<Array<string> | undefined> =>
  Options.map(values(...option), (all) => (all.length > 0 ? all : undefined))

/** The last value given wins, so that a flag can override the same flag in a shell alias. */
export const value = (...option: Parameters<typeof values>): Options.Options<string | undefined> =>
  Options.map(values(...option), (all) => all.at(-1))

export const operands = (name: string): Args.Args<Array<string>> =>
  Args.map(Args.repeated(Args.text({ name })), (all) => all.map(unmark))

/** Parses an option's value, if it has one. A `Left` from `parse` is the complete error message. */
export const parsedWith = <A, B>(
  option: Options.Options<A | undefined>,
  parse: (given: A) => Either.Either<B, string>,
): Options.Options<B | undefined> =>
  Options.mapEffect(option, (given) =>
    given === undefined
      ? Either.right(undefined)
      : Either.mapLeft(parse(given), (problem) => ValidationError.invalidValue(HelpDoc.p(problem))),
  )

export const oneOf =
  <A extends string>(what: string, choices: ReadonlyArray<A>) =>
  (given: string): Either.Either<A, string> =>
    Either.fromNullable(
      choices.find((choice) => choice === given),
      () => `unknown ${what} "${given}". ${hint(given, choices)}`,
    )

const parseVarsWord = (word: string): Either.Either<readonly [string, string], string> =>
  Either.fromNullable(parseAssignment(word), () => `each word after --vars must be NAME=VALUE, and ${word} is not`)

const parseVars = (words: ReadonlyArray<string>): Either.Either<Record<string, string>, string> =>
  Either.map(Either.all(words.map(parseVarsWord)), (pairs) => Object.fromEntries(pairs))

const parseBackend = (name: string): Either.Either<BackendName, string> =>
  Either.mapLeft(backendNamed(name), (problem) => `--backend: ${messageOf(problem)}`)

const parseSeed = (given: string): Either.Either<number, string> =>
  /^\d{1,15}$/.test(given) ? Either.right(Number(given)) : Either.left("--seed needs a whole number of up to 15 digits")

/** An output file may not be a template or a flow, because `ain -o *.ain` would overwrite the first template. */
export const outputFileOption = (
  name: string,
  description: string,
  alias?: string,
): Options.Options<string | undefined> =>
  parsedWith(value(name, "FILE", description, alias), (path) =>
    path === "" || /\.(flow|ain)$/.test(path)
      ? Either.left(`--${name} takes the name of a file to write, and ${path || "an empty name"} is not one`)
      : Either.right(path),
  )

/** Each key is the member of the arguments that the option fills. */
export const SHARED = {
  profile: value("profile", "PROFILE", "Read .env.PROFILE over .env"),
  envFiles: valuesIfAny("env", "FILE", "Read variables from FILE", "e"),
  vars: parsedWith(values("vars", "NAME=VALUE...", "Set variables. Comes after the files"), parseVars),
  backend: parsedWith(value("backend", BACKEND_NAMES.join("|"), "Call with"), parseBackend),
  seed: parsedWith(value("seed", "N", "Repeat randoms"), parseSeed),
  noProject: flag("no-project", "Use no Ainfile"),
  noPretty: flag("no-pretty", "Plain output"),
  showSecrets: flag("show-secrets", "Do not mask them on the terminal"),
  updateSnapshots: flag("update-snapshots", "Write snapshots"),
  include: flag("include", "Print the status and headers too", "i"),
  select: value("select", "JSONPATH", "Print only what this path finds"),
  output: outputFileOption("output", "Save the body to FILE", "o"),
  verbose: flag("verbose", "Show what was sent and came, and times"),
}

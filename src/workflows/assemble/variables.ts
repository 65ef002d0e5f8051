/** Gathers a call's variables: given ones, then the environment, then `.env` files. */

import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { type Checked, clean, collect } from "../../core/diagnostics/checked.js"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import type { Finding } from "../../core/diagnostics/finding.js"
import type { LazyEnvironment } from "../../core/http/request.js"
import type { Assignment } from "../../core/syntax/envFile.js"
import type { Variable, VariableMap } from "../../core/values/scope.js"
import { Files } from "../../services/Files.js"
import { type FolderInput, within } from "../../services/paths.js"
import { ancestryOf, Variables } from "../../services/Variables.js"
import { readingAll, readSource } from "./sources.js"

/**
 * A variable's value. `{ literal }` is data whatever it holds: use it for any text that you did not write.
 * A `Redacted` value is literal too, and is masked wherever ain shows it.
 */
export type Value = string | number | boolean | { readonly literal: string } | Redacted.Redacted<string>

/** Where a call's variables come from, besides the environment. */
export interface VariablesInput extends FolderInput {
  /** As `--vars`. */
  readonly vars?: Readonly<Record<string, Value>> | undefined
  /** As `-e`: the later file wins. The default is `.env` if there is one, and `[]` reads none. */
  readonly envFiles?: ReadonlyArray<string> | undefined
}

/** Names the variables that are literal, so that they stay so in a nested ain. */
const LITERALS = "AIN_LITERALS"

const MAX_NESTING = 8

/** Linux refuses to start a program with a longer entry in its environment. */
const MAX_ENTRY_BYTES = 128 * 1024

const fitsEnvironment = (name: string, value: string): boolean =>
  !value.includes("\0") &&
  (value.length < MAX_ENTRY_BYTES / 4 || Buffer.byteLength(`${name}=${value}`) < MAX_ENTRY_BYTES)

export const environmentOf = (variables: VariableMap): LazyEnvironment => ({
  get: (name) => variables.get(name)?.value,
  all: () => {
    const names = [...variables.keys()]
    const entries = names.map((name) => [name, variables.get(name)?.value ?? ""] as const)
    const literals = names.filter((name) => variables.get(name)?.literal || variables.get(name)?.isPrinted)
    const fitting = Object.fromEntries(entries.filter(([name, value]) => fitsEnvironment(name, value)))
    return literals.length > 0 ? { ...fitting, [LITERALS]: literals.join(",") } : fitting
  },
})

/** Node has already replaced the bytes of an argument or an inherited variable that are not UTF-8. */
const fromOutside = (name: string, value: string, literal: boolean): Variable => {
  if (!value.includes("\ufffd")) return { value, literal }
  const warning: Finding = {
    severity: "warning",
    message: `The value of ${name} seems to have had bytes that are not UTF-8`,
  }
  return { value, literal, warning }
}

const fromInput = (name: string, value: Value): Variable => {
  if (typeof value !== "object") return fromOutside(name, String(value), false)
  if (Redacted.isRedacted(value)) return { value: String(Redacted.value(value)), literal: true, secret: true }
  return { value: value.literal, literal: true }
}

const readEnvFiles = ({
  envFiles,
  cwd,
}: VariablesInput): Effect.Effect<Checked<Array<Array<Assignment>>>, Failure, Files> =>
  Effect.gen(function* () {
    const usual = envFiles ? undefined : yield* (yield* Files).stat(within(cwd, ".env"))
    // A folder named `.env` is a Python virtual environment.
    const paths = envFiles ?? (usual && usual.kind !== "folder" ? [".env"] : [])
    if (paths.length === 0) return clean([])
    const sources = yield* readingAll(paths.map((path) => readSource(path, cwd)))
    const { parseEnvFile } = yield* Effect.promise(() => import("../../core/syntax/envFile.js"))
    return collect(sources.map(parseEnvFile))
  })

export const gatherVariables = (
  input: VariablesInput,
): Effect.Effect<Checked<ReadonlyMap<string, Variable>>, Failure, Files | Variables> =>
  Effect.gen(function* () {
    const environment = yield* (yield* Variables).environment
    if (ancestryOf(environment).length > MAX_NESTING) {
      return yield* usageError(`ain is nested more than ${MAX_NESTING} deep. Does a template call itself?`)
    }
    const { value: files, findings } = yield* readEnvFiles(input)
    const variables = new Map<string, Variable>(
      files.flat().map(({ name, value, warning }) => [name, { value, warning }]),
    )
    const { [LITERALS]: listed, ...inherited } = environment
    const literals = listed?.split(",") ?? []
    for (const [name, value] of Object.entries(inherited))
      variables.set(name, fromOutside(name, value, literals.includes(name)))
    for (const [name, value] of Object.entries(input.vars ?? {})) variables.set(name, fromInput(name, value))
    return { value: variables, findings }
  })

/** Gathers a call's variables: given ones, then the environment, then `.env` files. */
import * as Effect from "effect/Effect"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import type { Finding, Findings } from "../../core/diagnostics/finding.js"
import type { Variable, Variables as VariableMap } from "../../core/expand/variables.js"
import type { Request } from "../../core/http/request.js"
import { ancestryOf } from "../../layers/node/processes/tree.js"
import { Files } from "../../services/Files.js"
import { Variables } from "../../services/Variables.js"
import { readDecoded } from "./sources.js"

/** A variable's value. `{ literal }` is data whatever it holds: use it for any text that you did not write. */
export type Value = string | { readonly literal: string }

/** Where a call's variables come from, besides the environment. */
export interface VariablesInput {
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

export const environmentOf = (variables: VariableMap): Request["environment"] => ({
  get: (name) => variables.get(name)?.value,
  all: () => {
    const names = [...variables.keys()]
    const entries = names.map((name) => [name, variables.get(name)?.value ?? ""] as const)
    const literals = names.filter((name) => variables.get(name)?.literal)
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

export const gatherVariables = (
  { vars = {}, envFiles }: VariablesInput,
  findings: Findings,
): Effect.Effect<ReadonlyMap<string, Variable>, Failure, Files | Variables> =>
  Effect.gen(function* () {
    const environment = yield* (yield* Variables).environment
    if (ancestryOf(environment).length > MAX_NESTING) {
      return yield* usageError(`ain is nested more than ${MAX_NESTING} deep. Does a template call itself?`)
    }
    const variables = new Map<string, Variable>()
    // A folder named `.env` is a Python virtual environment.
    const isDefaultThere =
      envFiles === undefined && ((yield* (yield* Files).stat(".env"))?.kind ?? "folder") !== "folder"
    for (const path of envFiles ?? (isDefaultThere ? [".env"] : [])) {
      const text = yield* readDecoded(path)
      const { parseEnvFile } = yield* Effect.promise(() => import("../../core/syntax/envFile.js"))
      for (const [name, variable] of parseEnvFile(path, text, findings)) variables.set(name, variable)
    }
    const literals = environment[LITERALS]?.split(",") ?? []
    for (const [name, value] of Object.entries(environment)) {
      if (name !== LITERALS) variables.set(name, fromOutside(name, value, literals.includes(name)))
    }
    for (const [name, value] of Object.entries(vars)) {
      variables.set(
        name,
        typeof value === "string" ? fromOutside(name, value, false) : { value: value.literal, literal: true },
      )
    }
    return variables
  })

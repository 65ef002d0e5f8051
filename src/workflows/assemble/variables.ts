/** Loads a call's variables: `--vars` first, then the environment, then `.env` files. */

import { dirname } from "node:path"
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import type { StateKey } from "../../core/call/call.js"
import type { StoredCookie } from "../../core/call/login.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import { warning } from "../../core/diagnostics/finding.js"
import { REMEMBERED_FROM_SCRIPT, shadowing, type Variable, type VariableMap } from "../../core/values/scope.js"
import { isDistinctive } from "../../core/values/secrets.js"
import type { Files } from "../../services/Files.js"
import type { Store } from "../../services/Store.js"
import { ancestryOf, type Environment, Variables } from "../../services/Variables.js"
import type { ProfileState } from "../state/document.js"
import { type EnvInput, readEnvFiles } from "./envFiles.js"
import { IMPORTED, LITERALS } from "./programEnvironment.js"
import { absolute, findProject, type Project } from "./project.js"

/**
 * A variable's value. `{ literal }` is data whatever it holds: use it for any text that you did not write.
 * A `Redacted` value is literal too, and is masked wherever ain shows it.
 */
export type VariableValue = string | number | boolean | { readonly literal: string } | Redacted.Redacted<string>

/** Where a call's variables come from, besides the environment. */
export interface VariablesInput extends EnvInput {
  /** As `--vars`. */
  readonly vars?: Readonly<Record<string, VariableValue | undefined>> | undefined
}

const MAX_NESTING = 8

/** Node has already replaced the bytes of an argument or an inherited variable that are not UTF-8. */
const externalVariable = (name: string, value: string, literal: boolean): Variable => {
  if (!value.includes("\ufffd")) return { value, literal }
  return { value, literal, warning: warning(`The value of ${name} seems to have had bytes that are not UTF-8`) }
}

const fromInput = (name: string, value: VariableValue): Variable => {
  if (typeof value !== "object") return externalVariable(name, String(value), false)
  if (Redacted.isRedacted(value)) return { value: String(Redacted.value(value)), literal: true, secret: true }
  return { value: value.literal, literal: true }
}

const PROFILE = "AIN_PROFILE"

/**
 * This variable is set for every program that a flow runs, so that a nested ain neither reads nor writes remembered
 * values.
 */
const IN_FLOW = "AIN_FLOW"

type RunMode = "call" | "flow"

export interface RememberedSecret {
  readonly name: string
  readonly variable: Variable
  /** The origin that issued the secret. No other origin may receive it. */
  readonly givenBy: string | undefined
}

/** Remembered secrets stay apart from the other variables until a call's origin is known. */
export interface RememberedSecrets {
  /** The most recent secret is last. */
  readonly secrets: ReadonlyArray<RememberedSecret>
  readonly otherVariables: VariableMap
}

export interface ProjectVariables {
  readonly rememberedSecrets?: RememberedSecrets | undefined
  readonly variables: ReadonlyMap<string, Variable>
  readonly project: Project | undefined
  readonly stateKey: StateKey
  readonly rememberedCookies: ReadonlyArray<StoredCookie> | undefined
}

const loadProfileState = (stateKey: StateKey): Effect.Effect<ProfileState, never, Store> =>
  Effect.flatMap(
    Effect.promise(() => import("../state/profiles.js")),
    ({ readState }) => readState(stateKey),
  )

type NamedVariables = Array<readonly [string, Variable]>

const rememberedIn = (profileState: ProfileState | undefined): Array<RememberedSecret> =>
  profileState?.values.map(({ name, givenBy, isFromScript, ...value }) => ({
    name,
    givenBy,
    variable: { ...value, literal: true, origin: isFromScript ? REMEMBERED_FROM_SCRIPT : "remembered" },
  })) ?? []

/** A nested ain inherits the secrets of the call that runs it, and values made of them. They keep their origin. */
const secretsAmong = (inherited: NamedVariables, secrets: ReadonlyArray<RememberedSecret>): Array<RememberedSecret> =>
  inherited.flatMap(([name, variable]) => {
    const holds = ({ variable: { value } }: RememberedSecret): boolean =>
      variable.value === value || (isDistinctive(value) && variable.value.includes(value))
    const source = variable.literal && name !== "AIN_ROOT" ? secrets.find(holds) : undefined
    return source ? [{ name, variable: { ...variable, secret: true }, givenBy: source.givenBy }] : []
  })

const builtinVariables = (
  project: Project | undefined,
  profile: string | undefined,
  mode: RunMode,
  imported: ReadonlySet<string>,
): NamedVariables =>
  Object.entries({
    [PROFILE]: profile,
    [IN_FLOW]: mode === "flow" && "1",
    AIN_ROOT: project?.root,
    [IMPORTED]: [...imported].join(","),
  }).flatMap(([name, value]) =>
    value ? [[name, { value, literal: name === "AIN_ROOT", origin: "ain" }] as const] : [],
  )

/** `process.env.NAME` is `undefined` when it is not set, and so is the variable then. */
const inputVariables = ({ vars = {} }: VariablesInput): NamedVariables =>
  Object.entries(vars).flatMap(([name, value]) =>
    value === undefined || value === null ? [] : [[name, fromInput(name, value)] as const],
  )

const inheritedFrom = ({ [LITERALS]: listed, ...environment }: Environment): NamedVariables => {
  const literals = listed?.split(",") ?? []
  return Object.entries(environment).map(([name, value]) => [
    name,
    { ...externalVariable(name, value, literals.includes(name)), origin: "the environment" },
  ])
}

/** The order of precedence is `vars`, the environment, remembered values, the `.env` files, and last `[Vars]`. */
export const loadVariables = (
  input: VariablesInput,
  project: Project | undefined,
  mode: RunMode,
): Effect.Effect<Checked<ProjectVariables>, Failure, Files | Variables | Store> =>
  Effect.gen(function* () {
    const environment = yield* (yield* Variables).environment
    if (ancestryOf(environment).length > MAX_NESTING) {
      return yield* usageError(`ain is nested more than ${MAX_NESTING} deep. Does a template call itself?`)
    }
    const profile = (input.profile ?? environment[PROFILE]) || undefined
    const stateKey = { root: project?.root ?? absolute(input.cwd, "."), profile }
    const { value: fromFiles, findings } = yield* readEnvFiles({ ...input, profile }, project)
    const { variables, imported } = fromFiles
    const profileState =
      project && mode === "call" && !environment[IN_FLOW] ? yield* loadProfileState(stateKey) : undefined
    const values = rememberedIn(profileState)
    for (const { name, variable } of values.filter(({ variable }) => !variable.secret))
      variables.set(name, shadowing(variables.get(name), variable))
    const stored = values.filter(({ variable }) => variable.secret)
    const inherited = inheritedFrom(environment)
    const inheritedSecrets = secretsAmong(inherited, stored)
    const exported = new Map([
      ...inherited.filter(([name]) => !inheritedSecrets.some((secret) => secret.name === name)),
      ...builtinVariables(project, profile, mode, imported),
      ...inputVariables(input),
    ])
    for (const [name, variable] of exported) variables.set(name, { ...variable, exported: variable.value })
    const secrets = [...stored, ...inheritedSecrets].filter(({ name }) => !exported.has(name))
    const rememberedSecrets = secrets.length > 0 ? { secrets, otherVariables: variables } : undefined
    return {
      value: { variables, project, stateKey, rememberedCookies: profileState?.cookies, rememberedSecrets },
      findings,
    }
  })

/** Loads the variables once for each project, however many flows or templates are in it. */
export const makeVariablesLoader = (
  input: VariablesInput,
): ((file: string) => Effect.Effect<Checked<ProjectVariables>, Failure, Files | Variables | Store>) => {
  const byFolder = new Map<string, Checked<ProjectVariables>>()
  const byRoot = new Map<string | undefined, Checked<ProjectVariables>>()
  return (file) =>
    Effect.gen(function* () {
      const known = byFolder.get(dirname(file))
      if (known) return known
      const project = yield* findProject(file, input)
      const loaded = byRoot.get(project?.root) ?? (yield* loadVariables(input, project, "flow"))
      byRoot.set(project?.root, loaded)
      byFolder.set(dirname(file), loaded)
      return loaded
    })
}

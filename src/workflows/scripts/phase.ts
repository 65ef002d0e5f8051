/** Runs a call's `before` scripts, or its `after` scripts, in order. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { ScriptCheck, ScriptEvent, ScriptsResult } from "../../core/call/scripts.js"
import { allReferences, type ParsedTemplate } from "../../core/call/template.js"
import { replaceInPrelude } from "../../core/scripts/placeholders.js"
import { type PostmanRequest, requestFromScript } from "../../core/scripts/postman.js"
import { SCOPES_PRELUDE, type Scopes } from "../../core/scripts/scopes.js"
import { effectiveTimeoutMs } from "../../core/sections/config.js"
import type { ScriptPhase } from "../../core/sections/scripts.js"
import type { Definition } from "../../core/sections/vars.js"
import { lineText } from "../../core/syntax/line.js"
import { overlay, type Variable, type VariableMap } from "../../core/values/scope.js"
import { isDistinctive, secretValues } from "../../core/values/secrets.js"
import type { SandboxContext, ScriptInput, ScriptOutput } from "../../services/Sandbox.js"
import type { CallContext } from "../assemble/context.js"
import { type HostServices, makeHost } from "./host.js"
import type { LoadedScripts, Script } from "./load.js"
import type { ScriptSession } from "./session.js"

/** How long a script may take in a call that has no Timeout. */
const DEFAULT_LIMIT_MS = 30_000

/** The state that the two phases of one call share. */
export interface ScriptRun {
  readonly loaded: LoadedScripts
  readonly templates: ReadonlyArray<ParsedTemplate>
  readonly definitions: ReadonlyArray<Definition>
  readonly session: ScriptSession
  readonly sandbox: SandboxContext
  readonly scopes: Scopes
  readonly info: ScriptInput["info"]
  readonly isVisible: (name: string, variable: Variable) => boolean
  /** The variables that the call's scripts or captures have changed so far. */
  readonly changed: Set<string>
}

interface PhaseResult extends ScriptsResult {
  readonly request: PostmanRequest
}

/** A variable that has changed in the call takes precedence, even over a step's `--vars`. */
export const withChanges = (variables: VariableMap, { session, changed }: ScriptRun): VariableMap =>
  overlay(variables, { get: (name) => (changed.has(name) ? session.own.get(name) : undefined), keys: () => changed })

const checkAtLineOf = ({ line }: Script): ScriptCheck => ({
  file: line.source.name,
  line: line.number,
  source: lineText(line),
})

export const scriptFailure = (script: Script, actual: string): ScriptCheck => ({
  ...checkAtLineOf(script),
  failure: { expected: "the script to end without an error", actual },
})

/** The sandbox reports no line numbers, so a test gets the first line that holds its name in quotes. */
const checksOf = (script: Script, { tests, errors }: ScriptOutput): Array<ScriptCheck> => [
  ...tests.map(({ name, error }) => {
    const { name: file, lines } = script.source
    const index = lines.findIndex((text) => [...`"'\``].some((quote) => text.includes(quote + name + quote)))
    return {
      ...(index < 0
        ? { ...checkAtLineOf(script), source: `${name} (${file})` }
        : { file, line: index + 1, source: name }),
      failure: error === undefined ? undefined : { expected: "the test to pass", actual: error },
    }
  }),
  ...errors.map((error) => scriptFailure(script, error)),
]

const visibleAmong = (names: Iterable<string>, variables: VariableMap, run: ScriptRun): Map<string, Variable> => {
  const visible = new Map<string, Variable>()
  for (const name of names) {
    const variable = variables.get(name)
    if (variable && run.isVisible(name, variable)) visible.set(name, variable)
  }
  return visible
}

/** A prelude goes on a script's first line, so that the script's line numbers stay right. */
const onOneLine = (prelude: string): string => prelude.replace(/(?<=\{)\n/g, "").replaceAll("\n", ";")

export const inputFor = (
  run: ScriptRun,
  phase: ScriptPhase,
  code: string,
  context: ScriptInput["context"],
): ScriptInput => ({
  code,
  phase,
  limitMs: effectiveTimeoutMs(run.loaded.config.timeoutMs, DEFAULT_LIMIT_MS) ?? DEFAULT_LIMIT_MS,
  info: run.info,
  context,
})

/** Adds what one script did to the result of those before it. */
const withOutput = (earlier: PhaseResult, script: Script, output: ScriptOutput): PhaseResult => {
  const { changes, isSkipped } = output
  const { nextRequest = earlier.nextStep } = changes ?? {}
  const request =
    changes && script.phase === "before" ? requestFromScript(changes.request) : Either.right(earlier.request)
  return {
    ...earlier,
    checks: earlier.checks.concat(
      checksOf(script, output),
      Either.isLeft(request) ? scriptFailure(script, request.left) : [],
    ),
    request: Either.getOrElse(request, () => earlier.request),
    nextStep: nextRequest === undefined || nextRequest === null ? nextRequest : String(nextRequest),
    isSkipped,
  }
}

/** As in newman, a script that throws does not stop the next one, and what it did until then counts. */
export const runPhase = (
  run: ScriptRun,
  phase: ScriptPhase,
  given: CallContext,
  values: Pick<ScriptInput["context"], "response" | "cookies"> & { readonly request: PostmanRequest },
): Effect.Effect<PhaseResult, never, HostServices> =>
  Effect.gen(function* () {
    const { templates, session, sandbox, scopes, changed } = run
    const variables = withChanges(given.variables, run)
    const events: Array<ScriptEvent> = []
    const secrets: Array<string> = []
    const host = makeHost({
      templates,
      context: { ...given, variables },
      cookies: session.cookies,
      onEvent: (event) => events.push(event),
      onSecrets: (found) => secrets.push(...found),
    })
    let result: PhaseResult = { checks: [], events, secrets, request: values.request }
    for (const script of run.loaded.scripts.filter((script) => script.phase === phase)) {
      const visible = visibleAmong(variables.keys(), variables, run)
      secrets.push(...secretValues(visible).filter(isDistinctive))
      const context = { ...values, ...scopes.valuesFor(visible), request: result.request, data: scopes.row() }
      const prelude = phase === "before" ? replaceInPrelude(allReferences(templates), variables, scopes.scriptName) : ""
      const code = onOneLine(SCOPES_PRELUDE + prelude) + script.code
      const output = yield* sandbox.run(inputFor(run, phase, code, context), host)
      result = withOutput(result, script, output)
      if (output.changes === undefined) break
      const names = scopes.apply(output.changes.mutations)
      for (const name of names) changed.add(name)
      secrets.push(...secretValues(visibleAmong(names, variables, run)).filter(isDistinctive))
      if (output.isSkipped) break
    }
    return result
  })

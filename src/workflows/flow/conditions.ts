/** Loads and decides the checks of `if`, `while` and `unless`, and finds the faults of an action's controls. */

import * as Effect from "effect/Effect"
import { type Checked, findingsOf } from "../../core/diagnostics/checked.js"
import { type Findings, hasFatal } from "../../core/diagnostics/finding.js"
import { type ConditionResult, evaluateCondition } from "../../core/expect/evaluate.js"
import { type Assertion, toolsFor } from "../../core/expect/expectation.js"
import { secretsShownBy } from "../../core/expect/secrets.js"
import type { Controls } from "../../core/flow/controls.js"
import { expandCondition, expandList } from "../../core/flow/expressions.js"
import type { Exchange } from "../../core/http/response.js"
import { namesIn } from "../../core/sections/vars.js"
import { referencesIn, type WrittenLine } from "../../core/syntax/written.js"
import type { Variable } from "../../core/values/scope.js"
import { isSecretName } from "../../core/values/secretName.js"
import type { Files } from "../../services/Files.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { toolFindings } from "../assemble/checks.js"
import type { CallContext } from "../assemble/context.js"
import { hasSchemas, loadSchemas } from "../assemble/schemas.js"
import type { FlowState } from "./state.js"
import { addSecrets, addSecretVariables } from "./state.js"

type LoadEffect<A> = Effect.Effect<Checked<A | undefined>, never, Files | Toolbox>

const loadList = (line: WrittenLine, context: CallContext): LoadEffect<ReadonlyArray<Variable>> =>
  Effect.map(context.generators.loadFor(referencesIn(line)), () => expandList(line, context))

const loadCondition = (line: WrittenLine, context: CallContext, hasResponse: boolean): LoadEffect<Assertion> =>
  Effect.gen(function* () {
    yield* context.generators.loadFor(referencesIn(line))
    const { value, findings } = expandCondition(line, context, hasResponse)
    if (value === undefined) return { value, findings }
    const sections = { value: { Assert: [{ value, line }] }, findings }
    const loaded = hasSchemas(sections.value) ? yield* loadSchemas(sections, context.cwd) : sections
    const entries = loaded.value.Assert ?? []
    const tools = yield* loadTools(toolsFor({ assertions: [value], captures: [] }))
    const all = loaded.findings.concat(toolFindings(entries, tools))
    return { value: hasFatal(all) ? undefined : entries[0]?.value, findings: all }
  })

/** A line's variables count as used columns, and a failure may show their values. */
const recordVariables = (line: WrittenLine, state: FlowState): void => {
  for (const name of namesIn(referencesIn(line))) {
    state.usedVariables?.add(name)
    const variable = state.context.variables.get(name)
    if (variable) addSecretVariables(state, new Map([[name, variable]]))
  }
}

/** `name` is the loop's variable. A response may hold any item of a secret list, so all are masked from the start. */
export const listItems = (name: string, line: WrittenLine, state: FlowState): LoadEffect<ReadonlyArray<Variable>> =>
  Effect.map(loadList(line, state.context), ({ value, findings }) => {
    recordVariables(line, state)
    const items = isSecretName(name) ? value?.map((item) => ({ ...item, secret: true })) : value
    for (const item of items ?? []) if (item.secret) state.secrets.add(item.value)
    return { value: items, findings }
  })

/** An `if` has no exchange. The result has no value if the line has a fatal. */
export const decideCondition = (
  line: WrittenLine,
  state: FlowState,
  exchange?: Exchange,
): LoadEffect<ConditionResult> =>
  Effect.gen(function* () {
    recordVariables(line, state)
    const { value: check, findings } = yield* loadCondition(line, state.context, exchange !== undefined)
    if (check === undefined) return { value: undefined, findings }
    const tools = yield* loadTools(toolsFor({ assertions: [check], captures: [] }))
    const result = evaluateCondition(check, exchange, tools)
    if (result.miss) addSecrets(state, secretsShownBy(check, result.miss))
    return { value: result, findings: findings.concat(result.warnings) }
  })

/**
 * For `ain check`, and for the check before a flow's first request. The context must be lenient. All the actions of a
 * `use` share its blocks, so `checkedLines` remembers the lines that are done.
 */
export const checkControls = (
  { blocks, retry, repeat }: Controls,
  context: CallContext,
  checkedLines: Set<WrittenLine>,
): Effect.Effect<Findings, never, Files | Toolbox> => {
  const checks: Array<LoadEffect<unknown>> = []
  const add = (line: WrittenLine | undefined, load: (line: WrittenLine) => LoadEffect<unknown>): void => {
    if (line === undefined || checkedLines.has(line)) return
    checkedLines.add(line)
    checks.push(load(line))
  }
  for (const block of blocks) {
    if (block.kind === "for") add(block.list, (line) => loadList(line, context))
    if (block.kind === "if") add(block.condition, (line) => loadCondition(line, context, false))
  }
  for (const check of [retry?.unless, repeat?.condition]) add(check, (line) => loadCondition(line, context, true))
  return Effect.map(Effect.all(checks), findingsOf)
}

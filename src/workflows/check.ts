/** Finds faults in templates and flows with the core of a real call. It runs nothing and sends nothing. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { headersOf } from "../core/call/build.js"
import { prepare } from "../core/call/prepare.js"
import type { Failure } from "../core/diagnostics/errors.js"
import { distinct, type Finding, type Findings, fatalAt } from "../core/diagnostics/finding.js"
import { overlay, type Variable, type Variables as VariableMap } from "../core/expand/variables.js"
import { parseStep, stepsOf } from "../core/flow/step.js"
import { mediaTypeOf } from "../core/http/headers.js"
import { checkJsonBody } from "../core/lint/jsonBody.js"
import { checkWholeRequest } from "../core/lint/wholeRequest.js"
import type { Merged } from "../core/sections/sections.js"
import type { Place, Source } from "../core/syntax/pieces.js"
import { isDistinctive, masker, secretValues } from "../core/values/secrets.js"
import { Files } from "../services/Files.js"
import type { Variables } from "../services/Variables.js"
import { completeRequest } from "./assemble/assemble.js"
import { beside, findFiles, readSource } from "./assemble/sources.js"
import { environmentOf, gatherVariables, type VariablesInput } from "./assemble/variables.js"
import { step } from "./trace.js"

/** What to check. */
export interface CheckInput extends VariablesInput {
  /** Templates, flows, and folders to search for `*.ain` and `*.flow`. None means the current folder. */
  readonly paths: ReadonlyArray<string>
}

/** What a check found. */
export interface CheckReport {
  readonly files: ReadonlyArray<string>
  readonly findings: ReadonlyArray<Finding>
}

/** A line that is one expression and nothing else is how a file includes sections. */
const mayInclude = (source: Source): boolean => {
  let holdsData = false
  return source.lines.some((line) => {
    if (/^\s*\[/.test(line)) holdsData = /^\s*\[\s*(body|host|method|backend\s*\])/i.test(line)
    return !holdsData && /^\s*\$(\(.*\)|\{[^}]*\})\s*(#.*)?$/.test(line)
  })
}

const inspect = (
  sources: ReadonlyArray<Source>,
  variables: VariableMap,
  findings: Findings,
): Effect.Effect<Merged, never, Files> =>
  Effect.gen(function* () {
    const prepared = prepare(sources, { variables, lenient: true }, findings)
    const merged = prepared?.finish(new Map()) ?? {}
    const surroundings = {
      config: prepared?.config ?? {},
      backend: undefined,
      spentMs: 0,
      environment: environmentOf(variables),
    }
    yield* completeRequest(merged, surroundings, findings)
    const body = (merged.Body ?? []).map((entry) => entry.line)
    const fault = checkJsonBody(body, mediaTypeOf(headersOf(merged)))
    if (fault) findings.push(fault)
    return merged
  })

/** A file that cannot be read is one more finding, at the step that names it if there is one. */
const load = (path: string, findings: Findings, namedAt?: Place): Effect.Effect<Source | undefined, never, Files> =>
  Effect.gen(function* () {
    const report = (message: string): undefined =>
      void findings.push(namedAt ? fatalAt(namedAt, message) : { severity: "fatal", file: path, message })
    const kind = (yield* (yield* Files).stat(path))?.kind
    // Reading a pipe or a device that a stranger's flow names could wait for ever.
    if (namedAt && kind !== "file")
      return report(kind ? `${path} is not a regular file` : `Cannot find the file ${path}`)
    const read = yield* Effect.either(readSource(path))
    if (Either.isRight(read)) return read.right
    if (read.left._tag === "InternalError") return report(read.left.detail)
    findings.push(...read.left.findings)
    return undefined
  })

const checkFlow = (flow: Source, inherited: VariableMap, findings: Findings): Effect.Effect<void, never, Files> =>
  Effect.gen(function* () {
    const captured = new Map<string, Variable>()
    const variables = overlay(inherited, captured)
    const places = stepsOf(flow)
    if (places.length === 0) findings.push(fatalAt({ source: flow, number: 1 }, "The flow has no steps"))
    for (const place of places) {
      const parsed = parseStep(place, { variables, lenient: true }, findings)
      if (parsed === undefined) continue
      const sources: Array<Source> = []
      for (const name of parsed.templates) {
        const source = name === undefined ? undefined : yield* load(beside(flow.name, name), findings, place)
        if (source) sources.push(source)
      }
      const merged = yield* inspect(sources, overlay(variables, parsed.vars), findings)
      if (sources.length === parsed.templates.length) {
        findings.push(...checkWholeRequest(merged, sources.some(mayInclude), place))
      }
      for (const { value } of merged.Capture ?? []) captured.set(value.name, { value: "", unknown: true })
    }
  })

export const check = (input: CheckInput): Effect.Effect<CheckReport, Failure, Files | Variables> =>
  step(
    "check",
    Effect.gen(function* () {
      const files = yield* findFiles(input.paths, [".ain", ".flow"])
      const findings: Findings = []
      const variables = yield* gatherVariables(input, findings)
      for (const file of files) {
        const source = yield* load(file, findings)
        if (source === undefined) continue
        yield* file.endsWith(".flow") ? checkFlow(source, variables, findings) : inspect([source], variables, findings)
      }
      // A stranger's template can name any variable, and a secret one must not reach a log.
      const mask = masker(secretValues(variables).filter(isDistinctive))
      const shown = distinct(findings).map(({ expanded: _, ...finding }) => ({
        ...finding,
        message: mask(finding.message),
      }))
      const order = new Map(files.map((file, index) => [file, index]))
      const rank = ({ file = "" }: Finding): number => order.get(file) ?? files.length
      return { files, findings: shown.sort((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0)) }
    }),
  )

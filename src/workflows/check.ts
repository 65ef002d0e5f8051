/** Finds faults in templates and flows with the core of a real call. It runs nothing and sends nothing. */
import * as Effect from "effect/Effect"
import { finish, prepare } from "../core/call/prepare.js"
import type { ParsedTemplate } from "../core/call/template.js"
import { after, type Checked, clean, collect, findingsOf, refused } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import { distinct, type Finding, type Findings, fatalAt } from "../core/diagnostics/finding.js"
import type { Place, Source } from "../core/diagnostics/source.js"
import type { Capture } from "../core/expect/expectation.js"
import { expandStep, noSteps, stepsOf } from "../core/flow/step.js"
import { mediaTypeOf } from "../core/http/mediaType.js"
import type { BackendName } from "../core/http/request.js"
import { checkJsonBody } from "../core/lint/jsonBody.js"
import { checkWholeRequest, mayInclude } from "../core/lint/wholeRequest.js"
import { headersOf } from "../core/sections/headers.js"
import { valuesIn } from "../core/sections/section.js"
import type { Merged } from "../core/sections/sections.js"
import type { WrittenLine } from "../core/syntax/written.js"
import { masker } from "../core/values/mask.js"
import { overlay, type Variable } from "../core/values/scope.js"
import { isDistinctive, secretValues } from "../core/values/secrets.js"
import { Files } from "../services/Files.js"
import { beside, within } from "../services/paths.js"
import type { Toolbox } from "../services/Toolbox.js"
import type { Variables } from "../services/Variables.js"
import { completeRequest, type Setting } from "./assemble/request.js"
import { makeTemplateReader, notAFile, readSource, type TemplateReader } from "./assemble/sources.js"
import { gatherVariables, type VariablesInput } from "./assemble/variables.js"
import { findFiles, type PathsInput } from "./findFiles.js"
import { traced } from "./trace.js"

/** What to check: templates, flows, and folders to search for `*.ain` and `*.flow`. */
export interface CheckInput extends VariablesInput, PathsInput {
  /** As `--backend`. */
  readonly backend?: BackendName | undefined
}

/** What a check found. */
export interface CheckReport {
  readonly files: ReadonlyArray<string>
  readonly findings: ReadonlyArray<Finding>
}

interface Checking extends Setting {
  readonly read: TemplateReader
}

type Needs = Files | Toolbox

const inspect = (
  templates: ReadonlyArray<ParsedTemplate>,
  setting: Setting,
): Effect.Effect<Checked<Merged>, never, Needs> => {
  const prepared = prepare(templates, { variables: setting.variables, lenient: true })
  const merged = after(prepared.findings, finish(prepared.value, new Map()))
  const { Body = [], Headers } = merged.value
  const fault = checkJsonBody(Body, mediaTypeOf(headersOf(Headers)))
  return Effect.map(
    completeRequest(merged, setting, { config: prepared.value.config, spentMs: 0, secrets: () => [] }),
    ({ warnings }) => ({ value: merged.value, findings: fault ? [...warnings, fault] : warnings }),
  )
}

/** A file that cannot be read is one more finding. */
const orFindings = <A>(
  reading: Effect.Effect<A, Failure, Files>,
  report: (message: string) => Finding,
): Effect.Effect<Checked<A | undefined>, never, Files> =>
  Effect.match(reading, {
    onSuccess: clean,
    onFailure: (error) => ({
      value: undefined,
      findings: error._tag === "Fatal" ? error.findings : [report(error.detail)],
    }),
  })

const readNamed = (
  name: string,
  place: Place,
  { read, cwd }: Checking,
): Effect.Effect<Checked<ParsedTemplate | undefined>, never, Files> =>
  Effect.gen(function* () {
    const path = beside(place.source.name, name)
    const info = yield* (yield* Files).stat(within(cwd, path))
    // Reading a pipe or a device that a stranger's flow names could wait for ever.
    if (info?.kind !== "file") return refused(fatalAt(place, notAFile(path, info)))
    return yield* orFindings(read(path), (message) => fatalAt(place, message))
  })

/** Gives what the step captures. */
const checkStep = (line: WrittenLine, checking: Checking): Effect.Effect<Checked<Array<Capture>>, never, Needs> =>
  Effect.gen(function* () {
    const { value: expanded, findings } = expandStep(line, { variables: checking.variables, lenient: true })
    if (expanded === undefined) return { value: [], findings }
    const { step } = expanded
    const names = step.templates.filter((name) => name !== undefined)
    const templates = collect(yield* Effect.forEach(names, (name) => readNamed(name, line, checking)))
    const merged = yield* inspect(templates.value, { ...checking, variables: overlay(checking.variables, step.vars) })
    const isOpen = templates.value.some(({ source }) => mayInclude(source))
    const whole =
      templates.value.length === step.templates.length
        ? checkWholeRequest(merged.value, checking.backend, isOpen, line)
        : []
    return {
      value: valuesIn(merged.value.Capture),
      findings: [...findings, ...templates.findings, ...merged.findings, ...whole],
    }
  })

const checkFlow = (flow: Source, checking: Checking): Effect.Effect<Findings, never, Needs> =>
  Effect.gen(function* () {
    const lines = stepsOf(flow)
    if (lines.length === 0) return [noSteps(flow)]
    const captured = new Map<string, Variable>()
    const variables = overlay(checking.variables, captured)
    const steps = yield* Effect.forEach(lines, (line) =>
      Effect.tap(checkStep(line, { ...checking, variables }), ({ value }) => {
        for (const { name } of value) captured.set(name, { value: "", unknown: true })
      }),
    )
    return findingsOf(steps)
  })

const checkFile = (file: string, checking: Checking): Effect.Effect<Findings, never, Needs> =>
  Effect.gen(function* () {
    const unreadable = (message: string): Finding => ({ severity: "fatal", file, message })
    if (file.endsWith(".flow")) {
      const { value, findings } = yield* orFindings(readSource(file, checking.cwd), unreadable)
      return value ? yield* checkFlow(value, checking) : findings
    }
    const { value, findings } = yield* orFindings(checking.read(file), unreadable)
    return value ? (yield* inspect([value], checking)).findings : findings
  })

export const check = (input: CheckInput): Effect.Effect<CheckReport, Failure, Needs | Variables> =>
  traced(
    "check",
    Effect.gen(function* () {
      const { cwd } = input
      const files = yield* findFiles(input, [".ain", ".flow"])
      const { value: variables, findings } = yield* gatherVariables(input)
      const checking = { variables, cwd, backend: input.backend, read: makeTemplateReader(cwd) }
      const found = yield* Effect.forEach(files, (file) => checkFile(file, checking))
      // A stranger's template can name any variable, and a secret one must not reach a log.
      const mask = masker(secretValues(variables).filter(isDistinctive))
      const shown = distinct([...findings, ...found.flat()]).map(({ expanded: _, ...finding }) => ({
        ...finding,
        message: mask(finding.message),
      }))
      const order = new Map(files.map((file, index) => [file, index]))
      const rank = ({ file = "" }: Finding): number => order.get(file) ?? files.length
      return { files, findings: shown.sort((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0)) }
    }),
  )

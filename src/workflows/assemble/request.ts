/** From parsed templates to a `Request`. A call, a flow's step and `ain check` all come through here. */
import * as Effect from "effect/Effect"
import { buildRequest, missingSections, namedFiles, type Surroundings } from "../../core/call/build.js"
import { finish, type Prepared, prepare, secretsBroughtIn } from "../../core/call/prepare.js"
import type { Request } from "../../core/call/request.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import { after, type Checked, clean } from "../../core/diagnostics/checked.js"
import { type Findings, fatalAt, hasFatal, warningAt } from "../../core/diagnostics/finding.js"
import { invocationsOf, type Outputs } from "../../core/expand/executables.js"
import { type Assertion, type Capture, problemWith, toolsFor } from "../../core/expect/expectation.js"
import type { Tools } from "../../core/expect/tools.js"
import type { BackendName, FilePart } from "../../core/http/request.js"
import { NO_HOST, startsWithPath } from "../../core/sections/host.js"
import { type Entries, valuesIn } from "../../core/sections/section.js"
import type { Merged } from "../../core/sections/sections.js"
import type { Line } from "../../core/syntax/line.js"
import { flatMap } from "../../core/text/lists.js"
import type { VariableMap } from "../../core/values/scope.js"
import type { Executables } from "../../services/Executables.js"
import type { Files } from "../../services/Files.js"
import type { FolderInput } from "../../services/paths.js"
import { Toolbox } from "../../services/Toolbox.js"
import { traced } from "../trace.js"
import { type Ran, runExecutables } from "./executables.js"
import { hasSchemas, loadSchemas } from "./schemas.js"
import { locateFiles } from "./sources.js"
import { environmentOf } from "./variables.js"

/** What a request depends on besides its templates. */
export interface Setting extends FolderInput {
  readonly variables: VariableMap
  readonly backend: BackendName | undefined
  /** How much of the Timeout is used already. */
  readonly spentMs?: number
}

/** It has a request unless it has a fatal. */
export interface Assembly extends Checked<Request | undefined> {
  /** The secrets that went in, for masking the findings too. */
  readonly secrets: ReadonlyArray<string>
}

const random = (): string => crypto.randomUUID()

const NO_FILES = clean<ReadonlyMap<Line, FilePart>>(new Map())

const toolFindings = (entries: Entries<Assertion | Capture>, tools: Tools): Findings =>
  flatMap(entries, ({ value, line }) => {
    const problem = problemWith(value, tools)
    return problem === undefined ? [] : [fatalAt(line, problem)]
  })

const locateAndBuild = (
  merged: Checked<Merged>,
  { variables, backend, cwd }: Setting,
  { config, spentMs, secrets }: Pick<Surroundings, "config" | "spentMs" | "secrets">,
): Effect.Effect<Request, never, Files | Toolbox> => {
  const { Assert = [], Capture = [] } = merged.value
  const names = toolsFor({ assertions: valuesIn(Assert), captures: valuesIn(Capture) })
  const named = namedFiles(merged.value)
  const build = (tools: Tools, files: Checked<ReadonlyMap<Line, FilePart>>): Request => {
    const findings = merged.findings.concat(toolFindings(Assert, tools), toolFindings(Capture, tools), files.findings)
    const environment = environmentOf(variables)
    return buildRequest(
      { value: merged.value, findings },
      { config, spentMs, secrets, backend, cwd, environment, files: files.value, random },
    )
  }
  const loading = Effect.flatMap(Toolbox, (toolbox) => toolbox.load(names))
  if (named.length === 0) return Effect.map(loading, (tools) => build(tools, NO_FILES))
  return Effect.zipWith(loading, locateFiles(named, cwd), build)
}

/** The steps after the sections are merged. Every finding so far is among the request's warnings. */
export const completeRequest: typeof locateAndBuild = (merged, setting, surroundings) =>
  hasSchemas(merged.value)
    ? Effect.flatMap(loadSchemas(merged, setting.cwd), (loaded) => locateAndBuild(loaded, setting, surroundings))
    : locateAndBuild(merged, setting, surroundings)

const wholeFindings = ({ value: merged, findings }: Checked<Merged>, backend: BackendName | undefined): Findings => {
  const first = merged.Host?.[0]
  if (hasFatal(findings)) return findings
  return [
    ...findings,
    ...missingSections(merged, backend),
    ...(first && startsWithPath(merged.Host) ? [warningAt(first, NO_HOST)] : []),
  ]
}

const build = (
  prepared: Prepared,
  ran: Checked<Ran>,
  setting: Setting,
): Effect.Effect<Assembly, never, Files | Toolbox> => {
  const { outputs, spentMs } = ran.value
  const secrets = secretsBroughtIn(prepared, outputs)
  if (hasFatal(ran.findings)) return Effect.succeed({ value: undefined, findings: ran.findings, secrets })
  const merged = after(ran.findings, finish(prepared, outputs))
  const findings = wholeFindings(merged, setting.backend)
  if (hasFatal(findings)) return Effect.succeed({ value: undefined, findings, secrets })
  return Effect.map(
    completeRequest({ value: merged.value, findings }, setting, {
      config: prepared.config,
      spentMs,
      secrets: () => secrets,
    }),
    (request) => ({ value: hasFatal(request.warnings) ? undefined : request, findings: request.warnings, secrets }),
  )
}

const NO_OUTPUTS: Outputs = new Map()

/** Each step gathers all its fatals. If it has any, the next does not start. */
export const assembleRequest = (
  templates: Checked<ReadonlyArray<ParsedTemplate>>,
  setting: Setting,
): Effect.Effect<Assembly, never, Files | Executables | Toolbox> => {
  const expand = Effect.sync(() => after(templates.findings, prepare(templates.value, setting)))
  return Effect.flatMap(traced("expand", expand), ({ value: prepared, findings }) => {
    const running =
      prepared.plan.size === 0 || hasFatal(findings)
        ? Effect.succeed(clean({ outputs: NO_OUTPUTS, spentMs: setting.spentMs ?? 0 }))
        : runExecutables(invocationsOf(prepared.plan), setting, prepared.config.timeoutMs)
    return Effect.flatMap(running, (ran) =>
      traced(
        "build",
        Effect.suspend(() => build(prepared, after(findings, ran), setting)),
      ),
    )
  })
}

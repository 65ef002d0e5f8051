/** Reads the scripts that a call's templates name. */

import * as Effect from "effect/Effect"
import type { CallPlan } from "../../core/call/plan.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import { type Checked, clean, collect, refused } from "../../core/diagnostics/checked.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import { fatalAt, isFatal } from "../../core/diagnostics/finding.js"
import type { Source } from "../../core/diagnostics/source.js"
import { type UnboundSections, unboundSections } from "../../core/scripts/sections.js"
import type { ScriptPhase } from "../../core/sections/scripts.js"
import type { Merged } from "../../core/sections/sections.js"
import type { Line } from "../../core/syntax/line.js"
import { Files } from "../../services/Files.js"
import { beside, within } from "../../services/paths.js"
import type { CallContext } from "../assemble/context.js"
import { fatalOnFile, notAFile, orFindings, readSource } from "../assemble/sources.js"

export interface Script {
  readonly phase: ScriptPhase
  /** The line of `[Scripts]` that names it. */
  readonly line: Line
  readonly source: Source
  readonly code: string
}

export interface LoadedScripts extends UnboundSections {
  readonly scripts: ReadonlyArray<Script>
}

const readScripts = (
  { Scripts = [] }: Merged,
  cwd: string | undefined,
): Effect.Effect<Checked<Array<Script>>, never, Files> =>
  Effect.forEach(Scripts, ({ value, line }) =>
    Effect.gen(function* () {
      if (value.kind === "variable") return clean(undefined)
      const path = beside(line.source.name, value.path)
      const info = yield* (yield* Files).stat(within(cwd, path))
      if (info?.kind !== "file") return refused(fatalOnFile(line, path, notAFile(path, info)))
      const { value: source, findings } = yield* orFindings(readSource(path, cwd), (why) =>
        fatalOnFile(line, path, why),
      )
      return { value: source && { phase: value.kind, line, source, code: source.lines.join("\n") }, findings }
    }),
  ).pipe(Effect.map(collect))

const findingsInScripts = (scripts: ReadonlyArray<Script>): Effect.Effect<Findings> =>
  Effect.promise(async () => {
    const { scriptFindings } = await import("../../core/scripts/syntax.js")
    return scripts.flatMap(({ source, code }) => scriptFindings(source.name, code))
  })

/** A login skips the project's scripts, which are for the API under test. Its own must not be skipped in silence. */
const loginFindings = ({ Scripts = [] }: Merged, named: ReadonlyArray<ParsedTemplate>): Findings =>
  Scripts.filter(
    ({ value, line }) => value.kind !== "variable" && named.some(({ source }) => source === line.source),
  ).map(({ line }) => fatalAt(line, "A template that [Auth] logs in by cannot have a script"))

/** Gives nothing if there is no script to run. */
export const loadScripts = (
  plan: CallPlan,
  named: ReadonlyArray<ParsedTemplate>,
  { cwd, isLogin }: CallContext,
): Effect.Effect<Checked<LoadedScripts | undefined>, never, Files> =>
  Effect.gen(function* () {
    const { value: sections, findings } = unboundSections(plan)
    const { merged, config } = sections
    if (isLogin) return { value: undefined, findings: loginFindings(merged, named) }
    const read = yield* readScripts(merged, cwd)
    // A syntax error fails the step when the script runs, as it does in Postman.
    const warnings = (yield* findingsInScripts(read.value)).filter((finding) => !isFatal(finding))
    const value = read.value.length > 0 ? { merged, config, scripts: read.value } : undefined
    return { value, findings: findings.concat(read.findings, warnings) }
  })

/** Reads and parses the scripts, and runs none. */
export const checkScripts = (merged: Merged, cwd: string | undefined): Effect.Effect<Findings, never, Files> =>
  Effect.gen(function* () {
    const { value: scripts, findings } = yield* readScripts(merged, cwd)
    return findings.concat(yield* findingsInScripts(scripts))
  })

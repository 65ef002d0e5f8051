/** Works out a step's line: its variables, then its executables, each once for the step. */
import * as Effect from "effect/Effect"
import { prepare } from "../../core/call/prepare.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import { after, type Checked } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { hasFatal } from "../../core/diagnostics/finding.js"
import { invocationsOf } from "../../core/expand/executables.js"
import { expandStep, fillStep, type Step } from "../../core/flow/step.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import { overlay } from "../../core/values/scope.js"
import type { Executables } from "../../services/Executables.js"
import type { Files } from "../../services/Files.js"
import { beside } from "../../services/paths.js"
import { runExecutables } from "../assemble/executables.js"
import type { Setting } from "../assemble/request.js"
import { readingAll, type TemplateReader } from "../assemble/sources.js"

export interface ReadyStep {
  readonly step: Step
  readonly templates: ReadonlyArray<ParsedTemplate>
  /** How much of the Timeout the line's executables used. */
  readonly spentMs: number
}

export interface LineSetting extends Setting {
  readonly read: TemplateReader
}

const readAll = (
  line: WrittenLine,
  step: Step,
  { read }: LineSetting,
): Effect.Effect<Array<ParsedTemplate>, Failure, Files> =>
  readingAll(step.templates.map((name = "") => read(beside(line.source.name, name))))

export const readyStep = (
  line: WrittenLine,
  setting: LineSetting,
): Effect.Effect<Checked<ReadyStep | undefined>, Failure, Files | Executables> => {
  const { value: expanded, findings } = expandStep(line, setting)
  if (expanded === undefined) return Effect.succeed({ value: undefined, findings })
  return Effect.flatMap(readAll(line, expanded.step, setting), (templates) => {
    if (expanded.plan.size === 0)
      return Effect.succeed({ value: { step: expanded.step, templates, spentMs: 0 }, findings })
    // The Timeout is read while the executables' values are still unknown, since it governs them too.
    const { config } = prepare(templates, {
      variables: overlay(setting.variables, expanded.step.vars),
      lenient: true,
    }).value
    return Effect.map(runExecutables(invocationsOf(expanded.plan), setting, config.timeoutMs), (ran) => {
      const filled = after([...findings, ...ran.findings], fillStep(expanded, ran.value.outputs))
      const isReady = filled.value !== undefined && !hasFatal(filled.findings)
      return {
        value: isReady ? { step: filled.value, templates, spentMs: ran.value.spentMs } : undefined,
        findings: filled.findings,
      }
    })
  })
}

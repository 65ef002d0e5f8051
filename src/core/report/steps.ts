/** Builds step reports from the results of a flow's actions. Reports are masked last, when every secret is known. */

import * as Either from "effect/Either"
import { withUnmaskedMisses } from "../call/response.js"
import type { Failure } from "../diagnostics/errors.js"
import type { Findings } from "../diagnostics/finding.js"
import type { Action } from "../flow/parse.js"
import { describePosition, type LoopPosition } from "../flow/position.js"
import type { Masks, MasksFor } from "../flow/secrets.js"
import { writtenText } from "../flow/statements.js"
import type { Hop } from "../http/exchange.js"
import type { WrittenLine } from "../syntax/written.js"
import { deferredBodyPreview, type Mask, textPreview, UNMASKED } from "../values/mask.js"
import type { NotSecret } from "../values/secretName.js"
import { deferredChecks } from "./checks.js"
import { describeFailure, partialBodyPreview, type StepResult } from "./failure.js"
import { type ShownHop, shownHop } from "./hops.js"
import type { FlowReport, StepDetail, StepFailure, StepReport } from "./report.js"
import { failedStep } from "./report.js"
import { stepCommand } from "./stepCommand.js"

export interface ActionResult {
  readonly outcome: StepReport["outcome"]
  readonly name?: string | undefined
  readonly durationMs: number
  readonly status?: number | undefined
  readonly notSecret?: NotSecret | undefined
  /** The full result, which is kept only if the step failed. */
  readonly result: StepResult | undefined
  /** The hops, which are kept only if the run is verbose. */
  readonly hops?: ReadonlyArray<Hop> | undefined
  readonly logs?: ReadonlyArray<string> | undefined
  readonly detail?: ((masks: Masks) => StepDetail) | undefined
  readonly runs?: number
  /** Where in its loops the action failed. */
  readonly position?: LoopPosition | undefined
}

const failureOf = (result: StepResult, position: LoopPosition | undefined, mask: Mask): StepFailure => {
  const failure = describeFailure(result, mask)
  const text = position && describePosition(position, mask)
  return text ? { ...failure, position: text, message: `${text}: ${failure.message}` } : failure
}

const deferredBody = ({ evaluated, partialBody }: StepResult): ((mask: Mask) => string) =>
  partialBody
    ? (mask) => partialBodyPreview(partialBody, mask)
    : Either.match(evaluated?.exchange.content() ?? Either.right(new Uint8Array()), {
        onLeft: (reason) => (mask) => textPreview(`(${reason})`, mask),
        onRight: deferredBodyPreview,
      })

/** The returned function retains only the parts of the step that can be shown. */
export const detailOf = (result: StepResult, startMs: number): ((masks: Masks) => StepDetail) => {
  const [body, checks, hops] = [deferredBody(result), deferredChecks(result), result.hops ?? []]
  const { request } = result
  const { root, profile } = request?.home ?? {}
  const [first] = result.evaluated?.exchange.hops ?? []
  // A script's own requests may follow the call's.
  const last = hops.indexOf((result.evaluated?.exchange.hops ?? hops).at(-1) as Hop)
  const withBody = (hop: ShownHop, mask: Mask): ShownHop => ({
    ...hop,
    response: hop.response && { ...hop.response, body: body(mask) },
  })
  return (masks) => {
    const mask = masks.anything
    return {
      startMs,
      project: root?.split(/[\\/]/).at(-1),
      profile,
      checks: checks(mask),
      exchange: hops.map((hop) => shownHop(hop, mask)).map((hop, at) => (at === last ? withBody(hop, mask) : hop)),
      command: request && stepCommand(request, first, masks),
    }
  }
}

export interface ReportContext {
  /** The file of the running flow. */
  readonly file: string
  readonly masksFor: MasksFor
  readonly showsSecrets: boolean
}

/** A name with a variable in it may hold any secret. */
export const maskedName = (line: WrittenLine, name: string, masks: Masks): string =>
  (line.symbols ? masks.anything : masks.stepText)(name)

const unmaskedFailure = (result: StepResult, position?: LoopPosition): StepFailure =>
  failureOf({ ...result, evaluated: result.evaluated && withUnmaskedMisses(result.evaluated) }, position, UNMASKED)

export const stepReport = (
  { line, text, name }: Action,
  actionResult: ActionResult | undefined,
  { file, masksFor, showsSecrets }: ReportContext,
): StepReport => {
  const masks = masksFor(actionResult?.notSecret)
  const report: StepReport = {
    line: line.number,
    text: masks.stepText(text),
    outcome: actionResult?.outcome ?? "skipped",
    status: actionResult?.status,
    durationMs: actionResult?.durationMs ?? 0,
    failure: actionResult?.result && failureOf(actionResult.result, actionResult.position, masks.anything),
  }
  // Spreading these members into one literal would make each report several times larger, and a run may have very many
  // steps.
  return Object.assign(
    report,
    line.source.name !== file && { file: line.source.name },
    name && { name: maskedName(name, actionResult?.name ?? writtenText(name), masks) },
    showsSecrets &&
      actionResult?.result && { unmaskedFailure: unmaskedFailure(actionResult.result, actionResult.position) },
    actionResult?.runs && { runs: actionResult.runs },
    actionResult?.hops && {
      hops: actionResult.hops.map((hop) => shownHop(hop, showsSecrets ? UNMASKED : masks.anything)),
    },
    actionResult?.logs?.length && { logs: actionResult.logs.map((log) => textPreview(log, masks.anything)) },
    actionResult?.detail && { detail: actionResult.detail(masks) },
  )
}

/** For `--strict`. */
export const failedByWarnings = (flow: FlowReport, [warning]: Findings): FlowReport => {
  if (warning === undefined || !flow.passed) return flow
  const failure = { message: `A warning fails the flow: ${warning.message}`, misses: [], findings: [] }
  const line = (warning.file === flow.file ? warning.line : undefined) ?? 1
  return { ...flow, passed: false, steps: [...flow.steps, failedStep(line, "--strict", failure)] }
}

export const flowThatCannotStart = (file: string, error: Failure, mask: Mask, showsSecrets: boolean): FlowReport => {
  const failure = describeFailure({ error }, mask)
  const line = failure.findings.find((finding) => finding.file === file)?.line ?? 1
  const unmasked = showsSecrets && { unmaskedFailure: unmaskedFailure({ error }) }
  return {
    file,
    passed: false,
    durationMs: 0,
    steps: [{ ...failedStep(line, "", failure), ...unmasked }],
    warnings: [],
  }
}

/** Caches the steps of a flow that had no findings, so that a keystroke rechecks one step and not all of them. */

import * as Effect from "effect/Effect"
import type { Checked } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import type { Findings } from "../core/diagnostics/finding.js"
import { actionKey } from "../core/flow/parse.js"
import { readsAreUnchanged, trackReads, type VariableReads } from "../core/values/variableReads.js"
import { yieldToEventLoop } from "../services/yieldToEventLoop.js"
import type { InspectServices } from "../workflows/assemble/inspect.js"
import { type ActionCheck, checkAction, checkFile } from "../workflows/checkFile.js"
import type { Stamp } from "./snapshot.js"
import type { FileView } from "./workspace.js"

interface CachedStep {
  readonly reads: VariableReads
  readonly result: Checked<Array<string>>
}

/** A step with a finding is not cached, because the finding's position may change. */
export interface StepCache {
  readonly steps: Map<string, CachedStep>
  /** The stamps of all the other files that were accessed while the steps were checked. */
  readonly stamps: Map<string, Stamp>
}

export const makeStepCache = (): StepCache => ({ steps: new Map(), stamps: new Map() })

const STEPS_PER_YIELD = 10

const cachedActionCheck = ({ steps }: StepCache): ActionCheck => {
  let checked = 0
  return (action, context) => {
    // A step that moves in its file stays cached.
    const key = actionKey(action)
    const cached = steps.get(key)
    if (cached && readsAreUnchanged(context.variables, cached.reads)) return Effect.succeed(cached.result)
    const { variables, reads } = trackReads(context.variables)
    const check = Effect.tap(checkAction(action, { ...context, variables }), (result) => {
      if (result.findings.length === 0) steps.set(key, { reads, result })
    })
    return ++checked % STEPS_PER_YIELD === 0 ? Effect.zipRight(yieldToEventLoop, check) : check
  }
}

/**
 * Checks the open file as `ain check` does. The cache is cleared when any other file that it depends on has changed.
 */
export const checkWithCache = (
  view: FileView,
  stepCache: StepCache,
): Effect.Effect<Findings, Failure, InspectServices> =>
  Effect.gen(function* () {
    const { file, source, snapshot, context } = view
    const isSame = ([path, stamp]: [string, Stamp]): Effect.Effect<boolean> =>
      Effect.map(snapshot.stamp(path), (now) => now === stamp)
    if (!(yield* Effect.every(stepCache.stamps, isSame))) {
      stepCache.steps.clear()
      stepCache.stamps.clear()
    }
    // The stamps are saved on interruption too, because an interrupted check may have cached steps.
    const saveStamps = Effect.sync(() => {
      for (const [path, stamp] of snapshot.stamps) if (path !== file.path) stepCache.stamps.set(path, stamp)
    })
    const check = checkFile(source.name, { ...context, checkAction: cachedActionCheck(stepCache) })
    return yield* Effect.ensuring(check, saveStamps)
  })

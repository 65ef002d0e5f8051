/** Makes a call that goes into the history, or that `--save` writes as a template. */

import { resolve } from "node:path"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Call } from "../core/call/call.js"
import { withHistoryFolder } from "../layers/node/historyFolder.js"
import { type CallRecipe, fitsHistory } from "../workflows/history/entry.js"
import { addEntry, startRecording } from "../workflows/history/record.js"
import type { ResponseRecorder } from "../workflows/send/displayOptions.js"
import type { CallSource } from "../workflows/typed/call.js"
import type { CallArguments } from "./callArguments.js"
import type { CommandEffect } from "./handler.js"

/** The edited copy of a template is gone after the call, so such a call has no recipe. */
const recipeOf = ({ input, typed }: CallSource, { vars = {} }: CallArguments): CallRecipe | undefined => {
  if (input.templates.some((template) => typeof template === "object" && template.edit)) return undefined
  return {
    templates: input.templates.flatMap((template) => (typeof template === "string" ? resolve(template) : [])),
    vars: Object.fromEntries(Object.entries(vars).map(([name, value]) => [name, String(value)])),
    typed,
  }
}

const loadSaving = Effect.promise(() => import("./saveCall.js"))

interface RecordedCall {
  readonly call: Call
  readonly source: CallSource
  readonly args: CallArguments
  readonly entersHistory: boolean
}

export const recordCall = (
  { call, source, args, entersHistory }: RecordedCall,
  send: (recorder: ResponseRecorder) => CommandEffect,
): CommandEffect =>
  Effect.gen(function* () {
    const { save } = args
    const recipe = recipeOf(source, args)
    if (save !== undefined) yield* (yield* loadSaving).checkSaving(save, recipe)
    // A large request takes long to search for secrets.
    const recording = startRecording(call, save !== undefined || fitsHistory(recipe) ? recipe : undefined)
    const exitCode = yield* Effect.onExit(send(recording), (exit) => {
      const { home } = call
      const wasMade = Exit.isSuccess(exit) || recording.hasHops()
      if (!entersHistory || !wasMade || home === undefined) return Effect.void
      return withHistoryFolder(Effect.flatMap(recording.entry, (entry) => addEntry(home, entry)))
    })
    if (save !== undefined) yield* (yield* loadSaving).saveCall(yield* recording.entry, save)
    return exitCode
  })

/** Checks the open files after each change, and publishes the diagnostics that have changed. */

import * as Effect from "effect/Effect"
import type { Diagnostic, PublishDiagnosticsParams } from "vscode-languageserver"
import { diagnose } from "./diagnostics.js"
import { checkedFiles } from "./document.js"
import { makeStepCache, type StepCache } from "./stepCache.js"
import type { ServerEffect } from "./workspace.js"
import { uriOf, type Workspace, withFileView } from "./workspace.js"

export interface Publisher {
  /** Queues every open file for a check, because any of them may read the changed file. The changed file goes first. */
  readonly changed: (path?: string) => void
  /** Checks the next queued file. The result is false if the queue is empty. */
  readonly checkNext: ServerEffect<boolean>
  /** Returns one file's diagnostics, collected from the checks of all open files. */
  readonly diagnosticsOf: (path: string) => Array<Diagnostic>
}

export const makePublisher = (workspace: Workspace, send: (params: PublishDiagnosticsParams) => void): Publisher => {
  /** The results are keyed by the open file whose check produced them. */
  const results = new Map<string, Map<string, ReadonlyArray<Diagnostic>>>()
  const sent = new Map<string, string>()
  let queue: Array<string> = []
  const stepCaches = new Map<string, StepCache>()
  /** A change opens this latch, which cancels the check in progress. */
  const outdated = Effect.unsafeMakeLatch()

  const diagnosticsOf = (path: string): Array<Diagnostic> => {
    const all = [...results.values()].flatMap((byPath) => byPath.get(path) ?? [])
    return [...new Map(all.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()]
  }

  const publish = (path: string): void => {
    const file = workspace.open.get(path)
    const params = { uri: uriOf(workspace, path), version: file?.version, diagnostics: diagnosticsOf(path) }
    const text = JSON.stringify(params)
    if (sent.get(path) !== text) send(params)
    sent.set(path, text)
  }

  const changed = (path?: string): void => {
    outdated.unsafeOpen()
    const checked = checkedFiles(workspace.open).map((file) => file.path)
    queue = [...new Set([path ?? "", ...queue, ...checked])].filter((queued) => checked.includes(queued))
    if (path === undefined) return
    // The changed file's diagnostics are dropped, because their positions refer to the old text.
    const stale = [...results.values()].filter((byPath) => byPath.delete(path))
    const closed = workspace.open.has(path) ? undefined : results.get(path)
    if (closed) results.delete(path)
    if (closed) stepCaches.delete(path)
    if (stale.length > 0 && !checked.includes(path)) publish(path)
    for (const affected of closed?.keys() ?? []) publish(affected)
  }

  const checkNext = Effect.gen(function* () {
    const file = workspace.open.get(queue.shift() ?? "")
    if (file === undefined) return false
    const stepCache = stepCaches.get(file.path) ?? makeStepCache()
    stepCaches.set(file.path, stepCache)
    yield* outdated.close
    const check = withFileView(workspace, file, (view) => diagnose(view, stepCache))
    const byPath = yield* Effect.raceFirst(check, Effect.as(outdated.await, undefined))
    if (byPath === undefined || queue.includes(file.path) || workspace.open.get(file.path) !== file) return true
    const earlier = results.get(file.path)?.keys() ?? []
    results.set(file.path, new Map(byPath))
    for (const path of new Set([...byPath.keys(), ...earlier])) publish(path)
    return true
  })

  return { changed, checkNext, diagnosticsOf }
}

/** Checks the open files after each change, and tells the editor what is new. */
import * as Effect from "effect/Effect"
import type { Diagnostic, PublishDiagnosticsParams } from "vscode-languageserver"
import { diagnose } from "./diagnostics.js"
import { noSoundSteps, type SoundSteps } from "./soundSteps.js"
import { type ServerNeeds, uriOf, viewing, type Workspace } from "./workspace.js"

export interface Publisher {
  /** Any open file may read the one that changed, so all are checked again. The changed one goes first. */
  readonly changed: (path?: string) => void
  /** Checks the next file that waits. Gives false if none does. */
  readonly checkNext: Effect.Effect<boolean, never, ServerNeeds>
  /** What all the open files have found in one file. */
  readonly diagnosticsOf: (path: string) => Array<Diagnostic>
}

export const makePublisher = (workspace: Workspace, send: (params: PublishDiagnosticsParams) => void): Publisher => {
  /** By the open file whose check gave them. */
  const results = new Map<string, Map<string, ReadonlyArray<Diagnostic>>>()
  const sent = new Map<string, string>()
  let waiting: Array<string> = []
  const soundSteps = new Map<string, SoundSteps>()
  /** It opens at a change, which makes the check that is under way worthless. */
  const outdated = Effect.unsafeMakeLatch()

  const diagnosticsOf = (path: string): Array<Diagnostic> => {
    const all = [...results.values()].flatMap((diagnosed) => diagnosed.get(path) ?? [])
    return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()]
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
    const checked = [...workspace.open.values()].filter(({ kind }) => kind !== "other").map((file) => file.path)
    waiting = [...new Set([path ?? "", ...waiting, ...checked])].filter((one) => checked.includes(one))
    if (path === undefined) return
    // Their places are those of the text before the change.
    const stale = [...results.values()].filter((diagnosed) => diagnosed.delete(path))
    const closed = workspace.open.has(path) ? undefined : results.get(path)
    if (closed) results.delete(path)
    if (closed) soundSteps.delete(path)
    if (stale.length > 0 && !checked.includes(path)) publish(path)
    for (const one of closed?.keys() ?? []) publish(one)
  }

  const checkNext = Effect.gen(function* () {
    const file = workspace.open.get(waiting.shift() ?? "")
    if (file === undefined) return false
    const sound = soundSteps.get(file.path) ?? noSoundSteps()
    soundSteps.set(file.path, sound)
    yield* outdated.close
    const checking = viewing(workspace, file, (view) => diagnose(view, sound))
    const diagnosed = yield* Effect.raceFirst(checking, Effect.as(outdated.await, undefined))
    if (diagnosed === undefined || waiting.includes(file.path) || workspace.open.get(file.path) !== file) return true
    const earlier = results.get(file.path)?.keys() ?? []
    results.set(file.path, new Map(diagnosed))
    for (const path of new Set([...diagnosed.keys(), ...earlier])) publish(path)
    return true
  })

  return { changed, checkNext, diagnosticsOf }
}

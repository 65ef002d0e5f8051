/** Reads and updates the stored state of a project and a profile. */

import * as Effect from "effect/Effect"
import type { StateKey } from "../../core/call/call.js"
import { fileError, type InternalError } from "../../core/diagnostics/errors.js"
import { memoizeLast } from "../../core/text/once.js"
import { seededRng } from "../../core/values/rng.js"
import { type NotifyingStore, Store } from "../../services/Store.js"
import type { ProfileState } from "./document.js"

/** The hash only names a file. The document records its project's root, so a hash collision cannot mix two projects. */
export const keyOfProject = memoizeLast((root: string): string => {
  const rng = seededRng(root)
  return [rng(), rng()].map((fraction) => (fraction * 2 ** 53).toString(16).padStart(14, "0")).join("")
})

type Profiles = ReadonlyArray<ProfileState>

/** A later version's document is left alone. For each such project, the run keeps its own state here instead. */
const inMemory = new WeakMap<NotifyingStore, Map<string, Profiles>>()

const useMemoryFor = (store: NotifyingStore, root: string): Effect.Effect<Profiles> => {
  const projects = inMemory.get(store) ?? new Map<string, Profiles>()
  const known = projects.get(root)
  if (known) return Effect.succeed(known)
  inMemory.set(store, projects.set(root, []))
  const warn = store.warn ?? Effect.logWarning
  return Effect.as(
    warn(`A later version of ain wrote the store of ${root}. It is left alone, so nothing is kept between runs`),
    [],
  )
}

const parseProfiles = (store: NotifyingStore, text: string, root: string): Effect.Effect<Profiles> =>
  Effect.flatMap(
    Effect.promise(() => import("./document.js")),
    ({ readDocument }) => {
      const profiles = readDocument(text, root)
      return profiles ? Effect.succeed(profiles) : useMemoryFor(store, root)
    },
  )

const profilesOf = (root: string): Effect.Effect<Profiles, never, Store> =>
  Effect.flatMap(Store, (store) => {
    const profiles = inMemory.get(store)?.get(root)
    if (profiles) return Effect.succeed(profiles)
    return Effect.flatMap(store.get(keyOfProject(root)), (text) =>
      text === undefined ? Effect.succeed([]) : parseProfiles(store, text, root),
    )
  })

const profileIn = (profiles: Profiles, name: string): ProfileState =>
  profiles.find((profile) => profile.name === name) ?? { name, values: [], cookies: [], credentials: [] }

export const readState = ({ root, profile = "" }: StateKey): Effect.Effect<ProfileState, never, Store> =>
  Effect.map(profilesOf(root), (profiles) => profileIn(profiles, profile))

const updateProfiles = (
  root: string,
  change: (profiles: Profiles) => Profiles,
): Effect.Effect<void, InternalError, Store> =>
  Effect.flatMap(Store, (store) => {
    const key = keyOfProject(root)
    const write = (profiles: Profiles): Effect.Effect<void, InternalError> => {
      const projects = inMemory.get(store)
      if (projects?.has(root)) {
        projects.set(root, profiles)
        return Effect.fail(fileError("write to", "the store")(new Error("it belongs to a later version of ain")))
      }
      return profiles.length === 0 ? store.remove(key) : store.set(key, JSON.stringify({ version: 1, root, profiles }))
    }
    return store.withLock(key, Effect.flatMap(Effect.map(profilesOf(root), change), write))
  })

export const updateState = (
  { root, profile = "" }: StateKey,
  change: (stored: ProfileState) => ProfileState,
): Effect.Effect<void, InternalError, Store> =>
  updateProfiles(root, (profiles) => [
    ...profiles.filter(({ name }) => name !== profile),
    change(profileIn(profiles, profile)),
  ])

/** Deletes the state of one profile, or of every profile if the key names none. */
export const deleteState = ({ root, profile }: StateKey): Effect.Effect<void, InternalError, Store> =>
  updateProfiles(root, (profiles) => profiles.filter(({ name }) => profile !== undefined && name !== profile))

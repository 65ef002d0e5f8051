/** Gets a call's credential: the stored credential while it is fresh, and otherwise a new one. */

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Login, StateKey } from "../../core/call/call.js"
import { type Credential, isFresh, needsBrowser } from "../../core/call/login.js"
import type { InternalError } from "../../core/diagnostics/errors.js"
import { splitUrl } from "../../core/http/url.js"
import { toBytes } from "../../core/text/bytes.js"
import type { BrowserLogin } from "../../services/BrowserLogin.js"
import { Store } from "../../services/Store.js"
import { loadTools, type Toolbox } from "../../services/Toolbox.js"
import { readState, updateState } from "../state/profiles.js"

const MAX_STORED = 50

export interface ActiveCredential {
  readonly credential: Credential
  /** The credential was obtained for this call, so a 401 does not mean that it has expired. */
  readonly isNew: boolean
}

export interface Credentials {
  /** `known` is the credential of a flow's previous step. The store is not read while that one is fresh. */
  readonly current: (
    known: Credential | undefined,
  ) => Effect.Effect<ActiveCredential, InternalError, Store | BrowserLogin>
  /** Replaces a credential that the server refused. */
  readonly renew: (refused: Credential) => Effect.Effect<ActiveCredential, InternalError, Store | BrowserLogin>
}

/** All that a credential depends on. */
export const credentialIdentity = (login: Login, { root, profile }: StateKey, url: string): string => {
  const { scheme, host } = splitUrl(url)
  return JSON.stringify([root, profile, (scheme || "http://") + host, login.identity])
}

/** The key under which a credential is stored. It is a hash, since the identity holds secrets. */
export const credentialKey = (identity: string): Effect.Effect<string, never, Toolbox> =>
  Effect.map(loadTools(["sha256"]), (tools) => tools("sha256")(toBytes(identity)))

export const credentialsFor = (
  login: Login,
  stateKey: StateKey,
  key: string,
  obtain: (old: Credential | undefined) => Effect.Effect<Credential, InternalError, BrowserLogin>,
): Credentials => {
  const loadStored = (): Effect.Effect<Credential | undefined, InternalError, Store> =>
    Effect.map(readState(stateKey), ({ credentials }) => credentials.find((entry) => entry.key === key))
  // A failure to store the token is ignored, because it only costs another login.
  const save = (credential: Credential): Effect.Effect<void, never, Store> =>
    Effect.ignore(
      updateState(stateKey, (profile) => ({
        ...profile,
        credentials: [...profile.credentials.filter((entry) => entry.key !== key), { ...credential, key }].slice(
          -MAX_STORED,
        ),
      })),
    )
  const usable = (
    credential: Credential | undefined,
    refused?: Credential,
  ): Effect.Effect<ActiveCredential | undefined> =>
    Effect.map(Clock.currentTimeMillis, (now) =>
      credential && isFresh(credential, now) && credential.obtainedAt !== refused?.obtainedAt
        ? { credential, isNew: false }
        : undefined,
    )

  /** The first caller to get the lock logs in, and the other callers then find the stored token. */
  const acquire = (refused?: Credential): Effect.Effect<ActiveCredential, InternalError, Store | BrowserLogin> =>
    Effect.flatMap(Store, (store) =>
      store.withLock(
        key,
        Effect.gen(function* () {
          const old = yield* loadStored()
          const found = yield* usable(old, refused)
          if (found) return found
          // The refused token is marked as expired, so that the next run does not use it if this login fails or is
          // interrupted.
          if (old && refused) yield* save({ ...old, expiresAt: old.obtainedAt })
          const credential = yield* obtain(old)
          yield* save(credential)
          return { credential, isNew: true }
        }),
        needsBrowser(login) ? "Waiting for another ain process to finish its login in a browser" : undefined,
      ),
    )
  const storedOrNew = (): ReturnType<Credentials["current"]> =>
    Effect.flatMap(
      Effect.flatMap(loadStored(), (credential) => usable(credential)),
      (active) => (active ? Effect.succeed(active) : acquire()),
    )
  return {
    current: (known) => Effect.flatMap(usable(known), (active) => (active ? Effect.succeed(active) : storedOrNew())),
    renew: acquire,
  }
}

/** The API descriptions of one run. Each description is read once, when a call first names it. */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { OperationCoverage } from "../../core/contract/coverage.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import type { NamedContract } from "../../core/sections/config.js"
import { once } from "../../core/text/once.js"
import type { Files } from "../../services/Files.js"
import { beside } from "../../services/paths.js"
import type { Toolbox } from "../../services/Toolbox.js"
import { absolute } from "../assemble/project.js"
import type { LoadedContract } from "./load.js"

export type { LoadedContract }

export interface ContractsService {
  readonly get: (named: NamedContract) => Effect.Effect<Checked<LoadedContract | undefined>, never, Files | Toolbox>
  /** Returns the coverage of every description that was loaded. */
  readonly coverage: () => Array<OperationCoverage>
}

export class Contracts extends Context.Tag("ain-effect/workflows/Contracts")<Contracts, ContractsService>() {}

export const makeContracts = (cwd: string | undefined): ContractsService => {
  const cache = new Map<string, Checked<LoadedContract | undefined>>()
  const semaphore = once(() => Effect.unsafeMakeSemaphore(1))
  return {
    get: ({ path: written, place }) => {
      const path = beside(place.source.name, written)
      const key = absolute(cwd, path)
      const cached = cache.get(key)
      if (cached) return Effect.succeed(cached)
      const load = Effect.gen(function* () {
        const { loadContract } = yield* Effect.promise(() => import("./load.js"))
        // When flows start together, the first loads the description while the others wait for the semaphore.
        const loaded = cache.get(key) ?? (yield* loadContract(path, place, cwd))
        cache.set(key, loaded)
        return loaded
      })
      return semaphore().withPermits(1)(load)
    },
    coverage: () => [...cache.keys()].sort().flatMap((key) => cache.get(key)?.value?.coverage() ?? []),
  }
}

/** Sends each request with the backend that it names. */

import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { BACKENDS } from "../../core/backends/backends.js"
import { InternalError } from "../../core/diagnostics/errors.js"
import type { HttpRequest } from "../../core/http/request.js"
import { checkBackendVersion } from "../../services/backendCheck.js"
import { inScope } from "../../services/finalizers.js"
import type { TransportService } from "../../services/Transport.js"
import { loadOnce } from "../loadOnce.js"
import type { BuiltinClient } from "./builtin/client.js"
import { relay } from "./programs/relay.js"
import type { BackendResources } from "./programs/start.js"

/** The built-in backend is loaded on first use. Its connections stay open until the scope closes. */
export const makeBuiltinClient: Effect.Effect<Effect.Effect<BuiltinClient>, never, Scope.Scope> = Effect.gen(
  function* () {
    let client: BuiltinClient | undefined
    yield* Effect.addFinalizer(() => Effect.sync(() => client?.close()))
    const load = yield* loadOnce(async () => {
      client = (await import("./builtin/client.js")).makeClient()
      return client
    })
    // Every step of a flow asks for the client, and `Effect.cached` is slow to answer.
    return Effect.suspend(() => (client ? Effect.succeed(client) : load))
  },
)

const loadProbe = Effect.promise(() => import("./programs/probe.js"))

export const makeTransport = (resources: BackendResources, builtin: Effect.Effect<BuiltinClient>): TransportService => {
  const checkedBackends = new Set<string>()
  const ensureUsable = ({ backend, environment }: HttpRequest): Effect.Effect<void, InternalError> => {
    const key = `${backend} ${environment.get("PATH")}`
    if (checkedBackends.has(key) || BACKENDS[backend].versionProblem === undefined) return Effect.void
    return Effect.flatMap(checkBackendVersion(backend, resources.processes, environment.all()), (problem) =>
      problem === undefined
        ? Effect.sync(() => void checkedBackends.add(key))
        : new InternalError({
            reason: "Process",
            detail: `cannot use ${backend}: ${problem}. Use the backend builtin or curl`,
          }),
    )
  }
  return {
    withSettings: (request, mode) =>
      request.backend === "builtin"
        ? Effect.succeed(request)
        : Effect.map(loadProbe, ({ withSettings }) => withSettings(request, mode)),
    hop: (request, context) =>
      request.backend === "builtin"
        ? Effect.flatMap(builtin, (client) => client.hop(request, context, resources.files))
        : Effect.flatMap(loadProbe, ({ probe }) =>
            Effect.zipRight(
              ensureUsable(request),
              inScope(probe(request, context.options, resources), context.finalizers),
            ),
          ),
    keepsDeadline: (request) => request.backend === "builtin",
    relay: (request, output) =>
      request.backend === "builtin"
        ? undefined
        : Effect.zipRight(ensureUsable(request), relay(request, output, resources)),
  }
}

/** Sends each request with the backend that it names. */
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Files } from "../../services/Files.js"
import { Processes } from "../../services/Processes.js"
import { TempFiles } from "../../services/TempFiles.js"
import { Transport } from "../../services/Transport.js"
import { lazy } from "../lazy.js"
import type { Pools } from "./builtin/connections.js"
import { relay } from "./programs/relay.js"

/** The built-in backend's open connections. They are made on first use, and last as long as the layer. */
export class Connections extends Context.Tag("ain-effect/layers/Connections")<Connections, Effect.Effect<Pools>>() {}

export const connectionsLayer: Layer.Layer<Connections> = Layer.scoped(
  Connections,
  Effect.suspend(() => {
    let pools: Pools | undefined
    const opening = lazy(async () => {
      pools = (await import("./builtin/client.js")).makePools()
      return pools
    })
    return Effect.as(
      Effect.addFinalizer(() => Effect.sync(() => pools?.close())),
      opening,
    )
  }),
)

export const transportLayer: Layer.Layer<Transport, never, Files | TempFiles | Processes | Connections> = Layer.effect(
  Transport,
  Effect.gen(function* () {
    const connections = yield* Connections
    const resources = { files: yield* Files, tempFiles: yield* TempFiles, processes: yield* Processes }
    const builtin = Effect.zip(
      lazy(() => import("./builtin/client.js")),
      connections,
    )
    const probing = lazy(() => import("./programs/probe.js"))
    return {
      withSettings: (request, purpose) =>
        request.backend === "builtin"
          ? Effect.succeed(request)
          : Effect.map(probing, ({ withSettings }) => withSettings(request, purpose)),
      hop: (request, manner) =>
        request.backend === "builtin"
          ? Effect.flatMap(builtin, ([{ builtinHop }, pools]) => builtinHop(request, resources.files, pools))
          : Effect.flatMap(probing, ({ probe }) => probe(request, manner, resources)),
      relay: (request, output) => (request.backend === "builtin" ? undefined : relay(request, output, resources)),
    }
  }),
)

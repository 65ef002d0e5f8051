// Reads through the host's own FileSystem, and sends through its HttpClient.
import { FetchHttpClient } from "@effect/platform"
import { NodeFileSystem } from "@effect/platform-node"
import { Ain, Transport } from "ain-effect"
import { Console, Effect, Layer } from "effect"

const transport = Layer.provide(Transport.layerHttpClient, FetchHttpClient.layer)
const layer = Ain.layerWith(Layer.merge(NodeFileSystem.layer, transport))

const program = Effect.gen(function* () {
  const ain = yield* Ain
  const { json } = yield* ain.call({
    cwd: "examples/blog",
    templates: ["base.ain", "posts/get.ain"],
    vars: { POST_ID: 1 },
  })
  yield* Console.log((json as { title: string }).title)
})

await program.pipe(Effect.provide(layer), Effect.runPromise)

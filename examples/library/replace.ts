// Runs templates from memory, with no executables, no inherited variables and no network.
import { Ain, Executables, Files, Transport, Variables } from "ain-effect"
import { Console, Effect, Layer } from "effect"

const files = Files.layerMemory({
  "ping.ain": "[Host]\nhttps://api.example/ping\n[Backend]\nbuiltin",
  "sly.ain": "[Headers]\nX-Who: $(whoami)",
})

const fakeTransport = Layer.succeed(Transport, {
  open: (request) =>
    Effect.succeed({ status: 200, headers: [], body: [Buffer.from(`Pretended to get ${request.url}`)] }),
})

const sandbox = Ain.layerWith(Layer.mergeAll(files, Executables.layerForbidden, Variables.layerOf({}), fakeTransport))

const program = Effect.gen(function* () {
  const ain = yield* Ain
  const response = yield* ain.send(yield* ain.assemble({ templates: ["ping.ain"] }))
  yield* Console.log(response.text)
  const failure = yield* Effect.flip(ain.assemble({ templates: ["ping.ain", "sly.ain"] }))
  yield* Console.log(failure.message)
})

await program.pipe(Effect.provide(sandbox), Effect.runPromise)

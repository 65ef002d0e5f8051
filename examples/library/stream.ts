// Reads a response as it arrives, without holding it in memory.
import { NodeRuntime } from "@effect/platform-node"
import { Ain } from "ain-effect"
import { Console, Effect, Stream } from "effect"

const program = Effect.gen(function* () {
  const ain = yield* Ain
  const request = yield* ain.assemble({ templates: ["examples/blog/base.ain", "examples/blog/posts/list.ain"] })
  const { status, body } = yield* ain.stream(request)
  const size = yield* Stream.runFold(body, 0, (total, chunk) => total + chunk.length)
  yield* Console.log(`Status ${status}, ${size} bytes`)
})

program.pipe(Effect.scoped, Effect.provide(Ain.layer), NodeRuntime.runMain)

// Assembles a request from a file and from text, prints it, and sends it.
import { Ain, renderFindings } from "ain-effect"
import { Console, Effect } from "effect"

const program = Effect.gen(function* () {
  const ain = yield* Ain
  const request = yield* ain.assemble({
    templates: ["examples/blog/base.ain", { name: "post", text: "[Host]\n/posts/${ID}" }],
    vars: { ID: "1" },
  })
  yield* Console.log(yield* ain.print(request))
  const response = yield* ain.send(request)
  yield* Console.log(response.status, response.header("content-type"), response.text)
})

await program.pipe(
  Effect.catchTags({
    Fatal: ({ findings }) => Console.error(renderFindings(findings)),
    InternalError: ({ message }) => Console.error(message),
  }),
  Effect.provide(Ain.layer),
  Effect.runPromise,
)

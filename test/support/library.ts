// Runs the library in this process, on templates in memory.
import { Effect, Either, Layer, ManagedRuntime } from "effect"
import { Ain, Files, Transport, Variables } from "../../src/index.js"

export const HEAD = "[Host]\nhttp://h\n[Backend]\ncurl\n"

const layerWith = ({ files = {}, env = {}, layer = Layer.empty }) =>
  Ain.layerWith(Layer.mergeAll(Files.layerMemory(files), Variables.layerOf({ PATH: process.env.PATH, ...env }), layer))

/** Built once, for the many calls that replace nothing. */
const usual = ManagedRuntime.make(layerWith({}))

/** Gives the result of `use`, and rejects with its failure. */
export const withAin = async (use, options = {}) => {
  const work = Effect.either(Effect.flatMap(Ain, use))
  const running =
    Object.keys(options).length === 0
      ? usual.runPromise(work)
      : Effect.runPromise(Effect.provide(work, layerWith(options)))
  return Either.getOrThrowWith(await running, (failure) => failure)
}

/** Gives what `work` fails with, and rejects if it succeeds. */
export const failureOf = (work) =>
  work.then(
    () => Promise.reject(new Error("It was expected to fail")),
    (failure) => failure,
  )

/** A request's warnings, or the findings of its `Fatal`. */
export const findingsOf = (assembling) =>
  assembling.then(
    ({ warnings }) => warnings,
    (failure) => failure.findings ?? Promise.reject(failure),
  )

const templatesOf = (texts) => [texts].flat().map((text, index) => ({ name: `${index}.ain`, text }))

export const assemble = (texts, { vars, ...options } = {}) =>
  withAin((ain) => ain.assemble({ templates: templatesOf(texts), vars }), options)

export const bodyOf = (request) => Buffer.concat(request.body).toString()

/** Each of those with its severity. */
export const messages = async (assembling) =>
  (await findingsOf(assembling)).map(({ severity, message }) => `${severity}: ${message}`)

/** Sends to a transport that gives this answer. */
export const answer = (text, { status = 200, headers = [], body = "" }, vars = undefined) =>
  withAin((ain) => Effect.flatMap(ain.assemble({ templates: templatesOf(HEAD + text), vars }), ain.send), {
    layer: Layer.succeed(Transport, {
      open: () =>
        Effect.succeed({
          status,
          headers: headers.map(([name, value]) => ({ name, value })),
          body: [Buffer.from(body)],
        }),
    }),
  })

// Judges templates against a response in memory.
import { Effect, Layer } from "effect"
import { Transport } from "../../../src/index.js"
import { HEAD, withAin } from "../../support/library.js"

const headOf = ({ status = 200, headers = [], statusLine }) => ({
  status,
  statusLine,
  headers: headers.map(([name, value]) => ({ name, value })),
})

/** A transport that gives this answer to every request. */
export const answering = ({ body = "", earlier = [], ...head }) =>
  Layer.succeed(Transport, {
    open: () => Effect.succeed({ ...headOf(head), earlier: earlier.map(headOf), body: [Buffer.from(body)] }),
  })

export const judged = (text, response, { vars, files, name = "t.ain", cwd } = {}) =>
  withAin((ain) => Effect.flatMap(ain.assemble({ templates: [{ name, text: HEAD + text }], vars, cwd }), ain.send), {
    files,
    layer: answering(response),
  })

export const missesOf = async (line, response, options) => (await judged(`[Assert]\n${line}`, response, options)).misses

export const literals = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, literal]) => [name, { literal }]))

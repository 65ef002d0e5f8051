// Runs one call under a description in memory, against a transport that gives one answer.
import { Effect, Layer } from "effect"
import { Transport } from "../../../src/index.js"
import { withAin } from "../../support/library.js"

export const JSON_TYPE = [["Content-Type", "application/json"]]

export const describing = (paths, more = {}) => ({ openapi: "3.0.3", paths, ...more })

export const giving = (schema) => ({ responses: { 200: { content: { "application/json": { schema } } } } })

export const filesOf = (description, files = {}) => ({
  Ainfile: "[Host]\nhttp://h\n[Backend]\nbuiltin\n[Config]\nContract=api.txt",
  "api.txt": typeof description === "string" ? description : JSON.stringify(description, null, 1),
  ...files,
})

export const judged = async (
  description,
  { path = "/a", more = "", files, status = 200, headers = JSON_TYPE, body = "{}" } = {},
) => {
  const layer = Layer.succeed(Transport, {
    open: () =>
      Effect.succeed({ status, headers: headers.map(([name, value]) => ({ name, value })), body: [Buffer.from(body)] }),
  })
  const response = await withAin((ain) => ain.call({ templates: ["t.ain"] }), {
    layer,
    files: filesOf(description, { "t.ain": `[Host]\n${path}\n${more}`, ...files }),
  })
  const { passed, misses, warnings } = response
  return {
    passed,
    misses,
    expected: misses.map(({ expected }) => expected),
    warnings: warnings.map(({ message }) => message),
  }
}

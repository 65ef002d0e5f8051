/** Makes a typed request one more template of a call. */

import { relative } from "node:path"
import * as Effect from "effect/Effect"
import type { Call } from "../../core/call/call.js"
import type { TypedBody, TypedRequest } from "../../core/call/typedRequest.js"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import type { RedactedText } from "../../core/values/secretUses.js"
import { writeTemplate } from "../../importers/writeTemplate.js"
import type { AssembleInput } from "../assemble/load.js"
import { absolute } from "../assemble/project.js"
import { type DefaultsServices, isOtherOrigin, projectDefaults } from "./project.js"
import { templateModelOf } from "./template.js"

/** The name has no folder, so the call belongs to the project of the current folder. */
const NAME = "(command line)"

export interface CallSource {
  readonly input: AssembleInput
  readonly typed?: TypedRequest
  /** A call to another origin gets nothing of the project's, but is still recorded in its history. */
  readonly recordedAs?: Pick<Call, "home" | "history" | "environment"> | undefined
}

interface BodyWithValues {
  readonly body: TypedBody | undefined
  readonly values: Record<string, { readonly literal: string }>
}

/** A line of a template cannot hold a line break or every byte, so such text is passed as a literal variable. */
const withLiteralValues = (body: TypedBody | undefined): BodyWithValues => {
  const values: BodyWithValues["values"] = {}
  const asVariable = (text: RedactedText, variable: string): RedactedText => {
    const literal = text.join("")
    if (!/\p{Cc}|\p{Cs}|^\s|\s$/u.test(literal) && body?.kind !== "text") return text
    values[variable] = { literal }
    return [{ variable, encoding: "none" }]
  }
  if (body === undefined || body.kind === "file") return { body, values }
  if (body.kind !== "form") return { body: { ...body, text: asVariable(body.text, "AIN_BODY") }, values }
  const fields = body.fields.map((field, index) =>
    "value" in field ? { ...field, value: asVariable(field.value, `AIN_FIELD_${index + 1}`) } : field,
  )
  return { body: { ...body, fields }, values }
}

const NO_HOST = "a path needs a project whose Ainfile has a [Host]. Give a whole URL, or run ain init"

export const withTypedRequest = (
  input: AssembleInput,
  typed: TypedRequest,
): Effect.Effect<CallSource, Failure, DefaultsServices> =>
  Effect.gen(function* () {
    const target = typed.target?.join("") ?? ""
    const project = typed.target && (yield* projectDefaults(input))
    if (target.startsWith("/") && !project?.hasHost) return yield* usageError(NO_HOST)
    const isForeign = isOtherOrigin(target, project)
    const { body, values } = withLiteralValues(typed.body)
    const { text, losses } = writeTemplate(templateModelOf({ ...typed, body }, isForeign ? undefined : project), {
      storeBody: () => "",
      pathFromTemplate: (path) => relative(absolute(input.cwd, "."), path) || ".",
      pathTo: () => "",
      literal: false,
    })
    if (losses.length > 0) return yield* usageError("the name of a field or a file holds a line break")
    const own = { ...input, templates: [...input.templates, { name: NAME, text }], vars: { ...input.vars, ...values } }
    if (project === undefined) return { input: own, typed }
    const { call, variables } = project
    // A saved secret must not take the name of a project's variable, or the template would send that value instead.
    const environment: Call["environment"] = { all: call.environment.all, get: (name) => variables.get(name)?.value }
    if (!isForeign) return { input: own, typed, recordedAs: { environment } }
    return {
      input: { ...own, noProject: true, profile: "", envFiles: input.envFiles ?? [] },
      typed,
      recordedAs: { environment, history: call.history, home: call.home && { ...call.home, profile: undefined } },
    }
  })

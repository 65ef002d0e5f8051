/** Builds a smoke test flow from the GET operations that need no value from the user. */

import { asData } from "../../core/contract/jsonOrYaml.js"
import type { FlowLine, FlowModel, TemplateModel } from "../model.js"
import { referencesUsedBy } from "../references.js"
import type { ImportedOperation } from "./operation.js"
import { inlineReference } from "./references.js"

/** Credentials and the server's address do not count, since they are given once for all calls. */
const needsValue = (template: TemplateModel, { context }: ImportedOperation): boolean =>
  referencesUsedBy({ ...template, vars: [] }).some(
    ({ variable, fallback }) => fallback === undefined && !context.table.values.get(variable),
  )

/** An unresolved reference may have hidden something that the request requires. */
const isIncomplete = ({ losses = [] }: TemplateModel): boolean => losses.some(({ kind }) => kind.endsWith("reference"))

/** The flow would wait for ever for the end of an event stream. */
const neverEnds = ({ operation, context }: ImportedOperation): boolean => {
  const quiet = { ...context, losses: [] }
  const { content } = inlineReference(inlineReference(operation.responses, quiet)["200"], quiet)
  const types = Array.isArray(operation.produces) ? operation.produces : Object.keys(asData(content))
  return types.length > 0 && types.every((type) => String(type).startsWith("text/event-stream"))
}

export const smokeFlows = (
  title: string,
  templates: ReadonlyMap<ImportedOperation, TemplateModel>,
): Array<FlowModel> => {
  const lines = [...templates]
    .filter(([operation]) => operation.method === "get")
    .filter(
      ([operation, template]) => !needsValue(template, operation) && !isIncomplete(template) && !neverEnds(operation),
    )
    .map(([, template]): FlowLine => ({ kind: "step", template }))
  const name = `${title || "The API"} answers each GET that needs no value`
  return lines.length === 0 ? [] : [{ path: ["smoke"], name, lines }]
}

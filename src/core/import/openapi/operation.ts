/** One operation as a template. */
import { asData, asList, asString, type Data } from "../document.js"
import {
  asUrlText,
  compact,
  type Draft,
  header,
  type Item,
  joinAll,
  type Reference,
  type Text,
  usableHeaders,
  withDefault,
} from "../model.js"
import { contentFromParameters, contentOf } from "./body.js"
import { type Context, exampleOf, resolved } from "./schemas.js"

/** Replaces each `{name}`. */
export const fillBraces = (text: string, fill: (name: string) => Text[number]): Text =>
  compact(text.split(/\{([^{}]+)\}/).map((piece, index) => (index % 2 ? fill(piece) : piece)))

/** Its default, else its example, else its first allowed value. */
const defaultOf = (parameter: Data, context: Context): string | undefined => {
  // Swagger 2.0 has no schema around these keys.
  const schema = parameter.schema === undefined ? parameter : resolved(parameter.schema, context)
  const value =
    schema.default ??
    exampleOf(parameter, context) ??
    schema.example ??
    asList(schema.examples)[0] ??
    asList(schema.enum)[0]
  const repeats =
    parameter.in === "query" &&
    (parameter.schema ? parameter.explode !== false : parameter.collectionFormat === "multi")
  const items = Array.isArray(value) ? value.slice(0, repeats ? 1 : undefined) : [value]
  return items.map(asString).join(",") || undefined
}

export interface Operation {
  readonly method: string
  readonly path: string
  readonly pathItem: Data
  readonly operation: Data
}

export const operationDraft = ({ method, path, pathItem, operation }: Operation, context: Context): Draft => {
  const { root, table, losses } = context
  const listed = [...asList(pathItem.parameters), ...asList(operation.parameters)].map((one) => resolved(one, context))
  const parameters = [...new Map(listed.map((one) => [`${asString(one.in)} ${asString(one.name)}`, one])).values()]
  const variable = (parameter: Data): Reference =>
    table.parameter(asString(parameter.name), defaultOf(parameter, context))
  const itemsIn = (place: string): Array<Item> =>
    parameters
      .filter((one) => one.in === place)
      .map((one) => ({ name: [asString(one.name)], value: [variable(one)], disabled: one.required !== true }))

  const cookies = itemsIn("cookie").map((item) => ({ ...item, value: [...item.name, "=", ...(item.value ?? [])] }))
  const required = cookies.filter((item) => !item.disabled).map((item) => item.value)
  const headers = [
    ...usableHeaders(itemsIn("header"), losses),
    ...(required.length > 0 ? [header("Cookie", ...joinAll(required, "; "))] : []),
    ...cookies.filter((item) => item.disabled).map((item) => ({ ...item, name: ["Cookie"] })),
  ]
  const content =
    resolved(operation.requestBody, context).content ??
    contentFromParameters(parameters, operation.consumes ?? root.consumes)
  const { type, body } = contentOf(asData(content), context)
  for (const name of Object.keys(asData(operation.callbacks)))
    losses.push({ kind: "callback", text: `the callback ${name}` })

  const inPath = (name: string): Data => parameters.find((one) => one.in === "path" && one.name === name) ?? { name }
  const tag = asString(asList(operation.tags)[0])
  const name = asString(operation.operationId) || `${method} ${path}`
  return {
    path: tag === "" ? [name] : [tag, name],
    notes: [
      asString(operation.summary ?? pathItem.summary),
      asString(operation.description),
      operation.deprecated ? "Deprecated." : "",
    ],
    losses,
    method: method === "get" && body === undefined ? undefined : method.toUpperCase(),
    host: fillBraces(path.replace(/^\/?/, "/").replace(/#.*/s, ""), (one) => ({
      ...variable(inPath(one)),
      filter: "url",
    })),
    query: itemsIn("query").map((item) => ({ ...item, name: asUrlText(item.name) })),
    headers: type === undefined ? headers : withDefault(headers, header("Content-Type", type)),
    body,
  }
}

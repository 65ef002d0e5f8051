/** One operation as a template. */

import { asData, asList, asString, type Data } from "../../contract/document.js"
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
import { uniqueNames } from "../names.js"
import { contentFromParameters, contentOf } from "./body.js"
import { type Context, exampleOf, flatSchema, resolved } from "./schemas.js"
import { joinedValue, pairsOf, styleOf } from "./styles.js"

/** Replaces each `{name}`. */
export const fillBraces = (text: string, fill: (name: string) => Text[number]): Text =>
  compact(text.split(/\{([^{}]+)\}/).map((piece, index) => (index % 2 ? fill(piece) : piece)))

/** Its default, else its example, else its first allowed value. An object's properties may have their own. */
const defaultOf = (parameter: Data, context: Context): unknown => {
  // Swagger 2.0 has no schema around these keys.
  const schema = parameter.schema === undefined ? parameter : flatSchema(parameter.schema, context)
  const example = exampleOf(parameter, context) ?? schema.example ?? asList(schema.examples)[0]
  const properties = Object.entries(asData(schema.properties)).map(([name, one]) => [
    name,
    defaultOf(asData(one), context),
  ])
  return (
    schema.default ??
    example ??
    asList(schema.enum)[0] ??
    (properties.length > 0 ? Object.fromEntries(properties) : undefined)
  )
}

const variableOf = (parameter: Data, context: Context): Reference => {
  const name = asString(parameter.name)
  const style = styleOf(parameter)
  if (style === "label" || style === "matrix")
    context.losses.push({ kind: "parameter style", text: `the ${style} style of ${name}` })
  return context.table.parameter(name, joinedValue(defaultOf(parameter, context), parameter) || undefined)
}

/** A list or an object may become several pairs, each with a variable of its own. */
const queryItems = (parameter: Data, context: Context): Array<Item> => {
  const numbered = uniqueNames("_")
  return pairsOf(asString(parameter.name), defaultOf(parameter, context), parameter).map(([name, value]) => ({
    name: asUrlText([name]),
    value: [context.table.parameter(numbered(name), value || undefined)],
    disabled: parameter.required !== true,
  }))
}

export interface Operation {
  readonly method: string
  readonly path: string
  readonly pathItem: Data
  readonly operation: Data
}

export const operationDraft = ({ method, path, pathItem, operation }: Operation, context: Context): Draft => {
  const { root, losses } = context
  const listed = [...asList(pathItem.parameters), ...asList(operation.parameters)].map((one) => resolved(one, context))
  const parameters = [...new Map(listed.map((one) => [`${asString(one.in)} ${asString(one.name)}`, one])).values()]
  const itemsIn = (place: string): Array<Item> =>
    parameters
      .filter((one) => one.in === place)
      .map((one) => ({
        name: [asString(one.name)],
        value: [variableOf(one, context)],
        disabled: one.required !== true,
      }))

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
      ...variableOf(inPath(one), context),
      filter: "url",
    })),
    query: parameters.flatMap((one) => (one.in === "query" ? queryItems(one, context) : [])),
    headers: type === undefined ? headers : withDefault(headers, header("Content-Type", type)),
    body,
  }
}

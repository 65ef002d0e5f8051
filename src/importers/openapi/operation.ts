/** Converts one operation to a template. */
import { asData, asList, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import type { TemplateModel } from "../model.js"
import { header, withDefault } from "../pairs.js"
import { contentFromParameters, requestBodyOf } from "./body.js"
import { makeNameAllocator, placeParameters } from "./parameters.js"
import { addLoss, dereferenceList, inlineReference, type OpenApiContext } from "./references.js"
import { requirementOf, type SecurityScheme } from "./security.js"
import { type Server, serverVars } from "./servers.js"

export interface ImportedOperation {
  readonly method: string
  readonly path: string
  readonly pathItem: Data
  readonly operation: Data
  readonly security: unknown
  /** The server is absent if the operation uses the base's. */
  readonly server: Server | undefined
  /** This context collects the operation's own losses. */
  readonly context: OpenApiContext
}

/** The data that all operations share. */
export interface ApiContext {
  readonly server: Server
  readonly schemes: ReadonlyMap<string, SecurityScheme>
  /** The variables of the server and the schemes. */
  readonly reserved: ReadonlySet<string>
  readonly hasContract: boolean
}

/** Header names are case-insensitive. */
const keyOf = ({ name, in: location }: Data): string =>
  `${asString(location)} ${location === "header" ? asString(name).toLowerCase() : asString(name)}`

/** An operation's parameters override those of its path item. */
const parametersOf = ({ pathItem, operation, context }: ImportedOperation): Array<Data> => {
  const listed = [pathItem, operation].flatMap(({ parameters }) => dereferenceList(parameters, context))
  const parameters = listed.map((parameter) => inlineReference(parameter, context))
  return [...new Map(parameters.map((parameter) => [keyOf(parameter), parameter])).values()]
}

/**
 * OpenAPI 3 says to ignore parameters for three headers. Swagger 2.0 does not, so there such a parameter is used unless
 * a security scheme or the body sets the header.
 */
const ignoredKeys = (root: Data, hasBody: boolean, { schemes }: ApiContext): Array<string> => {
  if (root.swagger === undefined) return ["header authorization", "header accept", "header content-type"]
  const isSent = [...schemes.values()].some(
    ({ definition }) => definition.type !== "apiKey" || keyOf(definition) === "header authorization",
  )
  return [...(isSent ? ["header authorization"] : []), ...(hasBody ? ["header content-type"] : [])]
}

/** Returns the reason why the contract would fail every call of the operation, if any. */
const whyUnchecked = ({ path, operation, context }: ImportedOperation): string | undefined => {
  if (!path.startsWith("/")) return "its path does not start with a slash"
  const statuses = Object.keys(inlineReference(operation.responses, context)).filter((key) => !key.startsWith("x-"))
  return statuses.length === 0 ? "it describes no response" : undefined
}

const notesOf = (
  { operation, pathItem }: ImportedOperation,
  ignored: ReadonlyArray<Data>,
  unchecked: string | undefined,
): Array<string> => [
  asString(operation.summary ?? pathItem.summary),
  asString(operation.description),
  operation.deprecated ? "Deprecated." : "",
  ...ignored.map((parameter) => `Ignored: the ${asString(parameter.in)} parameter ${asString(parameter.name)}.`),
  unchecked ? `The contract is off here, since ${unchecked}.` : "",
]

export const operationTemplate = (described: ImportedOperation, api: ApiContext): TemplateModel => {
  const { method, path, operation, security, server, context } = described
  const { root, losses } = context
  const { schemes, vars } = requirementOf(security, api.schemes, context)
  const all = parametersOf(described)
  const { content: declared } = inlineReference(operation.requestBody, context)
  const content = inlineReference(declared ?? contentFromParameters(all, operation.consumes ?? root.consumes), context)
  const keys = [
    ...ignoredKeys(root, Object.keys(content).length > 0, api),
    ...schemes.filter((scheme) => scheme.definition.type === "apiKey").map((scheme) => keyOf(scheme.definition)),
  ]
  const ignored = all.filter((parameter) => keys.includes(keyOf(parameter)))
  const scope = { context, uniqueName: makeNameAllocator(api.reserved) }
  const parameters = all.filter((parameter) => !ignored.includes(parameter))
  const { host, query, headers } = placeParameters(path, parameters, scope)
  const { type, body } = requestBodyOf(content, scope)
  for (const name of Object.keys(asData(operation.callbacks))) addLoss(context, "callback", `the callback ${name}`)
  const isAuthorization = (parameter: Data): boolean =>
    parameter.required === true && keyOf(parameter) === "header authorization"
  if (schemes.length === 0 && ignored.some(isAuthorization)) {
    const text = "the Authorization parameter, though no security scheme takes its place"
    addLoss(context, "Authorization parameter", text)
  }

  const unchecked = api.hasContract ? whyUnchecked(described) : undefined
  const tag = asString(asList(operation.tags)[0])
  const name = asString(operation.operationId) || `${method} ${path}`
  return {
    path: tag === "" ? [name] : [tag, name],
    notes: notesOf(described, ignored, unchecked),
    losses,
    includes: schemes.map(({ defaultTemplate }) => defaultTemplate),
    vars: [...(server ? serverVars(server, api.server, context) : []), ...vars],
    method: method === "get" && body === undefined ? undefined : method.toUpperCase(),
    host,
    query,
    headers: type === undefined ? headers : withDefault(headers, header("Content-Type", type)),
    body,
    config: unchecked ? [{ name: "Contract", value: [] }] : [],
    isRequest: true,
  }
}

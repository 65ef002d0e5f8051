/** Imports an OpenAPI 3.0 to 3.2 or Swagger 2.0 description. */

import { asData, asString, UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { findNewIn32, METHODS, serversOf, versionOf } from "../../core/contract/openApi.js"
import type { SourceFile } from "../input.js"
import type { Model, TemplateModel } from "../model.js"
import { VariableTable } from "../names.js"
import { textReferencesIn } from "../references.js"
import { contractFiles, contractLine } from "./contract.js"
import { hasAllFiles, SpecDocuments } from "./documents.js"
import { type ImportedOperation, operationTemplate } from "./operation.js"
import { addLoss, dereferenceList, inlineReference, type OpenApiContext } from "./references.js"
import { schemesOf } from "./security.js"
import { hostOf, ownServerOf, SERVER, type Server, serverFrom } from "./servers.js"
import { smokeFlows } from "./smoke.js"

const operationsIn = (base: Server, shared: OpenApiContext): Array<ImportedOperation> =>
  Object.entries(inlineReference(shared.root.paths, shared)).flatMap(([path, value]) => {
    const pathItem = path.startsWith("x-") ? {} : inlineReference(value, shared)
    const otherMethods = [...(pathItem.query ? ["QUERY"] : []), ...Object.keys(asData(pathItem.additionalOperations))]
    for (const method of otherMethods) addLoss(shared, "operation", `the operation ${method} ${path}`)
    return Object.keys(pathItem)
      .filter((method) => METHODS.includes(method))
      .map((method) => {
        const context = { ...shared, losses: [] }
        const operation = inlineReference(pathItem[method], context)
        const security = operation.security ?? shared.root.security
        const server = ownServerOf(operation, pathItem, base, context)
        return { method, path, pathItem, operation, security, server, context }
      })
  })

export const fromOpenApi = (source: SourceFile): Model => {
  const root = source.document()
  // This call throws for a version that ain does not read.
  versionOf(root)
  // The import runs again once the missing files are loaded.
  if (!hasAllFiles(source)) throw new UnreadableSourceError("the files that it refers to are not loaded")
  const context: OpenApiContext = {
    root,
    documents: new SpecDocuments(source),
    targets: new Map(),
    table: new VariableTable(),
    losses: [],
  }
  const info = inlineReference(root.info, context)
  const title = asString(info.title)
  for (const name of Object.keys(inlineReference(root.webhooks, context)))
    addLoss(context, "webhook", `the webhook ${name}`)

  const [first, ...others] = serversOf({ ...root, servers: dereferenceList(root.servers, context) })
  const server = serverFrom(first)
  const host = hostOf(server, "BASE_URL", context)
  const operations = operationsIn(server, context)
  const loss = context.losses.find(({ kind }) => kind.endsWith("reference") || kind === "operation")
  if (operations.length === 0 && loss) throw new UnreadableSourceError(`it holds no requests, and has ${loss.text}`)
  const securities = operations.map(({ security }) => security)
  const schemes = schemesOf(securities, server, context)
  const auth = [...schemes.values()].flatMap(({ templates }) => templates)
  const contract = contractLine(context)
  const reserved = new Set([SERVER, "OTHER_URL", ...textReferencesIn([host, auth]).map(({ variable }) => variable)])
  const api = { server, schemes, reserved, hasContract: contract !== undefined }
  const requests = new Map(operations.map((operation) => [operation, operationTemplate(operation, api)]))

  const hasOwnServers = operations.some((operation) => operation.server !== undefined)
  const replaceable = hasOwnServers ? context.table.named(SERVER) : undefined
  const base: TemplateModel = {
    path: ["base"],
    notes: [
      `${title} ${asString(info.version)}`,
      ...others.map((other) => `Another server: ${asString(asData(other).url)}`),
    ],
    losses: context.losses,
    host: replaceable ? [replaceable] : host,
    vars: replaceable && [{ name: replaceable.variable, value: host }],
    config: contract ? [contract] : [],
    literal: true,
    backend: "builtin",
  }
  return {
    format: "OpenAPI",
    title,
    base,
    templates: [...auth, ...requests.values()],
    flows: smokeFlows(title, requests),
    files: contractFiles(context.documents),
    variables: context.table.values,
    warnings: findNewIn32(context.documents.main).map(
      ([name]) => `ain reads OpenAPI 3.2 as 3.1, so it ignores ${name}`,
    ),
  }
}

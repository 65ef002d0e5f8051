/** Facts about OpenAPI 3 and Swagger 2.0 that the importer and the contract checks share. */
import { childNode, rootNode, type SpecDocument, type SpecNode, visitObjects } from "./description.js"
import { asData, asList, asString, type Data, UnreadableSourceError } from "./jsonOrYaml.js"

export const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"]

/** Throws for a version that ain does not read. */
export const versionOf = (root: Data): string => {
  const version = asString(root.openapi ?? root.swagger)
  if (/^(2(\.0)?$|3(\.[0-2](?!\d)|$))/.test(version)) return version
  if (version === "")
    throw new UnreadableSourceError("it has no openapi or swagger key, so it is no OpenAPI description")
  throw new UnreadableSourceError(`it is of version ${version}, and ain reads OpenAPI 3.0 to 3.2 and Swagger 2.0`)
}

export const isSwagger = ({ root }: SpecDocument): boolean => asData(root).swagger !== undefined

export const isDescription = (document: SpecDocument): boolean =>
  isSwagger(document) || asData(document.root).openapi !== undefined

/** Finds the first use of each addition in OpenAPI 3.2 that would change what a contract checks. */
export const findNewIn32 = (main: SpecDocument): Array<readonly [name: string, node: SpecNode]> => {
  if (!asString(asData(main.root).openapi).startsWith("3.2")) return []
  const found = new Map<string, SpecNode>()
  const note = (name: string, node: SpecNode): void => {
    if (node.value !== undefined && !found.has(name)) found.set(name, node)
  }
  for (const document of new Set([main, ...main.others.values()]))
    visitObjects(rootNode(document), (node) => {
      if (node.key === "properties") return true
      for (const key of ["$self", "additionalOperations", "itemSchema", "defaultMapping"])
        note(key, childNode(node, key))
      if ("responses" in asData(asData(node.value).query)) note("the QUERY method", childNode(node, "query"))
      if (asData(node.value).in === "querystring") note("in: querystring", childNode(node, "in"))
      return true
    })
  return [...found]
}

export const serversOf = (root: Data): ReadonlyArray<unknown> => {
  if (root.swagger === undefined) return asList(root.servers)
  const schemes = asList(root.schemes)
  const origin = root.host
    ? `${schemes.includes("https") ? "https" : asString(schemes[0] ?? "https")}://${asString(root.host)}`
    : ""
  return [{ url: origin + asString(root.basePath) }]
}

/** Converts an export of version 4, which is a flat list, to the tree of version 5. */

import { asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { asDataList } from "../input.js"

const REQUESTS = ["request", "request_group", "grpc_request", "websocket_request"]

export const asVersion5 = (document: Data): Data => {
  const resources = asDataList(document.resources)
  const byParent = new Map<unknown, Array<Data>>()
  for (const resource of resources)
    byParent.set(resource.parentId, [...(byParent.get(resource.parentId) ?? []), resource])
  const under = (parent: Data, ...types: ReadonlyArray<string>): Array<Data> =>
    (byParent.get(parent._id ?? "") ?? []).filter(({ _type }) => types.includes(asString(_type)))
  const itemOf = (resource: Data): Data => ({
    ...resource,
    meta: { id: resource._id, sortKey: resource.metaSortKey, description: resource.description },
    scripts: { preRequest: resource.preRequestScript, afterResponse: resource.afterResponseScript },
    settings: { followRedirects: resource.settingFollowRedirects },
    children: resource._type === "request_group" ? under(resource, ...REQUESTS).map(itemOf) : undefined,
  })
  const ids = new Set(resources.filter(({ _type }) => _type !== "workspace").map(({ _id }) => _id))
  const atTop = (...types: ReadonlyArray<string>): Array<Data> =>
    resources.filter(({ _type, parentId }) => types.includes(asString(_type)) && !ids.has(parentId))
  const bases = atTop("environment")
  const workspace = resources.find(({ _type }) => _type === "workspace")
  return {
    name: workspace?.name,
    meta: { description: workspace?.description },
    collection: atTop(...REQUESTS).map(itemOf),
    environments: {
      data: Object.assign({}, ...bases.map(({ data }) => data)),
      subEnvironments: bases.flatMap((base) => under(base, "environment")).map(itemOf),
    },
    testSuites: [{ tests: resources.filter(({ _type }) => _type === "unit_test") }],
  }
}

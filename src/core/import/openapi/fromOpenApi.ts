/** An OpenAPI 3.0, 3.1 or Swagger 2.0 description as a folder of templates. */

import { asData, asList, asString } from "../../contract/document.js"
import { METHODS, serversOf, versionOf } from "../../contract/openApi.js"
import type { Source } from "../given.js"
import type { Draft, Loss, Model, Text } from "../model.js"
import { slug, VariableTable } from "../names.js"
import { fillBraces, operationDraft } from "./operation.js"
import { type Context, resolved } from "./schemas.js"
import { securityDrafts } from "./security.js"

/** A server's address can be changed without editing: by its own variables, or else by `name`. */
const hostOf = (server: unknown, name: string, { table }: Context): Text => {
  const { url: given, variables } = asData(server)
  const url = asString(given).replace(/^\/\//, "https://").replace(/\/$/, "")
  const filled = fillBraces(url, (one) =>
    table.parameter(one, asString(asData(asData(variables)[one]).default) || undefined),
  )
  if (/^(\.?\/|$)/.test(url)) return [table.define(name, ""), ...filled]
  return url.includes("{") ? filled : [table.parameter(name, url)]
}

/** The schemes of the first choice, unless a call may go without. */
const schemesOf = (security: unknown): Array<string> => {
  const choices = asList(security).map((choice) => Object.keys(asData(choice)))
  return choices.some((names) => names.length === 0) ? [] : (choices[0] ?? [])
}

export const fromOpenApi = (source: Source): Model => {
  const root = source.document()
  versionOf(root)
  const info = asData(root.info)
  const title = asString(info.title)
  const losses: Array<Loss> = Object.keys(asData(root.webhooks)).map((name) => ({
    kind: "webhook",
    text: `the webhook ${name}`,
  }))
  const shared: Context = { root, table: new VariableTable(), losses }
  const [server, ...others] = serversOf(root)
  const standalone = { literal: true, backend: "builtin" }
  const base: Draft = {
    ...standalone,
    path: ["base"],
    notes: [
      `${title} ${asString(info.version)}`,
      ...others.map((one) => `Another server: ${asString(asData(one).url)}`),
    ],
    losses,
    host: hostOf(server, "BASE_URL", shared),
  }
  const security = securityDrafts(shared)

  const requests = Object.entries(asData(root.paths)).flatMap(([path, value]) => {
    const pathItem = path.startsWith("x-") ? {} : resolved(value, shared)
    return Object.keys(pathItem)
      .filter((method) => METHODS.includes(method))
      .map((method): Draft => {
        const operation = asData(pathItem[method])
        const context = { ...shared, losses: [] }
        const draft = operationDraft({ method, path, pathItem, operation }, context)
        const names = schemesOf(operation.security ?? root.security).filter((name) => security.has(name))
        const auth = names.flatMap((name) => security.get(name) ?? [])
        const notes = [...(draft.notes ?? []), ...names.map((name) => `Needs auth/${slug(name, "request")}.ain`)]
        const [own] = asList(operation.servers ?? pathItem.servers)
        if (own === undefined) return { ...draft, includes: auth, isRequest: true }
        // [Host] appends, so a template with a server of its own cannot follow the base.
        const host = [...hostOf(own, "OTHER_URL", context), ...(draft.host ?? [])]
        return {
          ...draft,
          ...standalone,
          host,
          notes: [...notes, "It has its own server: run it without base.ain"],
          includes: auth,
          isRequest: true,
        }
      })
  })
  return { format: "OpenAPI", title, base, drafts: [...security.values(), ...requests], variables: shared.table.values }
}

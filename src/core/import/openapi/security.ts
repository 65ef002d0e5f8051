/** A template for each security scheme. */
import { asData, asString, type Data } from "../../contract/document.js"
import { asUrlText, type Draft, header, type Reference, usableHeaders } from "../model.js"
import { type Context, resolved } from "./schemas.js"

const partsOf = (name: string, scheme: Data, context: Context): Omit<Draft, "path"> => {
  const { table, losses } = context
  const secret = (suffix: string): Reference => {
    const stem = name
      .replace(/([a-z])([A-Z])/g, "$1_$2")
      .replace(/\W+/g, "_")
      .toUpperCase()
    return table.define(stem.endsWith(suffix) ? stem : `${stem}_${suffix}`, "")
  }
  const bearer = (word: string): Omit<Draft, "path"> => ({
    headers: [header("Authorization", `${word} `, secret("TOKEN"))],
  })
  const user = (): NonNullable<Draft["options"]>[number] => [["-u"], [secret("USER"), ":", secret("PASSWORD")]]
  const kind = asString(scheme.type === "http" ? scheme.scheme : scheme.type)
  const key = asString(scheme.name)
  switch (kind.toLowerCase()) {
    case "bearer":
      return bearer("Bearer")
    case "basic":
      return { options: [user()] }
    case "digest":
      return { backend: "curl", options: [[["-sS"], ["--digest"], ...user()]] }
    case "apikey":
      if (scheme.in === "query") return { query: [{ name: asUrlText([key]), value: [secret("KEY")] }] }
      return {
        headers: usableHeaders(
          [scheme.in === "cookie" ? header("Cookie", `${key}=`, secret("KEY")) : header(key, secret("KEY"))],
          losses,
        ),
      }
    case "oauth2":
    case "openidconnect": {
      const urls = [scheme, ...Object.values(asData(scheme.flows)).map(asData)].map((flow) =>
        asString(flow.tokenUrl ?? flow.authorizationUrl ?? flow.openIdConnectUrl),
      )
      losses.push({
        kind: "OAuth flow",
        text: `the OAuth flow. Get a token from ${urls.find(Boolean) ?? "the server"}, and put it in .env`,
      })
      return bearer("Bearer")
    }
    default:
      losses.push({ kind: "auth scheme", text: `the ${kind} security scheme` })
      return scheme.type === "http" ? bearer(kind) : {}
  }
}

export const securityDrafts = (shared: Context): Map<string, Draft> => {
  const { components, securityDefinitions } = shared.root
  return new Map(
    Object.entries(asData(asData(components).securitySchemes ?? securityDefinitions)).map(([name, value]) => {
      const context = { ...shared, losses: [] }
      const scheme = resolved(value, context)
      const parts = partsOf(name, scheme, context)
      return [
        name,
        { ...parts, path: ["auth", name], notes: [name, asString(scheme.description)], losses: context.losses },
      ]
    }),
  )
}

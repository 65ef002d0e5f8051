/** Builds an `[Auth]` section for each flow of an OAuth 2 or OpenID Connect scheme. */

import { asData, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import type { Grant } from "../../core/sections/auth.js"
import type { ImportedAssignment } from "../model.js"
import type { Text, TextReference } from "../text.js"
import { addLoss, type OpenApiContext } from "./references.js"
import { resolveProviderUrl, type Server } from "./servers.js"

/** Each operation sets this variable to the scopes that it needs. */
export const SCOPE = "OAUTH_SCOPE"

export interface SchemeLogin {
  readonly grant: Grant
  readonly auth: ReadonlyArray<ImportedAssignment>
}

interface OAuthFlow {
  readonly grant: Grant
  readonly urls: Readonly<Record<string, unknown>>
}

/** The keys are the flow names of OpenAPI 3 and of Swagger 2.0. Flows that need no browser come first. */
const GRANTS = new Map<string, Grant>([
  ["clientCredentials", "client_credentials"],
  ["application", "client_credentials"],
  ["password", "password"],
  ["authorizationCode", "authorization_code"],
  ["accessCode", "authorization_code"],
])

const DISCOVERY = /\/\.well-known\/(openid-configuration|oauth-authorization-server)\/?$/

const isUrl = (value: unknown): boolean =>
  typeof value === "string" && /^(https?:\/\/[^\s/]|(?![a-z][\w+.-]*:)\S)\S*$/i.test(value)

const parseFlows = (scheme: Data, context: OpenApiContext): Array<OAuthFlow> => {
  if (scheme.type !== "oauth2") {
    const url = asString(scheme.openIdConnectUrl)
    const Issuer = url.replace(DISCOVERY, "") || "/"
    if (DISCOVERY.test(url) && isUrl(Issuer)) return [{ grant: "authorization_code", urls: { Issuer } }]
    addLoss(context, "OAuth flow", `OpenID Connect, since "${url}" is not the usual address of a discovery document`)
    return []
  }
  const flows = scheme.flow === undefined ? asData(scheme.flows) : { [asString(scheme.flow)]: scheme }
  const supported = [...GRANTS].flatMap(([name, grant]) => {
    if (flows[name] === undefined) return []
    const { tokenUrl: TokenUrl, authorizationUrl: AuthUrl } = asData(flows[name])
    const urls = grant === "authorization_code" ? { AuthUrl, TokenUrl } : { TokenUrl }
    if (Object.values(urls).every(isUrl)) return [{ grant, urls }]
    addLoss(context, "OAuth flow", `the ${name} flow, which lacks an address`)
    return []
  })
  const names = Object.keys(flows).filter((name) => !name.startsWith("x-"))
  for (const name of names.filter((key) => !GRANTS.has(key))) {
    const { authorizationUrl = "the provider" } = asData(flows[name])
    const advice = `Get a token from ${asString(authorizationUrl)}, and put it in .env`
    addLoss(context, "OAuth flow", `the ${name} flow. ${advice}`)
  }
  if (names.length === 0) addLoss(context, "OAuth flow", "the OAuth flow, which is not described. Put a token in .env")
  return supported
}

/** `secret` returns the scheme's variable with the given suffix, and adds it to `.env`. */
export const loginsOf = (
  scheme: Data,
  secret: (suffix: string) => TextReference,
  base: Server,
  context: OpenApiContext,
): Array<SchemeLogin> =>
  parseFlows(scheme, context).map(({ grant, urls }) => {
    const lines: Record<string, Text> = { Type: ["oauth2"], Grant: [grant] }
    for (const [key, url] of Object.entries(urls)) lines[key] = resolveProviderUrl(asString(url), base, context)
    lines.ClientId = [secret("CLIENT_ID")]
    // In a grant that involves a user, the client may be public and have no secret.
    lines.ClientSecret = [{ ...secret("CLIENT_SECRET"), fallback: grant === "client_credentials" ? undefined : "" }]
    if (grant === "password") Object.assign(lines, { User: [secret("USER")], Password: [secret("PASSWORD")] })
    lines.Scope = [{ ...context.table.named(SCOPE), fallback: "Issuer" in urls ? "openid" : "" }]
    return { grant, auth: Object.entries(lines).map(([name, value]) => ({ name, value })) }
  })

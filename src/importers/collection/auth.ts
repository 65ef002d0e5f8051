/** The kinds of authorization that API clients have in common. Each value may contain `{{variables}}`. */

import { asString } from "../../core/contract/jsonOrYaml.js"
import { type ClientAuth, type Grant, isSecretAuthKey } from "../../core/sections/auth.js"
import { PLACEHOLDER } from "../dynamic.js"
import type { ImportedAssignment, ImportedPair } from "../model.js"
import { disableInvalidHeaders, header, isOverriddenBy, passwordOptions } from "../pairs.js"
import { extractSecret } from "../secrets.js"
import { type Text, toUrlText } from "../text.js"
import type { Auth } from "./collection.js"
import { type CollectionContext, parseText } from "./values.js"

const secret = (value: unknown, name: string, context: CollectionContext): Text =>
  extractSecret(name, parseText(value, context), context.table)

const required = (value: unknown, name: string, context: CollectionContext): Text =>
  asString(value) ? secret(value, name, context) : [context.table.stored(name, "")]

const withPrefix = (prefix: string, token: Text): Array<ImportedPair> => [
  header("Authorization", prefix.trim() && `${prefix.trim()} `, ...token),
]

export const bearer = (token: unknown, context: CollectionContext, prefix = "Bearer"): Auth => ({
  name: "bearer",
  headers: withPrefix(prefix, required(token, "token", context)),
})

export const passwordAuth = (
  name: "basic" | "digest",
  user: Text,
  password: Text,
  { table }: CollectionContext,
): Auth => ({
  name,
  ...passwordOptions(name, extractSecret("username", user, table), extractSecret("password", password, table)),
})

export const apiKey = (key: unknown, value: unknown, isInQuery: boolean, context: CollectionContext): Auth => {
  const item = { name: parseText(key, context), value: required(value, "apiKey", context) }
  return isInQuery
    ? { query: [{ ...item, name: toUrlText(item.name) }] }
    : { name: "api key", headers: disableInvalidHeaders([item], context.losses) }
}

export const unknownAuth = (type: string, { losses }: CollectionContext): Auth => {
  losses.push({ kind: "auth scheme", text: `the ${type} authorization` })
  return {}
}

/** An extra parameter of the token request or of the login page. */
export interface OAuthParameter {
  readonly key: "TokenParam" | "AuthParam"
  readonly name: string
  readonly value: unknown
}

/** Both clients send a resource to the login page and to the token endpoint. */
export const resourceParameters = (value: unknown): Array<OAuthParameter> => [
  { key: "TokenParam", name: "resource", value },
  { key: "AuthParam", name: "resource", value },
]

export interface OAuthSettings {
  readonly tokenUrl: unknown
  readonly authUrl: unknown
  readonly redirectUrl: unknown
  readonly clientId: unknown
  readonly clientSecret: unknown
  readonly scope: unknown
  readonly audience: unknown
  readonly user: unknown
  readonly password: unknown
  readonly token: unknown
  readonly grant: string
  readonly prefix: string
  readonly isInQuery: boolean
  readonly clientAuth: ClientAuth | undefined
  readonly parameters: ReadonlyArray<OAuthParameter>
}

const grantOf = ({ grant, tokenUrl, clientId, authUrl, user }: OAuthSettings): Grant | undefined => {
  if (!asString(tokenUrl) || !asString(clientId)) return undefined
  if (grant.startsWith("authorization_code")) return asString(authUrl) ? "authorization_code" : undefined
  if (grant.startsWith("password")) return asString(user) ? "password" : undefined
  return grant === "client_credentials" ? grant : undefined
}

const parameterLines = (
  parameters: ReadonlyArray<OAuthParameter>,
  context: CollectionContext,
): Array<ImportedAssignment> => {
  const values = new Map<string, string>()
  const lines: Array<ImportedAssignment> = []
  for (const { key, name, value } of parameters) {
    const [fullKey, text] = [`${key}.${name}`, asString(value)]
    if (text === "" || values.get(fullKey) === text) continue
    if (!/^[\w.:/[\]-]+$/.test(name)) {
      context.losses.push({ kind: "OAuth flow", text: `the OAuth parameter "${name}", whose name [Auth] cannot hold` })
    } else if (values.has(fullKey)) {
      context.losses.push({ kind: "OAuth flow", text: `a second value of the OAuth parameter ${name}` })
    } else {
      values.set(fullKey, text)
      lines.push({
        name: fullKey,
        value: isSecretAuthKey(fullKey) ? secret(text, name, context) : parseText(text, context),
      })
    }
  }
  return lines
}

const oauthLines = (grant: Grant, settings: OAuthSettings, context: CollectionContext): Array<ImportedAssignment> => {
  const plain = (value: unknown): Text => parseText(value, context)
  const isInBrowser = grant === "authorization_code"
  const lines: Readonly<Record<string, Text | false>> = {
    Type: ["oauth2"],
    Grant: [grant],
    TokenUrl: plain(settings.tokenUrl),
    AuthUrl: isInBrowser && plain(settings.authUrl),
    // A hosted callback page passes the code only to the original API client, so only a loopback URL is imported.
    RedirectUrl:
      isInBrowser &&
      /^http:\/\/(localhost|127\.0\.0\.1)[:/]/.test(asString(settings.redirectUrl)) &&
      plain(settings.redirectUrl),
    ClientId: plain(settings.clientId),
    ClientSecret: secret(settings.clientSecret, "clientSecret", context),
    ClientAuth: settings.clientAuth !== undefined && asString(settings.clientSecret) !== "" && [settings.clientAuth],
    Scope: plain(settings.scope),
    Audience: plain(settings.audience),
    User: grant === "password" && plain(settings.user),
    Password: grant === "password" && required(settings.password, "password", context),
  }
  const prefix = settings.prefix.trim()
  const parameters = settings.parameters.filter(({ key }) => isInBrowser || key === "TokenParam")
  return [
    ...Object.entries(lines).flatMap(([name, value]) => (value && value.length > 0 ? { name, value } : [])),
    ...parameterLines(parameters, context),
    ...(/^bearer$/i.test(prefix) ? [] : [{ name: "Prefix", value: plain(prefix) }]),
  ]
}

export const oauth = (settings: OAuthSettings, context: CollectionContext): Auth => {
  const { token, prefix, isInQuery } = settings
  const grant = grantOf(settings)
  const name = PLACEHOLDER.exec(asString(token))?.[1]
  const isCaptured = name !== undefined && context.declarations.isSetByScript(name)
  if (grant && !isCaptured && !isInQuery) return { name: "oauth2", auth: oauthLines(grant, settings, context) }
  if (!isCaptured)
    context.losses.push({ kind: "OAuth flow", text: "the OAuth 2.0 flow. Get a token, and put it in .env" })
  const value = required(token, "accessToken", context)
  return isInQuery
    ? { query: [{ name: ["access_token"], value }] }
    : { name: "token", headers: withPrefix(prefix, value) }
}

/** An authorization replaces a header of the same name. */
export const disableReplacedHeaders = (headers: ReadonlyArray<ImportedPair>, auth: Auth): Array<ImportedPair> => {
  const sent = [...(auth.headers ?? []), ...(auth.name === "basic" ? [header("Authorization")] : [])]
  return headers.map((item) => (isOverriddenBy(item, sent) ? { ...item, disabled: true } : item))
}

/** Postman's kinds of authorization. */

import { asData, asString, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import type { ClientAuth } from "../../core/sections/auth.js"
import {
  apiKey,
  bearer,
  type OAuthParameter,
  oauth,
  passwordAuth,
  resourceParameters,
  unknownAuth,
} from "../collection/auth.js"
import type { Auth } from "../collection/collection.js"
import { type CollectionContext, parseText } from "../collection/values.js"
import { asDataList } from "../input.js"

/** The nearest authorization that has a type applies, looking from the request outward. */
export const inherit = (own: unknown, outer: Data): Data => {
  const type = asString(asData(own).type)
  return type === "" || type === "inherit" ? outer : asData(own)
}

const CLIENT_AUTHS = new Map<unknown, ClientAuth>([
  ["header", "basic"],
  ["body", "body"],
])

/** Postman keeps audiences and resources as one string, or as an object with an id for each. */
const valuesIn = (setting: unknown): Array<unknown> => (isData(setting) ? Object.values(setting) : [setting])

const enabledRows = (list: unknown): Array<Data> =>
  asDataList(list).filter(({ key, enabled }) => asString(key) !== "" && enabled !== false)

/** ain sends each token parameter in the body, and sends the same ones with a refresh. */
const parametersOf = (settings: Data, { losses }: CollectionContext): Array<OAuthParameter> => {
  const lose = (text: string): void => void losses.push({ kind: "OAuth flow", text })
  const ofToken = enabledRows(settings.tokenRequestParams)
  for (const { key, send_as } of ofToken) {
    if (send_as === "request_header") lose(`the header ${asString(key)} of the token request`)
    if (send_as === "request_url") lose(`the place of the token parameter ${asString(key)}, which moves to the body`)
  }
  for (const { key, value } of enabledRows(settings.refreshRequestParams)) {
    if (!ofToken.some((row) => row.key === key && row.value === value)) lose(`the refresh parameter ${asString(key)}`)
  }
  const toParameter =
    (key: OAuthParameter["key"]) =>
    (row: Data): OAuthParameter => ({ key, name: asString(row.key), value: row.value })
  return [
    ...ofToken.filter(({ send_as }) => send_as !== "request_header").map(toParameter("TokenParam")),
    ...enabledRows(settings.authRequestParams).map(toParameter("AuthParam")),
    ...valuesIn(settings.resource).flatMap(resourceParameters),
  ]
}

const oauthOf = (settings: Data, context: CollectionContext): Auth =>
  oauth(
    {
      grant: asString(settings.grant_type ?? "authorization_code"),
      tokenUrl: settings.accessTokenUrl,
      authUrl: settings.authUrl,
      redirectUrl: settings.redirect_uri,
      clientId: settings.clientId,
      clientSecret: settings.clientSecret,
      scope: settings.scope,
      audience: valuesIn(settings.audience)[0],
      user: settings.username,
      password: settings.password,
      token: settings.accessToken,
      prefix: asString(settings.headerPrefix ?? "Bearer"),
      isInQuery: settings.addTokenTo === "queryParams",
      clientAuth: CLIENT_AUTHS.get(settings.client_authentication),
      parameters: parametersOf(settings, context),
    },
    context,
  )

export const authOf = (auth: Data, context: CollectionContext): Auth => {
  const type = asString(auth.type)
  // Version 2.1 has a list of pairs where 2.0 has an object.
  const listed = asDataList(auth[type])
  const settings =
    listed.length > 0 ? Object.fromEntries(listed.map((pair) => [asString(pair.key), pair.value])) : asData(auth[type])
  switch (type) {
    case "":
    case "noauth":
      return {}
    case "bearer":
      return bearer(settings.token, context)
    case "basic":
    case "digest":
      return passwordAuth(type, parseText(settings.username, context), parseText(settings.password, context), context)
    case "apikey":
      return apiKey(settings.key || "X-API-Key", settings.value, settings.in === "query", context)
    case "oauth2":
      return oauthOf(settings, context)
    default:
      return unknownAuth(type, context)
  }
}

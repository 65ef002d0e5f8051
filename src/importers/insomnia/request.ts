/** The body and the authorization of one Insomnia request. */

import { asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { URL_ENCODED } from "../../core/http/mediaType.js"
import type { ClientAuth } from "../../core/sections/auth.js"
import { apiKey, bearer, oauth, passwordAuth, resourceParameters, unknownAuth } from "../collection/auth.js"
import { type BodyWithHeaders, fileBody, formBody, multipartBody, withType } from "../collection/body.js"
import type { Auth } from "../collection/collection.js"
import { type CollectionContext, parseRawText, parseText } from "../collection/values.js"
import { asDataList } from "../input.js"
import type { ImportedPair } from "../model.js"

/** Renames the members of Insomnia's pairs to those of Postman's. */
export const asPostmanPairs = (list: unknown): Array<Data> =>
  asDataList(list).map(({ name, value = "", disabled, type, fileName }) => ({
    key: name,
    value,
    disabled,
    type,
    src: fileName,
  }))

export const insomniaBody = (
  body: Data,
  headers: ReadonlyArray<ImportedPair>,
  context: CollectionContext,
): BodyWithHeaders => {
  const [type, text] = [asString(body.mimeType), asString(body.text)]
  if (type === URL_ENCODED) return formBody(asPostmanPairs(body.params), headers, context)
  if (type === "multipart/form-data") return multipartBody(asPostmanPairs(body.params), headers, context)
  if (body.fileName) return fileBody({ src: body.fileName }, headers, context)
  if (text === "") return { headers }
  // A GraphQL request is stored as the JSON that is sent.
  const sentType = type === "application/graphql" ? "application/json" : type
  return withType(sentType, { kind: "text", text: parseRawText(text, context) }, headers)
}

/** The keys are the values of `credentialsInBody`, which an export has as a boolean or as text. */
const CLIENT_AUTHS = new Map<string, ClientAuth>([
  ["true", "body"],
  ["false", "basic"],
])

export const insomniaAuth = (auth: Data, context: CollectionContext): Auth => {
  const type = auth.disabled === true ? "none" : asString(auth.type)
  switch (type) {
    case "":
    case "none":
      return {}
    case "bearer":
      return bearer(auth.token, context, asString(auth.prefix) || "Bearer")
    case "basic":
    case "digest":
      return passwordAuth(type, parseText(auth.username, context), parseText(auth.password, context), context)
    case "apikey":
      return auth.addTo === "cookie"
        ? apiKey("Cookie", `${asString(auth.key)}=${asString(auth.value)}`, false, context)
        : apiKey(auth.key, auth.value, auth.addTo === "queryParams", context)
    case "oauth2":
      return oauth(
        {
          grant: asString(auth.grantType),
          tokenUrl: auth.accessTokenUrl,
          authUrl: auth.authorizationUrl,
          redirectUrl: auth.redirectUrl,
          clientId: auth.clientId,
          clientSecret: auth.clientSecret,
          scope: auth.scope,
          audience: auth.audience,
          user: auth.username,
          password: auth.password,
          token: auth.accessToken,
          prefix: asString(auth.tokenPrefix).replace("NO_PREFIX", " ") || "Bearer",
          isInQuery: false,
          clientAuth: CLIENT_AUTHS.get(String(auth.credentialsInBody)),
          parameters: resourceParameters(auth.resource),
        },
        context,
      )
    default:
      return unknownAuth(type, context)
  }
}

/** The format of a project's stored state. */

import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { memoizeLast } from "../../core/text/once.js"
import { isJson } from "../../core/text/quoting.js"

const Cookies = Schema.Array(
  Schema.Struct({
    name: Schema.String,
    value: Schema.String,
    domain: Schema.String,
    path: Schema.String,
    isSecure: Schema.Boolean,
    isHostOnly: Schema.Boolean,
    isFromHttps: Schema.Boolean,
    expiresAt: Schema.optional(Schema.Number),
  }),
)

const StoredCredential = Schema.Struct({
  /** A hash of everything that the credential depends on. */
  key: Schema.String,
  token: Schema.optional(Schema.String),
  refreshToken: Schema.optional(Schema.String),
  cookies: Cookies,
  obtainedAt: Schema.Number,
  expiresAt: Schema.optional(Schema.Number),
})

const Profile = Schema.Struct({
  /** The profile's name, or an empty string when no profile is selected. */
  name: Schema.String,
  values: Schema.Array(
    Schema.Struct({
      name: Schema.String,
      value: Schema.String,
      secret: Schema.Boolean,
      /** The origin that issued a secret. A secret that was stored without an origin is given to no call. */
      givenBy: Schema.optional(Schema.String),
      capturedAs: Schema.optional(Schema.Literal("string", "json")),
      /** No program gets such a value in its environment. */
      isFromScript: Schema.optional(Schema.Boolean),
    }),
  ),
  cookies: Cookies,
  credentials: Schema.Array(StoredCredential),
})

export type ProfileState = typeof Profile.Type

const Document = Schema.Struct({ version: Schema.Literal(1), root: Schema.String, profiles: Schema.Array(Profile) })

/** Each flow with a login reads the document, which seldom changes. */
const parseDocument = memoizeLast((text: string): typeof Document.Type | "later" | undefined => {
  const json = isJson(text) ? JSON.parse(text) : undefined
  return json?.version > 1 ? "later" : Option.getOrUndefined(Schema.decodeUnknownOption(Document)(json))
})

/**
 * Returns `undefined` for a later version's document. A document that is damaged or belongs to another project is read
 * as empty.
 */
export const readDocument = (text: string, root: string): ReadonlyArray<ProfileState> | undefined => {
  const document = parseDocument(text)
  if (document === "later") return undefined
  return document?.root === root ? document.profiles : []
}

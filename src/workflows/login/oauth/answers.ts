/** Reads the responses of token and device endpoints, which few large providers write as the RFCs say. */

import { asData, type Data } from "../../../core/contract/jsonOrYaml.js"
import { isJson } from "../../../core/text/quoting.js"

export interface OAuthErrorResponse {
  readonly status: number
  /** The OAuth error code, such as `invalid_grant`, or an empty string if the answer has none. */
  readonly code: string
  /** The provider's own message, on one line. It may be empty. */
  readonly message: string
}

const membersOf = (text: string): Data => asData(isJson(text) ? JSON.parse(text) : undefined)

const isText = (value: unknown): value is string => typeof value === "string" && value !== ""

/** Some providers send an error with status 200, even `authorization_pending`. */
export const parseErrorResponse = (status: number, text: string): OAuthErrorResponse | undefined => {
  const { access_token, error, error_description, message, reason } = membersOf(text)
  if (status >= 200 && status < 300 && (access_token || !isText(error))) return undefined
  const words = [error, error_description ?? message ?? reason].filter(isText)
  const isPage = text.trimStart().startsWith("<")
  return {
    status,
    // Twitch puts a code such as `authorization_pending` in `message`.
    code: words.find((word) => /^\w+$/.test(word)) ?? "",
    message: (words.join(": ") || (isPage ? "" : text)).replace(/\s+/g, " ").trim(),
  }
}

/** Whether the provider may have refused only the place of the client's secret. Keycloak gives a wrong password a 401. */
export const mayBeAboutClientAuth = ({ status, code }: OAuthErrorResponse): boolean =>
  ["invalid_client", "invalid_request"].includes(code) ||
  (status === 400 && code === "") ||
  (status === 401 && code !== "invalid_grant")

/**
 * Rewrites a successful answer in the standard form. It leaves out `scope` and `id_token`, which ain has no use for and
 * the library could refuse. Every token is sent in the same way, whatever `token_type` calls it.
 */
export const normalizeResponse = (text: string): Response => {
  if (!isJson(text)) return new Response(text)
  const answer = membersOf(text)
  return Response.json({
    access_token: answer.access_token,
    token_type: "bearer",
    refresh_token: answer.refresh_token || undefined,
    expires_in: answer.expires_in === "" ? undefined : (answer.expires_in ?? undefined),
    device_code: answer.device_code,
    user_code: answer.user_code,
    verification_uri: answer.verification_uri ?? answer.verification_url,
    verification_uri_complete: answer.verification_uri_complete || undefined,
    interval: Number(answer.interval) || undefined,
  })
}

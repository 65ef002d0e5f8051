// A real OAuth 2 provider on loopback, an API that takes its tokens, and a person who fills in its forms.
import { generateKeyPairSync } from "node:crypto"
import { createServer } from "node:http"
import Provider, { errors } from "oidc-provider"
import { afterAll, vi } from "vitest"
import { reply, serve } from "./server.js"

export const SECRET = "client s3cret:+/%#"
export const PASSWORD = "open & sesame#$(no)"

const DEVICE = "urn:ietf:params:oauth:grant-type:device_code"
const GRANTS = ["password", "authorization_code", "refresh_token", DEVICE]
// A native client may come back on any loopback port.
const NATIVE = { application_type: "native", redirect_uris: ["http://127.0.0.1/callback", "http://127.0.0.1/back"] }
const KEY = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })

const CONFIGURATION = {
  clients: [
    { ...NATIVE, client_id: "private", client_secret: SECRET, grant_types: [...GRANTS, "client_credentials"] },
    { ...NATIVE, client_id: "public", token_endpoint_auth_method: "none", grant_types: GRANTS },
  ],
  scopes: ["openid", "offline_access", "posts"],
  features: { clientCredentials: { enabled: true }, deviceFlow: { enabled: true }, revocation: { enabled: true } },
  pkce: { required: () => true },
  rotateRefreshToken: true,
  jwks: { keys: [KEY] },
  cookies: { keys: ["for tests"] },
  findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
  ttl: Object.fromEntries(
    "AccessToken ClientCredentials DeviceCode Grant IdToken Interaction RefreshToken Session"
      .split(" ")
      .map((name) => [name, 3600]),
  ),
}

/** The provider leaves this grant to its host. */
const passwordGrant = async (context, next) => {
  const { provider, client, params } = context.oidc
  if (params.password !== PASSWORD) throw new errors.InvalidGrant("wrong password")
  const grant = new provider.Grant({ accountId: params.username, clientId: client.clientId })
  grant.addOIDCScope(params.scope)
  const own = { accountId: params.username, client, grantId: await grant.save(), gty: "password", scope: params.scope }
  const [access, refresh] = [new provider.AccessToken(own), new provider.RefreshToken(own)]
  const tokens = { access_token: await access.save(), refresh_token: await refresh.save() }
  context.body = { ...tokens, token_type: "Bearer", expires_in: access.expiration }
  await next()
}

// It warns of each default that is not fit for production.
for (const level of ["info", "warn"]) {
  const log = console[level]
  vi.spyOn(console, level).mockImplementation((...words) => /oidc-provider/.test(words[0]) || log(...words))
}

const servers = []
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections()
})

/** `granted` lists the grant of each token given, and `latest` holds the last tokens. */
export const startProvider = async () => {
  const server = createServer()
  servers.push(server)
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening))
  const issuer = `http://127.0.0.1:${server.address().port}`
  const provider = new Provider(issuer, CONFIGURATION)
  provider.registerGrantType("password", passwordGrant, ["username", "password", "scope"])
  const [granted, latest] = [[], {}]
  provider.use(async (context, next) => {
    await next()
    // With no interval a client waits five seconds.
    if (context.body?.device_code) context.body.interval = 0.3
    if (!context.body?.access_token) return
    granted.push(context.oidc.params.grant_type.replace(DEVICE, "device"))
    Object.assign(latest, context.body, { client_id: context.oidc.client.clientId })
  })
  server.on("request", provider.callback())

  const api = await serve(async (request) => {
    const value = request.header("authorization")?.replace("Bearer ", "")
    const token = (await provider.AccessToken.find(value)) ?? (await provider.ClientCredentials.find(value))
    return token ? reply(200, `hello ${token.accountId ?? token.clientId}, ${token.scope}\n`) : reply(401, "refused\n")
  })
  const revoke = async (kind) => {
    const { client_id, [kind]: token } = latest
    const body = new URLSearchParams({ token, client_id, ...(client_id === "private" && { client_secret: SECRET }) })
    const response = await fetch(`${issuer}/token/revocation`, { method: "POST", body })
    if (!response.ok) throw new Error(await response.text())
  }
  return { issuer, api, granted, latest, revoke }
}

/** Follows redirects and sends each page's form as `ada`, until a page has none. Gives that page. */
export const logInAt = async (url, form = undefined, cookies = new Map()) => {
  const headers = { cookie: [...cookies.values()].join("; ") }
  const response = await fetch(url, { redirect: "manual", headers, ...(form && { method: "POST", body: form }) })
  for (const line of response.headers.getSetCookie()) cookies.set(line.split("=")[0], line.split(";")[0])
  const [page, location] = [await response.text(), response.headers.get("location")]
  if (location) return logInAt(new URL(location, url), undefined, cookies)
  const action = /<form[^>]* action="([^"]+)"/.exec(page)?.[1]
  if (action === undefined) return page
  const hidden = [...page.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map((match) => match.slice(1))
  const fields = new URLSearchParams([...hidden, ["login", "ada"], ["password", "any"]])
  return logInAt(new URL(action, url), fields, cookies)
}

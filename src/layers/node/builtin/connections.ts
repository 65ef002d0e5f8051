/** The built-in backend's pools of connections: plain or TLS, direct or tunnelled through a proxy. */

import * as http from "node:http"
import type { Duplex } from "node:stream"
import type { ConnectionOptions } from "node:tls"
import * as Effect from "effect/Effect"
import { basicAuthorization } from "../../../core/http/headers.js"
import { credentialsOf, splitUrl } from "../../../core/http/url.js"
import { transportError } from "../../../services/Transport.js"
import { connectionFailure } from "./failure.js"
import { connectOptions } from "./lookup.js"
import type { Endpoint } from "./route.js"

/** As curl does, this sends every name under `.localhost` to the loopback address. */
export const addressOf = (url: URL): Pick<http.RequestOptions, "protocol" | "host" | "port"> => ({
  protocol: url.protocol,
  host: url.hostname.endsWith(".localhost") ? "localhost" : url.hostname.replace(/[[\]]/g, ""),
  port: url.port || (url.protocol === "https:" ? 443 : 80),
})

export const proxyAuthorization = (proxy: URL): Record<string, string> => {
  const credentials = credentialsOf(splitUrl(proxy.href))
  return credentials === undefined ? {} : { "Proxy-Authorization": basicAuthorization(credentials).value }
}

const SETTLE_MS = 100

/** Gives a server's idle connections a moment to close, and says whether they stayed open. */
const staysOpen = (agent: http.Agent, url: URL): Effect.Effect<boolean> => {
  const { host, port } = addressOf(url)
  const idle = Object.entries(agent.freeSockets).flatMap(
    ([name, sockets]) => (name.startsWith(`${host}:${port}:`) && sockets) || [],
  )
  const open = idle.filter((socket) => !socket.destroyed)
  if (open.length === 0) return Effect.succeed(false)
  const closed = Effect.promise(() =>
    Promise.all(open.map((socket) => new Promise((done) => socket.once("close", done)))),
  )
  return Effect.raceFirst(Effect.as(closed, false), Effect.as(Effect.sleep(SETTLE_MS), true))
}

export interface Pools {
  /** The pool for a server, reached directly or through a tunnel. */
  readonly agent: (url: URL, tunnel?: URL, endpoint?: Endpoint) => Effect.Effect<http.Agent>
  /**
   * Some servers close the connection after every response without saying so, and a request sent just then is lost.
   * This waits for idle connections to close, unless the server is known to keep them open.
   */
  readonly settle: (agent: http.Agent, url: URL) => Effect.Effect<void>
  readonly markPersistent: (url: URL) => void
  readonly close: () => void
}

/** The options that a request passes to the tunnel that is opened for it. */
export interface TunnelOptions {
  /** Registers a way to end the tunnel while it is still being set up. */
  readonly onTunnel?: (abort: () => void) => void
}

type ConnectCallback = (error: Error | null, socket?: Duplex) => void

export const makePools = (): Pools => {
  const agents = new Map<string, http.Agent>()
  /** The servers that keep connections open. The URLs of a `Route` have no path, so `href` names a server. */
  const persistent = new Set<string>()

  const tunnelThrough = async (
    proxy: URL,
    agent: http.Agent,
    isTls: boolean,
    endpoint: Endpoint | undefined,
  ): Promise<void> => {
    const [tls, toProxy] = await Promise.all([import("node:tls"), Effect.runPromise(get(proxy, undefined, endpoint))])
    const createConnection = (options: ConnectionOptions & TunnelOptions, done: ConnectCallback): undefined => {
      const { host = "", port } = options
      const path = `${host.includes(":") ? `[${host}]` : host}:${port}`
      const headers = { Host: path, ...proxyAuthorization(proxy) }
      const request = http.request({ ...addressOf(proxy), agent: toProxy, method: "CONNECT", path, headers })
      options.onTunnel?.(() => request.destroy())
      request.on("error", (cause) => done(connectionFailure(cause, proxy, true)))
      request.on("connect", ({ statusCode = 0 }, socket) => {
        if (statusCode < 300) return done(null, isTls ? tls.connect({ ...options, socket }) : socket)
        socket.destroy()
        done(transportError(56, `the proxy ${proxy.host} refused a tunnel with status ${statusCode}`))
      })
      request.end()
    }
    Object.assign(agent, { createConnection })
  }

  const make = async (url: URL, tunnel: URL | undefined, endpoint: Endpoint | undefined): Promise<http.Agent> => {
    // Loading TLS takes a while, and many calls are to localhost.
    const { Agent } = url.protocol === "https:" ? await import("node:https") : http
    const agent = new Agent({ keepAlive: true, ...connectOptions(endpoint) })
    if (tunnel) await tunnelThrough(tunnel, agent, url.protocol === "https:", endpoint)
    return agent
  }

  const get = (url: URL, tunnel?: URL, endpoint?: Endpoint): Effect.Effect<http.Agent> => {
    const key = url.protocol + (tunnel?.href ?? "") + (endpoint ? JSON.stringify(endpoint) : "")
    const known = agents.get(key)
    if (known) return Effect.succeed(known)
    return Effect.map(
      Effect.promise(() => make(url, tunnel, endpoint)),
      (agent) => {
        // Another flow may have made the same pool meanwhile. The spare pool has no connection yet.
        if (!agents.has(key)) agents.set(key, agent)
        return agents.get(key) ?? agent
      },
    )
  }

  return {
    agent: get,
    settle: (agent, url) =>
      persistent.has(url.href)
        ? Effect.void
        : Effect.map(staysOpen(agent, url), (isOpen) => void (isOpen && persistent.add(url.href))),
    markPersistent: (url) => void persistent.add(url.href),
    close: () => {
      for (const agent of agents.values()) agent.destroy()
    },
  }
}

/** One request and its response over `node:http`. */

import * as http from "node:http"
import type { ConnectionOptions } from "node:tls"
import { proxyFor } from "../../../core/backends/builtin/proxy.js"
import { type Hop, targetOf, wireHeaders } from "../../../core/backends/builtin/wire.js"
import type { Request } from "../../../core/call/request.js"
import { codeOf, InternalError } from "../../../core/diagnostics/errors.js"
import type { Head } from "../../../core/http/head.js"
import { isRemoval, valuesOf } from "../../../core/http/headers.js"
import type { Header } from "../../../core/http/request.js"
import { splitUrl } from "../../../core/http/url.js"
import { fromLatin1, toBytes, toLatin1 } from "../../../core/text/bytes.js"
import { bodyChunks, type FilesService } from "../../../services/Files.js"
import { addressOf, type Connections, proxyAuthorization, staysOpen, type TunnelOptions } from "./connections.js"
import { connectionFailure, curlFailure } from "./failure.js"

/** The same as curl's limit. */
const MAX_HEAD_BYTES = 300 * 1024

export interface Session {
  readonly pools: Connections
  readonly files: FilesService
  readonly environment: Request["environment"]
  readonly tls: ConnectionOptions
  /** Registers what to end when the call's scope closes. */
  readonly onClose: (abort: () => void) => void
}

export interface Exchange {
  readonly head: Head
  readonly message: http.IncomingMessage
}

const parseOrigin = (url: string, what: string): URL => {
  const { scheme, userInfo, host } = splitUrl(url)
  if (!/^https?:\/\/$/i.test(scheme))
    throw curlFailure(1, `builtin speaks HTTP and HTTPS, but ${what} starts with ${scheme}`)
  try {
    return new URL(scheme + userInfo + host)
  } catch {
    throw curlFailure(3, `${what} has no valid host and port: "${host}"`)
  }
}

const setHeaders = (request: http.ClientRequest, headers: ReadonlyArray<Header>): void => {
  // Else Node chooses one of these for itself.
  request.removeHeader("content-length")
  request.removeHeader("transfer-encoding")
  for (const header of headers) {
    if (isRemoval(header)) request.removeHeader(header.name)
    else if (!request.hasHeader(header.name)) {
      const values = valuesOf(headers, header.name)
      request.setHeader(
        header.name,
        values.map((value) => (/^[ -~]*$/.test(value) ? value : toLatin1(toBytes(value)))),
      )
    }
  }
}

const headOf = ({ statusCode = 0, statusMessage, httpVersion, rawHeaders }: http.IncomingMessage): Head => {
  const headers: Array<Header> = []
  for (let at = 0; at < rawHeaders.length; at += 2) {
    headers.push({ name: rawHeaders[at] ?? "", value: fromLatin1(rawHeaders[at + 1] ?? "") })
  }
  return { status: statusCode, headers, statusLine: `HTTP/${httpVersion} ${statusCode} ${statusMessage}` }
}

const sendBody = async (request: http.ClientRequest, { body }: Hop, files: FilesService): Promise<void> => {
  const [first] = body ?? []
  if (body === undefined || (body.length === 1 && first instanceof Uint8Array)) request.end(first)
  else {
    const { pipeline } = await import("node:stream/promises")
    await pipeline(bodyChunks(body, files), request)
  }
}

export const exchange = async (hop: Hop, session: Session): Promise<Exchange> => {
  const origin = parseOrigin(hop.url, "the URL")
  const proxyUrl = proxyFor(origin, session.environment.get)
  const proxy = proxyUrl === undefined ? undefined : parseOrigin(proxyUrl, "the proxy")
  const secure = origin.protocol === "https:"
  // HTTPS goes through a tunnel. Plain HTTP is handed to the proxy with its whole URL.
  const forwarder = secure ? undefined : proxy
  const peer = forwarder ?? origin
  const { protocol, host, port } = addressOf(peer)
  const agent = await session.pools.agent(peer, secure ? proxy : undefined)
  // A server may close an idle connection just as it is reused. Only an idempotent request is then sent again.
  const mayRepeat = /^(GET|HEAD|OPTIONS|PUT|DELETE)$/.test(hop.method)
  const { persistent } = session.pools
  if (!mayRepeat && !persistent.has(peer.origin) && (await staysOpen(agent, peer))) persistent.add(peer.origin)
  const options: http.RequestOptions & TunnelOptions = {
    protocol,
    host,
    port,
    agent,
    method: hop.method,
    path: (forwarder ? origin.origin : "") + targetOf(hop.url),
    headers: forwarder && proxyAuthorization(forwarder),
    setHost: false,
    maxHeaderSize: MAX_HEAD_BYTES,
    onTunnel: session.onClose,
  }
  if (secure)
    Object.assign(options, session.tls, /[a-z]$/i.test(origin.hostname) ? { servername: origin.hostname } : {})

  return new Promise((answered, failed) => {
    const request = http.request(options)
    let settled = false
    session.onClose(() => {
      settled = true
      request.destroy()
    })
    const fail = (cause: unknown): void => {
      const isStale = mayRepeat && request.reusedSocket && /^(ECONNRESET|EPIPE)$/.test(codeOf(cause))
      if (isStale && !settled) answered(exchange(hop, session))
      else failed(connectionFailure(cause, peer, forwarder !== undefined))
      settled = true
    }
    request.on("error", fail).on("response", (message) => {
      settled = true
      if (request.reusedSocket || /keep-alive/i.test(message.headers.connection ?? "")) persistent.add(peer.origin)
      answered({ head: headOf(message), message })
    })
    setHeaders(request, wireHeaders(hop, origin.host))
    sendBody(request, hop, session.files).catch((cause) => cause instanceof InternalError && fail(cause))
  })
}

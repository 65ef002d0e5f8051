/** Turns connection failures into errors. The built-in backend uses the same exit codes as curl. */

import { causeOf, codeOf, InternalError } from "../../../core/diagnostics/errors.js"
import { CUT_SHORT, transportError } from "../../../services/Transport.js"
import type { Route } from "./route.js"

const CERTIFICATE = /CERT|UNABLE_TO_(GET|VERIFY|DECRYPT|DECODE)|INVALID_(CA|PURPOSE)|PATH_LENGTH|HOSTNAME_MISMATCH/

/** OpenSSL's message is a line of codes and source paths around its reason. */
const opensslReason = (cause: unknown): string =>
  /SSL routines:[^:]*:([^:]*)/.exec(causeOf(cause))?.[1] ?? causeOf(cause)

export const notHttp = (peer: URL, reason: string, exitCode = 8): InternalError =>
  transportError(exitCode, `the reply from ${peer.host} is not valid HTTP: ${reason}`)

const unreachableFailure = (code: string, peer: URL, isProxy: boolean): InternalError | undefined => {
  if (/^(ENOTFOUND|EAI_)/.test(code)) {
    return isProxy
      ? transportError(5, `could not resolve proxy ${peer.hostname}`)
      : transportError(6, `could not resolve host ${peer.hostname}`)
  }
  if (!/^E(CONNREFUSED|HOSTUNREACH|NETUNREACH|ADDRNOTAVAIL|ACCES|PERM|TIMEDOUT)$/.test(code)) return undefined
  const reason = code === "ECONNREFUSED" ? "connection refused" : code
  return transportError(code === "ETIMEDOUT" ? 28 : 7, `could not connect to ${peer.host}: ${reason}`)
}

const tlsFailure = (code: string, reason: string, peer: URL): InternalError | undefined => {
  if (/CERTIFICATE_REQUIRED/.test(code)) return transportError(56, `${peer.host} requires a client certificate`)
  if (CERTIFICATE.test(code) && !code.startsWith("ERR_SSL")) {
    return transportError(
      60,
      `cannot trust the certificate of ${peer.host}: ${reason}. See the options --cacert and -k`,
    )
  }
  const isHandshake = /^(EPROTO|ERR_SSL|ERR_TLS)/.test(code) || /TLS/.test(reason)
  return isHandshake ? transportError(35, `the TLS handshake with ${peer.host} failed: ${reason}`) : undefined
}

export const socketFailure = (cause: unknown, { endpoint }: Route): InternalError | undefined =>
  endpoint && "socketPath" in endpoint && cause instanceof Error && cause.message.startsWith("connect ")
    ? transportError(7, `could not connect to the socket ${endpoint.socketPath}: ${codeOf(cause)}`)
    : undefined

/** `peer` is the server, or the proxy if the connection was to one. */
export const connectionFailure = (cause: unknown, peer: URL, isProxy: boolean): InternalError => {
  if (cause instanceof InternalError) return cause
  const code = codeOf(cause)
  const reason = opensslReason(cause)
  const early = unreachableFailure(code, peer, isProxy) ?? tlsFailure(code, reason, peer)
  if (early) return early
  if (code.startsWith("HPE_")) return notHttp(peer, reason, code === "HPE_INVALID_CONSTANT" ? 1 : 8)
  if (reason === "socket hang up") return transportError(52, `empty reply from ${peer.host}`)
  return transportError(code === "EPIPE" ? 55 : 56, `the connection to ${peer.host} failed: ${reason}`)
}

export const bodyFailure = (cause: unknown): InternalError =>
  cause instanceof InternalError ? cause : transportError(18, CUT_SHORT)

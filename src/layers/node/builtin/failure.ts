/** Failures of a connection. The built-in backend's have the exit codes that curl gives them. */
import { causeOf, codeOf, InternalError } from "../../../core/diagnostics/errors.js"

export const curlFailure = (exitCode: number, detail: string): InternalError =>
  new InternalError({ reason: "Transport", detail, exitCode })

const CERTIFICATE = /CERT|UNABLE_TO_(GET|VERIFY|DECRYPT|DECODE)|INVALID_(CA|PURPOSE)|PATH_LENGTH|HOSTNAME_MISMATCH/

/** OpenSSL's message is a line of codes and source paths around its reason. */
const reasonOf = (cause: unknown): string => /SSL routines:[^:]*:([^:]*)/.exec(causeOf(cause))?.[1] ?? causeOf(cause)

/** `peer` is the server, or the proxy if the connection was to one. */
export const connectionFailure = (cause: unknown, peer: URL, isProxy: boolean): InternalError => {
  if (cause instanceof InternalError) return cause
  const code = codeOf(cause)
  const reason = reasonOf(cause)
  if (/^(ENOTFOUND|EAI_)/.test(code)) {
    return curlFailure(isProxy ? 5 : 6, `could not resolve ${isProxy ? "proxy" : "host"} ${peer.hostname}`)
  }
  if (/^E(CONNREFUSED|HOSTUNREACH|NETUNREACH|ADDRNOTAVAIL|ACCES|PERM|TIMEDOUT)$/.test(code)) {
    const why = code === "ECONNREFUSED" ? "connection refused" : code
    return curlFailure(code === "ETIMEDOUT" ? 28 : 7, `could not connect to ${peer.host}: ${why}`)
  }
  if (/CERTIFICATE_REQUIRED/.test(code)) return curlFailure(56, `${peer.host} requires a client certificate`)
  if (CERTIFICATE.test(code) && !code.startsWith("ERR_SSL")) {
    return curlFailure(60, `cannot trust the certificate of ${peer.host}: ${reason}. See the options --cacert and -k`)
  }
  if (/^(EPROTO|ERR_SSL|ERR_TLS)/.test(code) || /TLS/.test(reason)) {
    return curlFailure(35, `the TLS handshake with ${peer.host} failed: ${reason}`)
  }
  if (code.startsWith("HPE_")) {
    return curlFailure(
      code === "HPE_INVALID_CONSTANT" ? 1 : 8,
      `the reply from ${peer.host} is not valid HTTP: ${reason}`,
    )
  }
  if (reason === "socket hang up") return curlFailure(52, `empty reply from ${peer.host}`)
  return curlFailure(code === "EPIPE" ? 55 : 56, `the connection to ${peer.host} failed: ${reason}`)
}

export const CUT_SHORT = "the connection closed before the whole response had come"

export const bodyFailure = (cause: unknown): InternalError =>
  /^(Z_|ERR__ERROR|ERR_BROTLI)/.test(codeOf(cause))
    ? curlFailure(61, `cannot decompress the response: ${causeOf(cause)}`)
    : curlFailure(18, CUT_SHORT)

/** The HTTP request that a backend sends. */

import type { InternalError } from "../diagnostics/errors.js"

/** The backends, in the order in which `ain -b` prefers them. */
export const BACKEND_NAMES = ["curl", "httpie", "wget", "builtin"] as const

/** The name of the HTTP client that sends a request. */
export type BackendName = (typeof BACKEND_NAMES)[number]

/** A header of a request or a response. */
export interface Header {
  readonly name: string
  readonly value: string
  /** The request's header line had no colon, and `name` holds the whole line. Only curl accepts such lines. */
  readonly verbatim?: boolean
}

/** A file whose bytes are streamed into a body. */
export interface FilePart {
  /** The path to pass to the `Files` service. */
  readonly path: string
  readonly size: number
  /** The absolute path, if a backend can open the file directly. */
  readonly location?: string | undefined
}

/** The parts of a body, in order. `[Body]` and `[BodyFile]` have one part, and a form with files has several. */
export type Body = ReadonlyArray<Uint8Array | FilePart>

/** A backend's environment variables. They are behind functions so that logging a request does not reveal them. */
export interface LazyEnvironment {
  readonly get: (name: string) => string | undefined
  readonly all: () => Readonly<Record<string, string>>
}

/** The end of a call's Timeout. */
export interface Deadline {
  readonly remainingMs: () => number
  readonly error: () => InternalError
}

/** An HTTP request, and the backend that sends it. */
export interface HttpRequest {
  readonly method: string
  /** False when no template has a `[Method]`, so that a backend option may still choose one. */
  readonly methodIsStated: boolean
  /** The percent-encoded URL. It has a scheme only if the template gave one. */
  readonly url: string
  readonly headers: ReadonlyArray<Header>
  readonly body: Body | undefined
  readonly backend: BackendName
  /** The words of each `[BackendOptions]` line. */
  readonly options: ReadonlyArray<ReadonlyArray<string>>
  /** The cookies that earlier responses set, and that apply to this URL. */
  readonly cookies?: ReadonlyArray<Header>
  /** The name of the header that carries a login's token. A redirect to another origin drops this header. */
  readonly tokenHeader?: string
  readonly environment: LazyEnvironment
  /** The folder that the backend runs in, if not the current one. */
  readonly cwd?: string | undefined
  /** The options from the backend's settings files. They may hold secrets, so they stay out of the argv. */
  readonly settings?: ReadonlyArray<ReadonlyArray<string>> | undefined
  /** The rows to load into the backend's own cookie jar, in Netscape format. Undefined if the backend keeps no jar. */
  readonly jarRows?: string | undefined
  /** The number of redirects that led to this request. */
  readonly redirects?: number | undefined
  /** The names of the cookies that those redirects have set. */
  readonly renewed?: ReadonlyArray<string>
  /** The attempt that this request belongs to, counted from 1. */
  readonly attempt?: number
  /** Present if nothing interrupts the call at its Timeout, so that each wait must end by this deadline itself. */
  readonly deadline?: Deadline | undefined
  /** The request is the handshake of a WebSocket. */
  readonly isWebSocket?: boolean
}

/** What a template says to send and with which backend, apart from the URL. */
export type RequestContent = Pick<HttpRequest, "method" | "methodIsStated" | "headers" | "body" | "backend" | "options">

export const defaultMethod = (body: Body | undefined): string => (body === undefined ? "GET" : "POST")

/** The method, or undefined if no template states it and it is the default. */
export const statedMethod = ({ method, methodIsStated, body }: HttpRequest): string | undefined =>
  methodIsStated || method !== defaultMethod(body) ? method : undefined

/** Servers may refuse these methods without a `Content-Length`. */
export const expectsBody = (method: string): boolean => method === "POST" || method === "PUT" || method === "PATCH"

export const sizeOf = (body: Body): number =>
  body.reduce((size, part) => size + (part instanceof Uint8Array ? part.length : part.size), 0)

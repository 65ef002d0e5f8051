/** The one value that every backend, `-p` and the library share. */

import type { Finding } from "../diagnostics/finding.js"
import type { Assertion, Capture } from "../expect/expectation.js"

/** In the order in which `ain -b` prefers them. */
export const BACKEND_NAMES = ["curl", "httpie", "wget", "builtin"] as const

/** What makes the call. */
export type BackendName = (typeof BACKEND_NAMES)[number]

/** A header of a request or a response. */
export interface Header {
  readonly name: string
  readonly value: string
  /** In a request: the line had no colon, and `name` is all of it. Only curl takes these. */
  readonly verbatim?: boolean
}

/** A file whose bytes are streamed into a body. */
export interface FilePart {
  /** Its name for the `Files` service. */
  readonly path: string
  readonly size: number
  /** Its absolute path, if a backend can open it directly. */
  readonly location?: string | undefined
}

/** A body is its parts in order: one for `[Body]` and `[BodyFile]`, several for a form with files. */
export type Body = ReadonlyArray<Uint8Array | FilePart>

/** A call, ready to print or send. */
export interface Request {
  readonly method: string
  /** False when no template has a `[Method]`, so that a backend option may still choose one. */
  readonly methodIsStated: boolean
  /** Encoded. It has a scheme only if the template gave one. */
  readonly url: string
  readonly headers: ReadonlyArray<Header>
  readonly body: Body | undefined
  readonly backend: BackendName
  /** The words of each `[BackendOptions]` line. */
  readonly options: ReadonlyArray<ReadonlyArray<string>>
  /** The Timeout, and how much of it the executables have used. */
  readonly timeout: { readonly limitMs: number; readonly spentMs: number } | undefined
  readonly retry: { readonly times: number; readonly delayMs: number }
  readonly assertions: ReadonlyArray<Assertion>
  readonly captures: ReadonlyArray<Capture>
  /** In a flow, the cookies of earlier steps that apply to this URL. */
  readonly cookies?: ReadonlyArray<Header>
  /** The variables that the backend runs with. They are behind functions, so logging a request does not show them. */
  readonly environment: {
    readonly get: (name: string) => string | undefined
    readonly all: () => Readonly<Record<string, string>>
  }
  readonly warnings: ReadonlyArray<Finding>
}

export const defaultMethod = (body: Body | undefined): string => (body === undefined ? "GET" : "POST")

/** The method, unless it is only the default. */
export const statedMethod = ({ method, methodIsStated, body }: Request): string | undefined =>
  methodIsStated || method !== defaultMethod(body) ? method : undefined

/** Servers may refuse these methods without a `Content-Length`. */
export const expectsBody = (method: string): boolean => method === "POST" || method === "PUT" || method === "PATCH"

export const sizeOf = (body: Body): number =>
  body.reduce((size, part) => size + (part instanceof Uint8Array ? part.length : part.size), 0)

/** What ain needs to know about a backend. */

import type { Head } from "../http/head.js"
import { hasHeader, isToken } from "../http/headers.js"
import type { Header, Outgoing } from "../http/request.js"
import type { Command } from "./command.js"

/** Something in a request that a backend cannot send, and the header or option at fault. */
export interface Limit {
  readonly message: string
  readonly header?: Header
  readonly option?: string
}

/** Where the files that a command names have been written. */
export interface CommandFiles {
  readonly body: string | undefined
  /** By the keys that `sideFiles` gave. */
  readonly side: ReadonlyMap<string, string>
}

/** What a request's output options ask to see. ain follows this whenever it reads the response itself. */
export interface Display {
  readonly head: boolean
  /** The heads of redirects are shown too. */
  readonly earlier?: boolean
  readonly body: boolean
  /** Where the output goes in place of stdout. */
  readonly file?: string | undefined
  /** Where the headers go as well. `-` is stdout. */
  readonly headFile?: string | undefined
  /** A status of 400 or more is a failure, with its body shown or not. */
  readonly fail?: "withBody" | "withoutBody" | undefined
  /** A failure to connect is not reported. */
  readonly silent?: boolean
}

/** How to run a backend so that the status and headers can be read back. */
export interface Probe {
  readonly command: Command
  /** Whether they stand in the log file, or on stdout before the body. */
  readonly heads: "log" | "stdout"
  readonly parseHeads: (text: string) => Array<Head>
  /** Stdout starts with redirects that were followed. */
  readonly showsRedirects?: boolean
  /** The body goes to the spool file when stdout holds something else too. */
  readonly body: "stdout" | "spool"
  /** The responses have no body, whatever their Content-Length says. */
  readonly bodiless?: boolean
  /** Exit codes that only comment on the status of a complete response. */
  readonly statusCodes: ReadonlyArray<number>
  /** Picks the cause of a failure from stderr and the log. The rest may hold headers. */
  readonly explain: (stderr: string, log: string) => string | undefined
}

export interface ProbeFiles extends CommandFiles {
  readonly log: string
  readonly spool: string
}

export interface Backend {
  /** Absent for the one that needs no program. */
  readonly program?: string
  /** What `ain -b` suggests. */
  readonly quietOption: string
  /** Added when ain runs the command, so that output comes as it arrives. `-p` leaves it out. */
  readonly unbuffered?: { readonly args?: ReadonlyArray<string>; readonly env?: Readonly<Record<string, string>> }
  readonly limits: (request: Outgoing) => Array<Limit>
  /** The contents of files that the command needs besides the body, by a key of the backend's own. */
  readonly sideFiles: (request: Outgoing) => ReadonlyMap<string, string>
  readonly command: (request: Outgoing, files: CommandFiles) => Command
  readonly probe: (request: Outgoing, files: ProbeFiles) => Probe
  readonly display: (request: Outgoing) => Display
}

/** Each header that `problem` finds fault with, as a limit of the backend `name`. */
export const headerLimits = (
  name: string,
  request: Outgoing,
  problem: (header: Header) => string | false | undefined,
): Array<Limit> =>
  request.headers.flatMap((header) => {
    const found = header.verbatim ? "send a header line that is not Name: value" : problem(header)
    return found ? [{ header, message: `${name} cannot ${found}` }] : []
  })

export const forbiddenName = ({ name }: Header): string | false => !isToken(name) && "send a header with this name"

/** A flow's cookies go in the backend's own jar, which carries them through redirects, unless a header sets some. */
export const jarCookies = ({ cookies, headers }: Outgoing): ReadonlyArray<Header> | undefined =>
  hasHeader(headers, "cookie") ? undefined : cookies

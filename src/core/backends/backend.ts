/** The interface through which ain builds a backend's command and checks its limits. */

import { isToken } from "../http/headers.js"
import type { Header, HttpRequest, RequestContent } from "../http/request.js"
import { flatMap } from "../text/lists.js"
import type { Command } from "./command.js"

/** A part of a request that a backend cannot send, with the header or option at fault. */
export interface Limit {
  readonly message: string
  readonly header?: Header
  readonly option?: string
}

/** The paths of the files that a command refers to. */
export interface CommandFiles {
  readonly body: string | undefined
  /** The path of each side file, by the key that `sideFiles` or `secretFiles` gave it. */
  readonly side: ReadonlyMap<string, string>
}

/** Returns the text of a backend's settings file, or undefined if it is missing. */
export type ReadFile = (path: string) => string | undefined

export interface Backend {
  /** The executable's name. The built-in backend has none. */
  readonly program?: string
  /** The option that `ain -b` suggests for quiet output. */
  readonly quietOption: string
  /** The arguments and variables that make the program write output as it arrives. `-p` does not print them. */
  readonly unbuffered?: { readonly args?: ReadonlyArray<string>; readonly env?: Readonly<Record<string, string>> }
  /** Returns the reason that ain cannot use the installed program, given its `--version` output. */
  readonly versionProblem?: (version: string) => string | undefined
  readonly limits: (request: RequestContent) => Array<Limit>
  /** The contents of the files that the command needs besides the body, by keys that the backend chooses. */
  readonly sideFiles?: (request: HttpRequest) => ReadonlyMap<string, string>
  /** More side files, which keep secrets out of the arguments when ain runs the command. `-p` does without them. */
  readonly secretFiles: (request: HttpRequest, read: ReadFile) => ReadonlyMap<string, string>
  readonly command: (request: HttpRequest, files: CommandFiles) => Command
  /** Whether the backend, if it followed redirects itself, would repeat the method where it should switch to GET. */
  readonly repeatsMethod?: (request: HttpRequest) => boolean
}

/** Returns a limit of the backend `name` for each header that `problem` rejects. */
export const headerLimits = (
  name: string,
  request: RequestContent,
  problem: (header: Header) => string | false | undefined,
): Array<Limit> =>
  flatMap(request.headers, (header) => {
    const found = header.verbatim ? "send a header line that is not Name: value" : problem(header)
    return found ? [{ header, message: `${name} cannot ${found}` }] : []
  })

export const headerNameProblem = ({ name }: Header): string | false => !isToken(name) && "send a header with this name"

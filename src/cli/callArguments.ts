/** The command-line arguments of one call. */

import type { OutputFlags } from "../core/backends/outputFlags.js"
import type { BackendName } from "../core/http/request.js"
import type { VariablesInput } from "../workflows/assemble/variables.js"

export interface CallArguments extends VariablesInput, OutputFlags {
  readonly templates: ReadonlyArray<string>
  readonly backend?: BackendName | undefined
  readonly headers?: ReadonlyArray<string> | undefined
  /** A file, or `-` for standard input. */
  readonly body?: string | undefined
  readonly form?: boolean
  readonly save?: string | undefined
  readonly share?: boolean
  readonly print?: boolean
  readonly leave?: boolean
  readonly get?: string | undefined
  readonly noStdin?: boolean
  readonly explain?: boolean
  readonly seed?: number | undefined
  readonly showSecrets?: boolean
}

/** Returns an error message if the flags disagree about what to do with the response. */
export const findFlagConflict = (args: Partial<CallArguments>): string | undefined => {
  const { print, share, explain, save, get, include } = args
  const printing = (print && "--print") || (share && "--share")
  if (print && share) return "--print and --share cannot go together"
  if (printing && get !== undefined) return `--get needs a response, and ${printing} sends nothing`
  if ((printing || explain) && save !== undefined)
    return `--save needs a response, and ${printing || "--explain"} sends nothing`
  if (get !== undefined && include) return "--get prints only a capture, so it cannot go with --include"
  const [first, second] = (["get", "select", "output"] as const).filter((name) => args[name] !== undefined)
  return second && `--${first} and --${second} cannot go together`
}

export const TYPED_URL = /^(https?|wss?):\/\//i

const USUAL_METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/

/** Any other upper-case word is a method only before a path or a URL, since it may be a template's short name. */
export const startsWithRequestLine = ([first = "", second = ""]: ReadonlyArray<string>): boolean =>
  TYPED_URL.test(first) ||
  USUAL_METHOD.test(first) ||
  (/^[A-Z][A-Z-]*$/.test(first) && (second.startsWith("/") || TYPED_URL.test(second)))

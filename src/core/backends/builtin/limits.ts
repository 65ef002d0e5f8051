/** The limits of the built-in backend, which accepts a subset of curl's options and is printed as a curl command. */

import type { Body, RequestContent } from "../../http/request.js"
import { fromBytes } from "../../text/bytes.js"
import { flat, flatMap } from "../../text/lists.js"
import { isJson, startsLikeJson } from "../../text/quoting.js"
import { type Backend, headerLimits, headerNameProblem, type Limit } from "../backend.js"
import { curl } from "../curl/command.js"
import { curlTakesValue, scanCurl } from "../curl/options.js"
import type { BackendOption } from "../options.js"
import { parseResolve } from "./resolve.js"

const SUPPORTED_OPTIONS = new Set([
  ...["silent", "show-error", "include", "location", "insecure", "fail", "fail-with-body"],
  ...["user", "output", "compressed", "cacert", "cert", "key"],
  ...["location-trusted", "max-redirs", "create-dirs", "unix-socket", "resolve"],
])

const optionProblem = ({ name, value, word, words }: BackendOption): string | undefined => {
  // The message names only the flag, because its value may be a secret.
  const flag = word.startsWith("--") ? `--${name}` : (words[0] ?? "").slice(0, 2)
  if (name === "") return "builtin does not understand a word that belongs to no option"
  if (!SUPPORTED_OPTIONS.has(name)) return `builtin does not understand the option ${flag}. Remove it, or use curl`
  if (curlTakesValue(name) && value === undefined) return `The option ${flag} needs a value`
  if (word.startsWith(`--${name}=`)) return `The option ${flag} cannot be followed by =`
  if (name === "resolve" && !parseResolve(value ?? "")) return `Write ${flag} HOST:PORT:ADDRESS, with an IP address`
  return name === "user" && !value?.includes(":")
    ? `builtin cannot ask for a password. Write ${flag} user:password`
    : undefined
}

const limits = (request: RequestContent): Array<Limit> => [
  ...(request.method === "HEAD" && request.body ? [{ message: "builtin cannot send a body with HEAD" }] : []),
  ...headerLimits(
    "builtin",
    request,
    (header) =>
      headerNameProblem(header) || (/[^\t -~\x80-\uffff]/.test(header.value) && "send a control character in a header"),
  ),
  ...flatMap(scanCurl(flat(request.options)), (option) => {
    const message = optionProblem(option)
    return message === undefined ? [] : [{ message, option: option.word }]
  }),
]

const isJsonDocument = (text: string): boolean => startsLikeJson(text) && isJson(text)

/** The default Content-Type, where it differs from curl's. A file is streamed, so its extension decides. */
export const defaultContentType = ([part]: Body): string | undefined =>
  part && (part instanceof Uint8Array ? isJsonDocument(fromBytes(part)) : /\.json$/i.test(part.path))
    ? "application/json"
    : undefined

export const builtin: Backend = { ...curl, program: undefined, limits }

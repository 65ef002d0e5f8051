/** Builds the HTTPie command for a request. */

import { basicAuthorization, hasHeader, isNamed, isRemoval } from "../../http/headers.js"
import { hasNeedlessEscape } from "../../http/percent.js"
import type { RequestContent } from "../../http/request.js"
import { type Header, type HttpRequest, statedMethod } from "../../http/request.js"
import { credentialsOf, joinUrl, splitUrl } from "../../http/url.js"
import { type Backend, type CommandFiles, headerLimits, type Limit } from "../backend.js"
import { bare, type Command, optionRows, quoted, rowIf } from "../command.js"
import { headerKey, secretHeaderFiles } from "../secretHeaders.js"

/**
 * HTTPie drops a backslash that stands before one of its separators, and has no escape that keeps it.
 * Such a value can only be handed over in a file.
 */
const needsFile = ({ value }: Header): boolean => /(?<!\\)(\\\\)*\\[:;=@]/.test(value)

const sideFiles = (request: HttpRequest): Map<string, string> =>
  new Map(request.headers.flatMap((header, index) => (needsFile(header) ? [[headerKey(index), header.value]] : [])))

/** The space after the colon stops HTTPie from reading a value's leading `=` or `@` as part of the separator. */
const headerItem = (header: Header, file: string | undefined): string => {
  const name = header.name.replace(/[;=@]/g, "\\$&")
  if (file !== undefined) return `${name}:@${file}`
  if (header.value !== "") return `${name}: ${header.value}`
  return isRemoval(header) ? `${name}:` : `${name};`
}

const command = (request: HttpRequest, files: CommandFiles): Command => {
  const parts = splitUrl(request.url)
  const authorized = hasHeader(request.headers, "authorization")
  // HTTPie does not decode credentials in a URL, and lets them override an Authorization header.
  const urlCredentials = authorized || parts.userInfo.includes("%") ? credentialsOf(parts) : undefined
  const headers =
    urlCredentials && !authorized ? [...request.headers, basicAuthorization(urlCredentials)] : request.headers
  const url = urlCredentials ? joinUrl({ ...parts, userInfo: "" }) : request.url
  // HTTPie decodes escapes such as `%2E` unless it gets `--path-as-is`, which also leaves dot segments unresolved.
  const keepsPath = hasNeedlessEscape(parts.path) && !/\/\.\.?(\/|$)/.test(parts.path)
  const method = statedMethod(request)
  return {
    program: "http",
    rows: [
      [bare("--ignore-stdin"), ...(keepsPath ? [bare("--path-as-is")] : [])],
      ...optionRows(request.options),
      ...rowIf(
        headers.some(({ name }) => name.startsWith("-")),
        bare("--"),
      ),
      ...rowIf(method, quoted(method ?? "")),
      // HTTPie would take a first word that is all letters for the method.
      [quoted(method === undefined && /^[a-z]+$/i.test(url) ? `${url}/` : url)],
      ...headers.map((header, index) => [quoted(headerItem(header, files.side.get(headerKey(index))))]),
      ...rowIf(files.body, quoted(`@${files.body}`)),
    ],
  }
}

const limits = (request: RequestContent): Array<Limit> => [
  ...(/^[a-z]+$/i.test(request.method) ? [] : [{ message: "httpie cannot send a method that is not all letters" }]),
  ...headerLimits("httpie", request, (header) => {
    if (/^:|\\/.test(header.name)) return "send a header with this name"
    // HTTPie's HTTP library restores its own value for these headers.
    const isRestored = ["user-agent", "accept-encoding", "host", "content-length"].some((name) => isNamed(header, name))
    return isRemoval(header) && isRestored && `be relied on to leave out its own ${header.name} header`
  }),
]

export const httpie: Backend = {
  program: "http",
  quietOption: "-b",
  unbuffered: { env: { PYTHONUNBUFFERED: "1" } },
  limits,
  sideFiles,
  secretFiles: (request) => secretHeaderFiles(request, ({ value }) => value),
  command,
}

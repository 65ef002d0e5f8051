/** A request as an HTTPie command. */

import { parseHeads } from "../../http/head.js"
import { basicAuthorization, hasHeader, isNamed, isRemoval } from "../../http/headers.js"
import { hasNeedlessEscape } from "../../http/percent.js"
import { type Header, type Outgoing, statedMethod } from "../../http/request.js"
import { credentialsOf, joinUrl, splitUrl } from "../../http/url.js"
import { fromLatin1 } from "../../text/bytes.js"
import {
  type Backend,
  type CommandFiles,
  type Display,
  headerLimits,
  jarCookies,
  type Limit,
  type Probe,
  type ProbeFiles,
} from "../backend.js"
import { bare, type Command, optionRows, quoted, rowIf } from "../command.js"
import { COOKIES, hostNameOf } from "../cookieFile.js"
import { dialect, has, lastValue, type Option, scanOptions, wordsWithout } from "../options.js"

const HTTPIE = dialect(`
  b/body h/headers m/meta v/verbose q/quiet d/download c/continue F/follow p/print= P/history-print= o/output= s/style=
  a/auth= A/auth-type= pretty= format-options= raw= session= session-read-only= proxy= timeout= verify= cert= cert-key=
`)

const optionsOf = (request: Outgoing): Array<Option> => scanOptions(request.options.flat(), HTTPIE)

/**
 * HTTPie drops a backslash that stands before one of its separators, and has no escape that keeps it.
 * Such a value can only be handed over in a file.
 */
const needsFile = ({ value }: Header): boolean => /(?<!\\)(\\\\)*\\[:;=@]/.test(value)

const headerKey = (index: number): string => `header${index}-`

const sideFiles = (request: Outgoing): Map<string, string> => {
  const files = new Map(
    request.headers.flatMap((one, index) => (needsFile(one) ? [[headerKey(index), one.value]] : [])),
  )
  const cookies = jarCookies(request)
  if (cookies && !has(optionsOf(request), "session", "session-read-only")) {
    const host = hostNameOf(request.url)
    // Python's cookie jar files a name with no dot under `.local`.
    const domain = host.includes(".") ? host : `${host.includes(":") ? `[${host}]` : host}.local`
    const session = { __meta__: { httpie: "3.2.0" }, headers: [], cookies: cookies.map((one) => ({ ...one, domain })) }
    files.set(COOKIES, JSON.stringify(session))
  }
  return files
}

/** The space after the colon keeps a value that starts with `=` or `@` from making it another separator. */
const headerItem = (header: Header, file: string | undefined): string => {
  const name = header.name.replace(/[;=@]/g, "\\$&")
  if (file !== undefined) return `${name}:@${file}`
  return header.value !== "" ? `${name}: ${header.value}` : isRemoval(header) ? `${name}:` : `${name};`
}

const command = (request: Outgoing, files: CommandFiles): Command => {
  const parts = splitUrl(request.url)
  const authorized = hasHeader(request.headers, "authorization")
  // HTTPie does not decode credentials in a URL, and lets them beat a header.
  const moved = authorized || parts.userInfo.includes("%") ? credentialsOf(parts) : undefined
  const headers = moved && !authorized ? [...request.headers, basicAuthorization(moved)] : request.headers
  const url = moved ? joinUrl({ ...parts, userInfo: "" }) : request.url
  // HTTPie decodes `%2E` and the like, unless told to leave the path alone, dot segments included.
  const keepsPath = hasNeedlessEscape(parts.path) && !/\/\.\.?(\/|$)/.test(parts.path)
  const method = statedMethod(request)
  const cookies = files.side.get(COOKIES)
  return {
    program: "http",
    rows: [
      [bare("--ignore-stdin"), ...(keepsPath ? [bare("--path-as-is")] : [])],
      ...optionRows(request.options),
      ...rowIf(cookies, { bare: "--session-read-only=", quoted: cookies ?? "" }),
      ...rowIf(
        headers.some(({ name }) => name.startsWith("-")),
        bare("--"),
      ),
      ...rowIf(method, quoted(method ?? "")),
      // A first word of letters alone would be taken for the method.
      [quoted(method === undefined && /^[a-z]+$/i.test(url) ? `${url}/` : url)],
      ...headers.map((header, index) => [quoted(headerItem(header, files.side.get(headerKey(index))))]),
      ...rowIf(files.body, quoted(`@${files.body}`)),
    ],
  }
}

const limits = (request: Outgoing): Array<Limit> => [
  ...(/^[a-z]+$/i.test(request.method) ? [] : [{ message: "httpie cannot send a method that is not all letters" }]),
  ...headerLimits("httpie", request, (header) => {
    if (/^:|\\/.test(header.name)) return "send a header with this name"
    // Its HTTP library puts its own value back.
    const returns = ["user-agent", "accept-encoding", "host", "content-length"].some((name) => isNamed(header, name))
    return isRemoval(header) && returns && `be relied on to leave out its own ${header.name} header`
  }),
]

const OUTPUT_OPTIONS = [
  "body",
  "headers",
  "meta",
  "verbose",
  "quiet",
  "print",
  "all",
  "output",
  "download",
  "continue",
  "pretty",
]

const probe = (request: Outgoing, files: ProbeFiles): Probe => {
  const options = optionsOf(request)
  const follows = has(options, "follow", "download")
  const words = [
    ...wordsWithout(options, OUTPUT_OPTIONS),
    ...["--print=hb", "--pretty=none"],
    // The redirects are needed for their cookies.
    ...(follows ? ["--follow", "--all"] : []),
  ]
  return {
    command: command({ ...request, options: [words] }, files),
    heads: "stdout",
    // HTTPie reads headers as Latin-1 and prints them as UTF-8.
    parseHeads: (text) => parseHeads(fromLatin1(text)),
    showsRedirects: follows,
    body: "stdout",
    bodiless: request.method === "HEAD",
    statusCodes: [3, 4, 5],
    // What follows "while doing" or "with url" is the URL, which may hold secrets.
    explain: (stderr) =>
      /error:\s+(.*)/i
        .exec(stderr)?.[1]
        ?.replace(/ while doing .*/, "")
        .replace(/ with url: \S*/, ""),
  }
}

const display = (request: Outgoing): Display => {
  const options = optionsOf(request)
  const file = lastValue(options, "output")
  const chosen = options.findLast(({ name }) => ["print", "headers", "body", "meta"].includes(name))
  const letters = chosen ? (chosen.value ?? chosen.name.charAt(0)) : has(options, "verbose") ? "hb" : "b"
  const shown = has(options, "quiet") && file === undefined ? "" : letters
  return { head: shown.includes("h"), earlier: has(options, "all", "verbose"), body: shown.includes("b"), file }
}

export const httpie: Backend = {
  program: "http",
  quietOption: "-b",
  unbuffered: { env: { PYTHONUNBUFFERED: "1" } },
  limits,
  sideFiles,
  command,
  probe,
  display,
}

/** A request as a wget command. */

import { type Head, parseHeads } from "../../http/head.js"
import { hasHeader, isNamed, isRemoval, joinedValue } from "../../http/headers.js"
import { hasNeedlessEscape } from "../../http/percent.js"
import { expectsBody, type Header, type Outgoing, statedMethod } from "../../http/request.js"
import { joinUrl, splitUrl } from "../../http/url.js"
import { type Backend, type CommandFiles, type Display, headerLimits, type Probe, type ProbeFiles } from "../backend.js"
import { bare, type Command, optionRows, quoted, rowIf } from "../command.js"
import { COOKIES, netscapeCookieFile } from "../cookieFile.js"
import { dialect, has, lastValue, type Option, scanOptions, wordsWithout } from "../options.js"

/** `-n` takes letters of its own, as in `-nv`. */
const WGET = dialect(`
  q/quiet v/verbose d/debug S/server-response n/no= O/output-document= o/output-file= a/append-output= t/tries=
  e/execute= i/input-file= B/base= T/timeout= w/wait= Q/quota= P/directory-prefix= U/user-agent= l/level= A/accept=
  R/reject= D/domains= I/include-directories= X/exclude-directories= header= method= post-data= post-file= body-data=
  body-file= user= password= http-user= http-password= proxy-user= proxy-password= referer=
`)

const optionsOf = (request: Outgoing): Array<Option> => scanOptions(request.options.flat(), WGET)

/** wget has no way to leave these out: an empty value is sent as one. */
const alwaysSends = ({ body, method }: Outgoing, header: Header): boolean =>
  /^(accept|accept-encoding|connection|host)$/i.test(header.name) ||
  (isNamed(header, "content-type") && body !== undefined) ||
  (isNamed(header, "content-length") && (body !== undefined || expectsBody(method)))

const command = (request: Outgoing, files: CommandFiles): Command => {
  const options = optionsOf(request)
  const sent = request.headers.filter((header) => !isRemoval(header))
  // wget keeps only the last header of a name.
  const firsts = sent.filter((header) => sent.find((other) => isNamed(other, header.name)) === header)
  const method = statedMethod(request) ?? (request.body && !has(options, "method") ? request.method : undefined)
  const asksForTries =
    has(options, "tries") || options.some(({ name, value }) => name === "execute" && /^\s*tries/i.test(value ?? ""))
  const repeatable = /^(GET|HEAD)$/.test(request.method) && !has(options, "method", "post-data", "post-file")
  const parts = splitUrl(request.url)
  const userInfo = hasHeader(sent, "authorization") ? "" : parts.userInfo
  const cookies = files.side.get(COOKIES)
  return {
    program: "wget",
    rows: [
      [
        ...(has(options, "output-document") ? [] : [bare("-O-")]),
        bare("--content-on-error"),
        // By default a dropped request is sent up to twenty times.
        ...(repeatable || asksForTries ? [] : [bare("--tries=1")]),
        ...(userInfo ? [bare("--auth-no-challenge")] : []),
        // In a locale that is not UTF-8, wget decodes these.
        ...(/%(2[1789a])/i.test(request.url) || hasNeedlessEscape(request.url) ? [bare("--no-iri")] : []),
      ],
      ...optionRows(request.options),
      ...rowIf(method, { bare: "--method=", quoted: method ?? "" }),
      ...firsts.map(({ name }) => [{ bare: "--header=", quoted: `${name}: ${joinedValue(sent, name)}`.trimEnd() }]),
      ...rowIf(hasHeader(request.headers, "user-agent") && !hasHeader(sent, "user-agent"), bare("--user-agent=")),
      ...rowIf(cookies, { bare: "--load-cookies=", quoted: cookies ?? "" }),
      ...rowIf(files.body, { bare: "--body-file=", quoted: files.body ?? "" }),
      // With no scheme, wget reads `user:password@host` and `[::1]` as FTP addresses.
      [
        quoted(
          joinUrl({
            ...parts,
            userInfo,
            scheme: parts.scheme || (userInfo || parts.host.startsWith("[") ? "http://" : ""),
          }),
        ),
      ],
    ],
  }
}

const C_ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", t: "\t", v: "\v", "\\": "\\" }

/** The log indents each header by two spaces, and escapes it as C does. */
const parseLog = (log: string): Array<Head> =>
  parseHeads(
    log
      .split("\n")
      .map((line) => (line.startsWith("  ") ? line.slice(2).replace(/^HTTP\//, "\nHTTP/") : ""))
      .join("\n")
      .replace(/\\([0-7]{3}|.)/g, (whole, code: string) =>
        code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (C_ESCAPES[code] ?? whole),
      ),
  )

const OUTPUT_OPTIONS = ["quiet", "verbose", "debug", "output-document", "output-file", "append-output", "save-headers"]

const probe = (request: Outgoing, files: ProbeFiles): Probe => {
  // With the log hidden, wget's own twenty tries would look like a hang. A later option still overrides this.
  const words = ["--tries=1", ...wordsWithout(optionsOf(request), OUTPUT_OPTIONS), "-nv", "-S", "-o", files.log]
  return {
    command: command({ ...request, options: [words] }, files),
    heads: "log",
    parseHeads: parseLog,
    body: "stdout",
    statusCodes: [6, 8],
    explain: (stderr, log) =>
      /^wget: (.*)/m.exec(stderr)?.[1] ??
      log.split("\n").findLast((line) => /^\S/.test(line) && !line.includes(" URL:")),
  }
}

const display = (request: Outgoing): Display => {
  const options = optionsOf(request)
  const file = lastValue(options, "output-document")
  return { head: has(options, "save-headers"), body: true, file: file === "-" ? undefined : file }
}

export const wget: Backend = {
  program: "wget",
  quietOption: "-q",
  limits: (request) =>
    headerLimits("wget", request, (header) => {
      if (/^:|\s/.test(header.name)) return "send a header with this name"
      return isRemoval(header) && alwaysSends(request, header) && `leave out its own ${header.name} header`
    }),
  sideFiles: netscapeCookieFile,
  command,
  probe,
  display,
}

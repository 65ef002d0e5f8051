/** Builds the wget command for a request. */

import { hasHeader, isNamed, isRemoval, joinedValue } from "../../http/headers.js"
import { hasNeedlessEscape } from "../../http/percent.js"
import type { RequestContent } from "../../http/request.js"
import { expectsBody, type Header, type HttpRequest, statedMethod } from "../../http/request.js"
import { joinUrl, splitUrl } from "../../http/url.js"
import type { ReadFile } from "../backend.js"
import { type Backend, type CommandFiles, headerLimits } from "../backend.js"
import { bare, type Command, type CommandArgument, optionRows, quoted, rowIf } from "../command.js"
import { type BackendOption, has } from "../options.js"
import { isSecretHeader } from "../secretHeaders.js"
import { wgetOptions } from "./options.js"
import { asSetting, choosesConfig, wgetrcOf } from "./settings.js"
import { wgetVersionProblem } from "./variants.js"

/** wget cannot omit these headers. It sends an empty value as an empty header. */
const alwaysSends = ({ body, method }: RequestContent, header: Header): boolean =>
  /^(accept|accept-encoding|connection|host)$/i.test(header.name) ||
  (isNamed(header, "content-type") && body !== undefined) ||
  (isNamed(header, "content-length") && (body !== undefined || expectsBody(method)))

const addedFlags = (
  request: HttpRequest,
  options: ReadonlyArray<BackendOption>,
  hasCredentials: boolean,
): Array<CommandArgument> => {
  const asksForTries =
    has(options, "tries") || options.some(({ name, value }) => name === "execute" && /^\s*tries/i.test(value ?? ""))
  const repeatable = /^(GET|HEAD)$/.test(request.method) && !has(options, "method", "post-data", "post-file")
  return [
    ...(has(options, "output-document") ? [] : [bare("-O-")]),
    bare("--content-on-error"),
    // By default, wget sends a dropped request up to twenty times.
    ...(repeatable || asksForTries ? [] : [bare("--tries=1")]),
    ...(hasCredentials ? [bare("--auth-no-challenge")] : []),
    // In a locale that is not UTF-8, wget decodes these escapes.
    ...(/%(2[1789a])/i.test(request.url) || hasNeedlessEscape(request.url) ? [bare("--no-iri")] : []),
  ]
}

const sentHeaders = ({ headers }: HttpRequest): Array<Header> => headers.filter((header) => !isRemoval(header))

/** wget keeps only the last header of a name, so the values are joined. */
const headerLines = (sent: ReadonlyArray<Header>): Array<string> =>
  sent
    .filter((header) => sent.find((other) => isNamed(other, header.name)) === header)
    .map(({ name }) => `${name}: ${joinedValue(sent, name)}`.trimEnd())

/** The keys of the side file that stands in for the user's `.wgetrc`, or for the file that `--config` chooses. */
const WGETRC = "wgetrc"
const CONFIG = "config"

/** An option with a line break cannot be a line of a settings file. wget refuses it anyway. */
const addsHeader = (option: BackendOption): boolean => /^\s*header\s*=[^\n]*$/i.test(asSetting(option))

/**
 * wget reads headers from no file but its settings, and reads only one such file, so ain extends a copy of that.
 * Headers in the arguments would be sent after the file's, so every header moves.
 */
const secretFiles = (request: HttpRequest, read: ReadFile): Map<string, string> => {
  if (!request.headers.some((header) => isSecretHeader(request, header))) return new Map()
  const options = wgetOptions(request)
  const own = wgetrcOf(request, options, read)
  const lines = [
    own ?? "",
    ...options.filter(addsHeader).map(asSetting),
    ...headerLines(sentHeaders(request)).map((line) => `header = ${line}`),
  ]
  // A `--config` that cannot be read stays in the command, so that wget reports it.
  return new Map([[own !== undefined && options.some(choosesConfig) ? CONFIG : WGETRC, `${lines.join("\n")}\n`]])
}

const optionsAndHeaders = (
  request: HttpRequest,
  { side }: CommandFiles,
): readonly [HttpRequest["options"], Array<string>] => {
  const config = side.get(CONFIG)
  if (config === undefined && !side.has(WGETRC)) return [request.options, headerLines(sentHeaders(request))]
  const kept = wgetOptions(request).filter((option) => !addsHeader(option) && !(config && choosesConfig(option)))
  return [[config ? [`--config=${config}`] : [], ...kept.map(({ words }) => words)], []]
}

const command = (request: HttpRequest, files: CommandFiles): Command => {
  const options = wgetOptions(request)
  const sent = sentHeaders(request)
  const [optionLines, headers] = optionsAndHeaders(request, files)
  const wgetrc = files.side.get(WGETRC)
  const method = statedMethod(request) ?? (request.body && !has(options, "method") ? request.method : undefined)
  const parts = splitUrl(request.url)
  const userInfo = hasHeader(sent, "authorization") ? "" : parts.userInfo
  return {
    program: "wget",
    environment: wgetrc === undefined ? undefined : { WGETRC: wgetrc },
    rows: [
      addedFlags(request, options, userInfo !== ""),
      ...optionRows(optionLines),
      ...rowIf(method, { bare: "--method=", quoted: method ?? "" }),
      ...headers.map((line) => [{ bare: "--header=", quoted: line }]),
      ...rowIf(hasHeader(request.headers, "user-agent") && !hasHeader(sent, "user-agent"), bare("--user-agent=")),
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

export const wget: Backend = {
  program: "wget",
  quietOption: "-q",
  versionProblem: wgetVersionProblem,
  limits: (request) =>
    headerLimits("wget", request, (header) => {
      if (/^:|\s/.test(header.name)) return "send a header with this name"
      return isRemoval(header) && alwaysSends(request, header) && `leave out its own ${header.name} header`
    }),
  secretFiles,
  command,
}

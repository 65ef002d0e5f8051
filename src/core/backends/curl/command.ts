/** A request as a curl command. */

import { parseHeads } from "../../http/head.js"
import { hasHeader, isRemoval } from "../../http/headers.js"
import { URL_ENCODED } from "../../http/mediaType.js"
import { expectsBody, type Header, type Outgoing, sizeOf, statedMethod } from "../../http/request.js"
import { splitUrl } from "../../http/url.js"
import type { Backend, CommandFiles, Display, Probe, ProbeFiles } from "../backend.js"
import { type Argument, bare, type Command, optionRows, quoted, rowIf } from "../command.js"
import { COOKIES, netscapeCookieFile } from "../cookieFile.js"
import { has, lastValue, type Option, wordsWithout } from "../options.js"
import { DATA_OPTIONS, FORM_OPTIONS, scanCurl } from "./options.js"

/** `--data-binary` reads its whole file into memory. Past this size the body is streamed with `-T`. */
const STREAM_FROM = 16 * 1024 * 1024

const headerRow = (header: Header): Array<Argument> => {
  const { name, value, verbatim } = header
  const line = verbatim ? name : value !== "" ? `${name}: ${value}` : isRemoval(header) ? `${name}:` : `${name};`
  return [bare("-H"), quoted(line)]
}

const command = (request: Outgoing, files: CommandFiles): Command => {
  const { method, headers, body, url } = request
  const options = scanCurl(request.options.flat())
  const { host, path, query } = splitUrl(url)
  const optionsGiveBody = has(options, ...DATA_OPTIONS, ...FORM_OPTIONS, "upload-file")
  // `-X POST` would also hold for the request after a 303, so a POST that follows is implied by its data.
  const impliedPost =
    method === "POST" && has(options, "location", "location-trusted") && !has(options, "upload-file", "get")
  const streams = body !== undefined && sizeOf(body) > STREAM_FROM && !impliedPost
  const needsLength =
    expectsBody(method) &&
    body === undefined &&
    !optionsGiveBody &&
    !hasHeader(headers, "transfer-encoding") &&
    (impliedPost || !hasHeader(headers, "content-length"))
  const named = streams && !has(options, "request") ? method : impliedPost ? undefined : statedMethod(request)
  const untyped = !hasHeader(headers, "content-type")
  const cookies = files.side.get(COOKIES)
  return {
    program: "curl",
    rows: [
      ...optionRows(request.options),
      // With `-X HEAD`, curl waits for a body that never comes.
      ...(named === "HEAD" ? [[bare("-I")]] : rowIf(named, bare("-X"), quoted(named ?? ""))),
      ...headers.map(headerRow),
      ...rowIf(cookies, bare("-b"), quoted(cookies ?? "")),
      ...rowIf(needsLength && !impliedPost, ...headerRow({ name: "Content-Length", value: "0" })),
      ...rowIf(needsLength && impliedPost && untyped, ...headerRow({ name: "Content-Type", value: "" })),
      ...rowIf(needsLength && impliedPost, bare("--data-binary"), quoted("")),
      ...rowIf(files.body && !streams, bare("--data-binary"), quoted(`@${files.body}`)),
      // `-T` sets no type, and adds the file's name to a path that ends in a slash.
      ...rowIf(streams && untyped, ...headerRow({ name: "Content-Type", value: URL_ENCODED })),
      ...rowIf(streams && /(^|\/)$/.test(path), bare("--request-target"), quoted((path || "/") + query)),
      ...rowIf(streams, bare("-T"), quoted(files.body ?? "")),
      ...rowIf(/[{}[\]]/.test(host.replace(/^\[[^\]]*\]/, "") + query + (streams ? files.body : "")), bare("-g")),
      [quoted(url)],
    ],
  }
}

const OUTPUT_OPTIONS = [
  "include",
  "show-headers",
  "output",
  "output-dir",
  "remote-name",
  "remote-header-name",
  "dump-header",
]

const isHead = (request: Outgoing, options: ReadonlyArray<Option>): boolean =>
  request.method === "HEAD" || has(options, "head")

const probe = (request: Outgoing, files: ProbeFiles): Probe => {
  const options = scanCurl(request.options.flat())
  // On stdout, `-I` prints the headers, `-w` its text, and `--retry` the body of each failed try.
  const head = isHead(request, options)
  const diverts = head || has(options, "write-out", "retry")
  const words = [
    ...wordsWithout(options, [...OUTPUT_OPTIONS, "fail", "stderr"]),
    ...(has(options, "fail") ? ["--fail-with-body"] : []),
    ...["-S", "--no-include", "--suppress-connect-headers", "-D", files.log],
    ...(diverts ? ["-o", files.spool] : []),
  ]
  return {
    command: command({ ...request, options: [words] }, files),
    heads: "log",
    parseHeads,
    body: diverts ? "spool" : "stdout",
    bodiless: head,
    statusCodes: [22],
    explain: (stderr) => /curl: (?:\(\d+\) )?(?!try ')(.*)/.exec(stderr)?.[1],
  }
}

const display = (request: Outgoing): Display => {
  const options = scanCurl(request.options.flat())
  const remote = has(options, "remote-name") ? splitUrl(request.url).path.split("/").at(-1) : undefined
  const file = options.find((option) => option.name === "output")?.value ?? remote
  const folder = lastValue(options, "output-dir")
  return {
    head: isHead(request, options) || has(options, "include", "show-headers"),
    earlier: true,
    body: true,
    file: file === "-" ? undefined : file && folder ? `${folder}/${file}` : file,
    headFile: lastValue(options, "dump-header"),
    fail: has(options, "fail-with-body") ? "withBody" : has(options, "fail") ? "withoutBody" : undefined,
    silent: has(options, "silent") && !has(options, "show-error"),
  }
}

export const curl: Backend = {
  program: "curl",
  quietOption: "-sS",
  unbuffered: { args: ["-N"] },
  limits: ({ method, body }) => (method === "HEAD" && body ? [{ message: "curl cannot send a body with HEAD" }] : []),
  sideFiles: netscapeCookieFile,
  command,
  probe,
  display,
}

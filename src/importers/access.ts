/** Finds the files and the variables of the user's that an import's templates can reach. */

import { scanCurl } from "../core/backends/curl/options.js"
import { isGenerator } from "../core/values/generators.js"
import type { Model, TemplateModel } from "./model.js"
import { envValuesOf, templatesOf } from "./model.js"
import { referencesUsedBy, textReferencesIn } from "./references.js"
import { isReference, type Text } from "./text.js"
import { writeLine } from "./writeText.js"

export interface ImportAccess {
  /** The files that the templates will read, with each path as the source gives it. */
  readonly reads: ReadonlyArray<string>
  /** The files that the templates will write. */
  readonly writes: ReadonlyArray<string>
  /** The variables that the templates use. A variable of the environment with such a name gives its value. */
  readonly variables: ReadonlyArray<string>
}

/** Each row is curl's options, and a pattern whose group is the path in their value. */
type FileOptions = ReadonlyArray<readonly [names: string, path: RegExp]>

const READING: FileOptions = [
  [
    "config upload-file netrc-file etag-compare key proxy-key pubkey engine random-file egd-file alt-svc hsts",
    /(.+)/gs,
  ],
  ["cacert capath crlfile proxy-cacert proxy-capath proxy-crlfile unix-socket", /(.+)/gs],
  ["cert proxy-cert", /^((?:[a-z]:[\\/])?[^:]+)/gi],
  ["data data-ascii data-binary json header proxy-header write-out", /^@(.+)/gs],
  ["data-urlencode url-query variable", /^[^=@]*@(.+)/gs],
  ["form", /=[@<]("[^"]*"|[^;]+)/g],
  ["cookie", /^([^=]+)$/g],
]

const WRITING: FileOptions = [
  ["output output-dir dump-header cookie-jar etag-save stderr trace trace-ascii libcurl alt-svc hsts", /(.+)/gs],
  ["write-out", /%output\{(?:>>)?([^}]+)\}/g],
]

const written = (text: Text): string => text.map((part) => (isReference(part) ? writeLine([part]) : part)).join("")

const optionsOf = ({ options = [] }: TemplateModel): Array<readonly [name: string, value: string]> =>
  scanCurl(options.flat().map(written)).map(({ name, value = "" }) => [name.replace(/^expand-/, ""), value])

const filesInOptions = (template: TemplateModel, table: FileOptions): Array<string> =>
  optionsOf(template).flatMap(([name, value]) =>
    table
      .filter(([names]) => names.split(" ").includes(name))
      .flatMap(([, pattern]) => [...value.matchAll(pattern)].map(([, path = ""]) => path)),
  )

const hasOption = (template: TemplateModel, pattern: RegExp): boolean =>
  optionsOf(template).some(([name]) => pattern.test(name))

const filesReadBy = (template: TemplateModel): Array<string> => {
  const { body, headers = [] } = template
  const uploads = body?.kind === "form" ? body.fields.filter(({ upload, disabled }) => upload && !disabled) : []
  return [
    ...(body?.kind === "file" ? [written(body.path)] : []),
    ...uploads.map(({ value = [] }) => written(value)),
    ...headers.flatMap(({ name, disabled }) => (disabled ? [] : (/^@(.+)/s.exec(written(name))?.[1] ?? []))),
    ...filesInOptions(template, READING),
    ...(hasOption(template, /^(n|netrc|netrc-optional)$/) ? ["~/.netrc"] : []),
  ]
}

const filesWrittenBy = (template: TemplateModel): Array<string> => [
  ...filesInOptions(template, WRITING),
  ...(hasOption(template, /^remote-name(-all)?$/) ? ["a file that the URL or the server names"] : []),
]

/** curl's `--variable %NAME` reads the environment by itself. */
const variablesReadByCurl = (template: TemplateModel): Array<string> =>
  optionsOf(template).flatMap(([name, value]) => (name === "variable" && /^%(\w+)/.exec(value)?.[1]) || [])

/** Fills in the import's own values, which would otherwise hide the path. Each environment may give another path. */
const withValues = (path: string, model: Model): Array<string> =>
  envValuesOf(model).map((values) =>
    path.replace(
      /\$\{([\w.-]+)[^}]*\}/g,
      (whole, name: string) => (values.get(name) ?? model.variables.get(name)) || whole,
    ),
  )

export const accessOf = (model: Model): ImportAccess => {
  const templates = templatesOf(model)
  const distinct = (paths: ReadonlyArray<string>): Array<string> =>
    [...new Set(paths.flatMap((path) => withValues(path, model)))].filter((path) => !/^(-|\/dev\/null)$/.test(path))
  const fileUrls = distinct(templates.map(({ host = [] }) => written(host))).filter((url) => /^file:/i.test(url))
  const inFlows = (model.flows ?? []).flatMap(({ lines }) =>
    lines.flatMap((line) => textReferencesIn(line.kind === "step" ? line.checks : line.kind === "set" && line.value)),
  )
  const used = [...templates.flatMap(referencesUsedBy), ...inFlows].map(({ variable }) => variable)
  const inScripts = templates.flatMap(({ scriptVariables = [] }) => scriptVariables.map(({ name }) => name))
  return {
    reads: distinct([...templates.flatMap(filesReadBy), ...fileUrls]),
    writes: distinct(templates.flatMap(filesWrittenBy)),
    variables: [...new Set([...used, ...inScripts, ...templates.flatMap(variablesReadByCurl)])].filter(
      (name) => name !== "" && !isGenerator(name),
    ),
  }
}

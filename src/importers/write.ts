/** Converts a model to files. */

import { toBytes } from "../core/text/bytes.js"
import { IMPORTED_NAMES_FILE, printImportedNames } from "../core/values/importedNames.js"
import { accessOf, type ImportAccess } from "./access.js"
import type {
  Attachment,
  CheckCount,
  FlowModel,
  ImportedFile,
  Loss,
  Model,
  ScriptCount,
  TemplateModel,
} from "./model.js"
import { envValuesOf, templatesOf } from "./model.js"
import { uniqueNames } from "./names.js"
import { makeStemAllocator, relativePath } from "./paths.js"
import { referencesUsedBy } from "./references.js"
import { toFillIn, unsetVariables, variablesDefinedBy } from "./requiredVariables.js"
import type { TextReference } from "./text.js"
import { writeFlow } from "./writeFlow.js"
import { writeTemplate } from "./writeTemplate.js"

/** The result of an import. */
export interface ImportResult extends ImportAccess {
  readonly format: Model["format"]
  readonly files: ReadonlyArray<ImportedFile>
  readonly requests: number
  /** The number of things of each kind that had no equivalent. Each is a comment in its template. */
  readonly notImported: Readonly<Record<string, number>>
  /** The count is absent if the source has no checks. */
  readonly checks?: CheckCount | undefined
  /** The count is absent if the source has no scripts. */
  readonly scripts?: ScriptCount | undefined
  readonly profiles: ReadonlyArray<string>
  /** The variables that need a value before the flow or a call can run. */
  readonly toFillIn: ReadonlyArray<string>
  /** The arguments of a suggested first call, to run in the output folder. */
  readonly firstCall: ReadonlyArray<string>
  /** What the user should know before running or committing the files. */
  readonly warnings: ReadonlyArray<string>
}

export interface OutputLayout {
  /** The file name, if the import is a single template. */
  readonly file?: string | undefined
  /** Makes a path from the source relative to the output folder. */
  readonly pathFromOutput: (path: string) => string
}

const envLine = ([name, value]: readonly [string, string]): string => {
  if (/^[\w.,:/@+=~%-]*$/.test(value)) return `${name}=${value}\n`
  return `${name}=${/['\p{Cc}\p{Cs}\u2028\u2029]/u.test(value) ? JSON.stringify(value) : `'${value}'`}\n`
}

const envFiles = ({ variables, profiles = new Map() }: Model): Array<ImportedFile> => {
  const file = (path: string, values: Model["variables"]): ImportedFile => ({
    path,
    content: [...values].map(envLine).join(""),
    secret: true,
  })
  return [
    ...(variables.size > 0 ? [file(".env", variables)] : []),
    ...[...profiles].map(([name, values]) => file(`.env.${name}`, values)),
  ]
}

const importedNamesFile = (model: Model): Array<ImportedFile> => {
  const names = variablesDefinedBy(model)
  return names.length > 0 ? [{ path: IMPORTED_NAMES_FILE, content: printImportedNames(names) }] : []
}

const extensionOf = (mediaType: string, content: string): string =>
  /json|xml|html|yaml|csv/.exec(mediaType)?.[0] ?? (toBytes(content).includes(0) ? "bin" : "txt")

const ainfileOf = (basePath: string, { templates, scripts }: Model): ImportedFile => {
  const rememberSection =
    "\n[Config]\nRemember=true  # What a call by hand captures is kept for the next. ain forget clears it\n"
  const setsVariables = Boolean(scripts?.kept) || templates.some(({ captures = [] }) => captures.length > 0)
  return { path: "Ainfile", content: `[Include]\n${basePath}\n${setsVariables ? rememberSection : ""}` }
}

/** The suggested first call should change nothing on the server, and need as few variables as possible. */
const firstCallOf = (model: Model, pathOf: (template: TemplateModel) => string): Array<string> => {
  const calls = model.templates
    .filter(({ isRequest }) => isRequest)
    .map((template) => {
      const vars = unsetVariables(template, model).map((name) => `${name}=...`)
      const cost = vars.length + (template.method === undefined || template.method === "GET" ? 0 : 1000)
      const words = [pathOf(template), ...(model.firstCallFlags ?? []), ...(vars.length > 0 ? ["--vars", ...vars] : [])]
      return { cost, words }
    })
  return calls.sort((a, b) => a.cost - b.cost)[0]?.words ?? []
}

export const writeModel = (model: Model, layout: OutputLayout): ImportResult => {
  const { format, base, flows = [], checks, scripts } = model
  const templates = templatesOf(model)
  const [templateStem, flowStem, uniqueStem] = [makeStemAllocator(), makeStemAllocator(), uniqueNames("-")]
  const paths = new Map<TemplateModel | FlowModel, string>([
    ...templates.map((template) => [template, layout.file ?? `${templateStem(template.path)}.ain`] as const),
    ...flows.map((flow) => [flow, `${flowStem(flow.path)}.flow`] as const),
  ])
  const pathOf = (file: TemplateModel | FlowModel): string => paths.get(file) ?? ""
  const attached = new Map<string, ImportedFile>()
  /** Content that several files refer to is written once, under the first name that it is given. */
  const attach = ({ content, ending }: Attachment, stem: string): string => {
    const path = attached.get(content)?.path ?? `${uniqueStem(stem)}.${ending}`
    attached.set(content, { path, content })
    return path
  }
  const pathsFrom =
    (from: string) =>
    (file: TemplateModel | FlowModel | Attachment): string =>
      relativePath(from, "content" in file ? attach(file, from.replace(/\.\w+$/, "")) : pathOf(file))
  // A call may leave out the base and its `Literal=true`, and a value with these characters could then be read as
  // syntax.
  const allValues = envValuesOf(model)
  const mayContainSyntax = ({ variable }: TextReference): boolean =>
    allValues.some((values) => /[#`\n\r]|\$\(|^\s*\[/.test(values.get(variable) ?? ""))

  const files: Array<ImportedFile> = []
  const losses = new Set<Loss>()
  for (const template of templates) {
    const path = pathOf(template)
    const besideIt: Array<ImportedFile> = []
    const written = writeTemplate(template, {
      literal: template.literal === true || referencesUsedBy(template).some(mayContainSyntax),
      pathTo: pathsFrom(path),
      pathFromTemplate: (sourcePath) =>
        /^([\\/]|[a-z]:)/i.test(sourcePath) ? sourcePath : relativePath(path, "") + layout.pathFromOutput(sourcePath),
      storeBody: (content, mediaType) => {
        const stored = `${path.replace(/\.ain$/, "")}.body.${extensionOf(mediaType, content)}`
        besideIt.push({ path: stored, content })
        return relativePath(path, stored)
      },
      storeScript: ({ code, phase, prelude }) => {
        const script = { path: `${uniqueStem(path.replace(/ain$/, phase))}.js`, content: (prelude?.call ?? "") + code }
        besideIt.push(script)
        const before = prelude ? [attach({ content: prelude.code, ending: "js" }, `${prelude.name}.prelude`)] : []
        return [...before, script.path].map((file) => relativePath(path, file))
      },
    })
    files.push({ path, content: written.text }, ...besideIt)
    for (const loss of written.losses) losses.add(loss)
  }
  for (const flow of flows) files.push({ path: pathOf(flow), content: writeFlow(flow, pathsFrom(pathOf(flow))) })

  const notImported: Record<string, number> = {}
  for (const { kind, count = 1 } of losses) notImported[kind] = (notImported[kind] ?? 0) + count
  return {
    format,
    files: files.concat(
      [...attached.values()],
      model.files ?? [],
      base ? ainfileOf(pathOf(base), model) : [],
      envFiles(model),
      importedNamesFile(model),
    ),
    requests: templates.filter(({ isRequest }) => isRequest).length,
    notImported,
    checks,
    scripts,
    profiles: [...(model.profiles?.keys() ?? [])],
    toFillIn: toFillIn(model),
    firstCall: firstCallOf(model, pathOf),
    warnings: model.warnings ?? [],
    ...accessOf(model),
  }
}

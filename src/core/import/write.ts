/** A model as files. */

import { toBytes } from "../text/bytes.js"
import { type Draft, isReference, type Loss, type Model, type Reference } from "./model.js"
import { slug, uniqueNames } from "./names.js"
import { writeTemplate } from "./writeTemplate.js"

/** A file of an import. Its path is relative, with `/` between folders. */
export interface ImportedFile {
  readonly path: string
  /** A byte that is not UTF-8 is held as the lone surrogate U+DC00 plus the byte. */
  readonly content: string
  /** To be readable by its owner alone. */
  readonly secret?: boolean
}

/** What a source became. */
export interface Imported {
  readonly format: Model["format"]
  readonly files: ReadonlyArray<ImportedFile>
  readonly requests: number
  /** How many things of each kind had no equivalent. Each is a comment in its template. */
  readonly notImported: Readonly<Record<string, number>>
  /** The arguments of a first call, to run in the folder. */
  readonly firstCall: ReadonlyArray<string>
}

export interface Layout {
  /** The file name of a lone template. */
  readonly file?: string | undefined
  /** Turns a path that the source names into one from the output folder. */
  readonly pathFromOutput?: ((path: string) => string) | undefined
}

/** Deeper folders are merged into their parent, to keep paths within what Windows allows. */
const MAX_DEPTH = 8

const referencesIn = (value: unknown): Array<Reference> => {
  if (typeof value !== "object" || value === null || ("disabled" in value && value.disabled)) return []
  return "variable" in value && isReference(value as Reference)
    ? [value as Reference]
    : Object.values(value).flatMap(referencesIn)
}

const usedBy = ({ host, query, headers, body, options }: Draft): Array<Reference> =>
  referencesIn([host, query, headers, body, options])

const envLine = ([name, value]: readonly [string, string]): string => {
  if (/^[\w.,:/@+=~%-]*$/.test(value)) return `${name}=${value}\n`
  return `${name}=${/['\p{Cc}\p{Cs}\u2028\u2029]/u.test(value) ? JSON.stringify(value) : `'${value}'`}\n`
}

const extensionOf = (mediaType: string, content: string): string =>
  /json|xml|html|yaml|csv/.exec(mediaType)?.[0] ?? (toBytes(content).includes(0) ? "bin" : "txt")

export const writeModel = (model: Model, layout: Layout = {}): Imported => {
  const unique = uniqueNames("-")
  const folders = new Map<string, string>()
  const folderOf = (names: ReadonlyArray<string>): string => {
    if (names.length === 0) return ""
    const key = JSON.stringify(names)
    const folder =
      folders.get(key) ?? `${unique(`${folderOf(names.slice(0, -1))}${slug(names.at(-1) ?? "", "folder")}`)}/`
    folders.set(key, folder)
    return folder
  }
  const uniqueFile = uniqueNames("-")
  // Without `Literal=true`, these could be read as syntax even in a call that leaves out the base.
  const isRisky = ({ variable }: Reference): boolean => /[#`\n\r]|\$\(|^\s*\[/.test(model.variables.get(variable) ?? "")

  const files: Array<ImportedFile> = []
  const paths = new Map<Draft, string>()
  const losses = new Set<Loss>()
  for (const draft of model.drafts) {
    const parents = draft.path.slice(0, -1).slice(0, MAX_DEPTH)
    const folder = folderOf(parents)
    const stem = layout.file?.replace(/\.ain$/, "") ?? uniqueFile(folder + slug(draft.path.at(-1) ?? "", "request"))
    const bodies: Array<ImportedFile> = []
    const written = writeTemplate(draft, {
      literal: draft.literal === true || usedBy(draft).some(isRisky),
      pathFromTemplate: (path) =>
        /^([\\/]|[a-z]:)/i.test(path) ? path : "../".repeat(parents.length) + (layout.pathFromOutput?.(path) ?? path),
      storeBody: (content, mediaType) => {
        const path = `${stem}.body.${extensionOf(mediaType, content)}`
        bodies.push({ path, content })
        return path.slice(folder.length)
      },
    })
    const path = layout.file ?? `${stem}.ain`
    files.push({ path, content: written.text }, ...bodies)
    paths.set(draft, path)
    for (const loss of written.losses) losses.add(loss)
  }
  if (model.variables.size > 0)
    files.push({ path: ".env", content: [...model.variables].map(envLine).join(""), secret: true })

  const notImported: Record<string, number> = {}
  for (const { kind } of losses) notImported[kind] = (notImported[kind] ?? 0) + 1

  const calls = model.drafts.flatMap((draft) => {
    if (draft.after === undefined) return []
    const chain = [...draft.after, draft]
    const unset = chain
      .flatMap(usedBy)
      .filter((one) => one.fallback === undefined && !model.variables.get(one.variable))
    const vars = [...new Set(unset.map(({ variable }) => `${variable}=...`))]
    // A first try should change nothing, and need as little typing as can be.
    const cost = vars.length + (draft.method === undefined || draft.method === "GET" ? 0 : 1000)
    return {
      cost,
      words: [...chain.map((one) => paths.get(one) ?? ""), ...(vars.length > 0 ? ["--vars", ...vars] : [])],
    }
  })
  const firstCall = calls.sort((a, b) => a.cost - b.cost)[0]?.words ?? []
  return { format: model.format, files, requests: calls.length, notImported, firstCall }
}

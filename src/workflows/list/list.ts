/** `ain ls`: finds the templates that can be called, and the variables that a call uses. It runs nothing. */

import { dirname, relative } from "node:path"
import * as Effect from "effect/Effect"
import type { Checked } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { distinct, type Finding } from "../../core/diagnostics/finding.js"
import type { ListedTemplate } from "../../core/report/listing.js"
import type { Files } from "../../services/Files.js"
import type { Store } from "../../services/Store.js"
import type { Variables } from "../../services/Variables.js"
import { makeFileCaches, type TemplateReader } from "../assemble/caches.js"
import { loadContext } from "../assemble/load.js"
import { absolute, findProject } from "../assemble/project.js"
import { orFindings } from "../assemble/sources.js"
import type { VariablesInput } from "../assemble/variables.js"
import { findFiles, type PathsInput } from "../findFiles.js"
import { type FolderContext, makeFolderContext, summarizeCall, type UsedVariable } from "./summary.js"

type ListEffect<A> = Effect.Effect<A, Failure, Files | Variables | Store>

export const missingNames = (variables: ReadonlyArray<UsedVariable>): Array<string> => [
  ...new Set(variables.filter(({ isMissing }) => isMissing).map(({ name }) => name)),
]

/** Gives paths from the current folder. With no `paths`, it searches the whole project, or else the current folder. */
const findTemplates = (input: VariablesInput & PathsInput): Effect.Effect<Array<string>, Failure, Files> =>
  Effect.gen(function* () {
    const { cwd, paths = [] } = input
    const project = paths.length > 0 ? undefined : yield* findProject(".", input, true)
    if (project === undefined || project.folder === ".") return yield* findFiles(input, [".ain"])
    const files = yield* findFiles({ cwd, paths: [project.root] }, [".ain"])
    return files.map((file) => relative(absolute(cwd, "."), file))
  })

const loadFolderContext = (
  templates: ReadonlyArray<string>,
  input: VariablesInput,
): Effect.Effect<FolderContext, Failure, Files | Variables | Store | TemplateReader> =>
  Effect.flatMap(loadContext({ ...input, templates }), ({ value }) => makeFolderContext(value))

/** A file that cannot be read is a finding, and the other files are still listed. */
export const listTemplates = (input: VariablesInput & PathsInput): ListEffect<Checked<Array<ListedTemplate>>> =>
  Effect.gen(function* () {
    const folders = new Map<string, FolderContext>()
    const listed: Array<ListedTemplate> = []
    const findings: Array<Finding> = []
    for (const file of yield* findTemplates(input)) {
      const folder = folders.get(dirname(file)) ?? (yield* loadFolderContext([file], input))
      folders.set(dirname(file), folder)
      const unreadable = (message: string): Finding => ({ severity: "fatal", file, message })
      const { value: call, findings: faults } = yield* orFindings(summarizeCall([file], folder), unreadable)
      findings.push(...faults)
      if (call?.isCallable)
        listed.push({ file, method: call.method, path: call.path, missing: missingNames(call.variables) })
    }
    return { value: listed, findings: distinct(findings) }
  }).pipe(Effect.provide(makeFileCaches(input.cwd)))

export const variablesOfCall = (
  templates: ReadonlyArray<string>,
  input: VariablesInput,
): ListEffect<ReadonlyArray<UsedVariable>> =>
  loadFolderContext(templates, input).pipe(
    Effect.flatMap((folder) => summarizeCall(templates, folder)),
    Effect.map(({ variables }) => variables),
    Effect.provide(makeFileCaches(input.cwd)),
  )

/** `ain check`: finds faults in templates and flows. It runs nothing and sends nothing. */

import * as Effect from "effect/Effect"
import { notSecretIn } from "../core/call/template.js"
import type { Checked } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import { distinct, type Finding, type Findings } from "../core/diagnostics/finding.js"
import type { BackendName } from "../core/http/request.js"
import type { Mask } from "../core/values/mask.js"
import { masker, maskFinding } from "../core/values/mask.js"
import type { NotSecret } from "../core/values/secretName.js"
import { isDistinctive, secretValues, secretVariables } from "../core/values/secrets.js"
import type { Files } from "../services/Files.js"
import type { Store } from "../services/Store.js"
import type { Toolbox } from "../services/Toolbox.js"
import type { Variables } from "../services/Variables.js"
import { makeFileCaches, readCachedTemplate, type TemplateReader } from "./assemble/caches.js"
import type { CallContext } from "./assemble/context.js"
import { makeGenerators } from "./assemble/generators.js"
import { resolveIncludes } from "./assemble/includes.js"
import { makeLoginInspector } from "./assemble/loginInspector.js"
import { AINFILE } from "./assemble/project.js"
import { makeVariablesLoader, type ProjectVariables, type VariablesInput } from "./assemble/variables.js"
import { checkFile } from "./checkFile.js"
import { findFiles, type PathsInput } from "./findFiles.js"
import { traced } from "./trace.js"

/** What to check: templates, flows, and folders to search for `*.ain` and `*.flow`. */
export interface CheckInput extends VariablesInput, PathsInput {
  /** As `--backend`. */
  readonly backend?: BackendName | undefined
}

/** What a check found. */
export interface CheckReport {
  readonly files: ReadonlyArray<string>
  readonly findings: ReadonlyArray<Finding>
}

/** The names that a file exempts, with its project and all that it includes. */
const notSecretFor = (file: string, context: CallContext): Effect.Effect<NotSecret, never, Files | TemplateReader> =>
  Effect.gen(function* () {
    const own = file.endsWith(".flow") ? [] : [yield* readCachedTemplate(file)]
    return notSecretIn((yield* resolveIncludes(own, { ...context, lenient: true })).value)
  }).pipe(Effect.orElseSucceed(() => []))

export const check = (input: CheckInput): Effect.Effect<CheckReport, Failure, Files | Toolbox | Variables | Store> =>
  traced(
    "check",
    Effect.gen(function* () {
      const { cwd } = input
      const files = yield* findFiles(input, [".ain", ".flow"], AINFILE)
      const loadVariablesFor = makeVariablesLoader(input)
      const shared = {
        cwd,
        backend: input.backend,
        generators: makeGenerators(0, yield* Effect.clock),
        inspectLogin: makeLoginInspector(),
      }
      const projects = new Set<Checked<ProjectVariables>>()
      const found: Array<Findings> = []
      for (const file of files) {
        const loaded = yield* loadVariablesFor(file)
        projects.add(loaded)
        found.push(loaded.findings, yield* checkFile(file, { ...shared, ...loaded.value }))
      }
      const secrets = [...projects].flatMap(({ value }) => secretVariables(value.variables))
      const masks = new Map<string | undefined, Mask>()
      const shown: Array<Finding> = []
      for (const { expanded: _, ...finding } of distinct(found.flat())) {
        const { file } = finding
        if (!masks.has(file)) {
          const notSecret =
            file && files.includes(file)
              ? yield* notSecretFor(file, { ...shared, ...(yield* loadVariablesFor(file)).value })
              : []
          // A stranger's template can name any variable, and a secret one must not reach a log.
          masks.set(file, masker(secretValues(secrets, notSecret).filter(isDistinctive), notSecret))
        }
        shown.push(maskFinding(finding, masks.get(file) as Mask))
      }
      const order = new Map(files.map((file, index) => [file, index]))
      const rank = ({ file = "" }: Finding): number => order.get(file) ?? files.length
      return { files, findings: shown.sort((a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0)) }
    }).pipe((work) => Effect.suspend(() => Effect.provide(work, makeFileCaches(input.cwd)))),
  )

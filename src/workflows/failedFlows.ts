/** `ain test --failed`: records which flows fail, and finds them again. Each project and profile has its own list. */

import { join, relative, sep } from "node:path"
import * as Effect from "effect/Effect"
import type { Checked } from "../core/diagnostics/checked.js"
import { type InternalError, usageError } from "../core/diagnostics/errors.js"
import { warning } from "../core/diagnostics/finding.js"
import type { TestReport } from "../core/report/report.js"
import { Files } from "../services/Files.js"
import type { Store } from "../services/Store.js"
import { Variables } from "../services/Variables.js"
import { absolute, findProject, type ProjectInput } from "./assemble/project.js"
import { findFiles, type PathsInput } from "./findFiles.js"
import { readFailures, updateFailures } from "./state/failures.js"

type RecordEffect<A> = Effect.Effect<A, InternalError, Files | Store | Variables>

const profileOf = ({ profile }: ProjectInput): RecordEffect<string | undefined> =>
  Effect.flatMap(Variables, ({ environment }) =>
    Effect.map(environment, ({ AIN_PROFILE }) => (profile ?? AIN_PROFILE) || undefined),
  )

/** A flow outside a project is recorded for the current folder, as its tokens are. */
const rootOf = (file: string, input: ProjectInput): RecordEffect<string> =>
  Effect.map(findProject(file, input), (project) => project?.root ?? absolute(input.cwd, "."))

const isDeleted = (path: string): RecordEffect<boolean> =>
  Effect.flatMap(Files, (files) => Effect.map(files.stat(path), (info) => info?.kind !== "file"))

/**
 * A flow stays recorded until it passes or its file is gone, so a run of other flows does not clear it.
 * A run that ended early clears nothing, since it may have skipped the row that fails.
 */
export const recordFailures = ({ flows, stopped }: TestReport, input: ProjectInput): RecordEffect<void> =>
  Effect.gen(function* () {
    const profile = yield* profileOf(input)
    const failed = new Set(flows.filter(({ passed }) => !passed).map(({ file }) => file))
    const byRoot = new Map<string, { readonly add: Array<string>; readonly passed: Set<string> }>()
    for (const file of new Set(flows.map((flow) => flow.file))) {
      const root = yield* rootOf(file, input)
      const outcomes = byRoot.get(root) ?? { add: [], passed: new Set() }
      byRoot.set(root, outcomes)
      const path = relative(root, absolute(input.cwd, file))
      if (failed.has(file)) outcomes.add.push(path)
      else if (stopped === undefined) outcomes.passed.add(path)
    }
    for (const [root, { add, passed }] of byRoot) {
      const remove = yield* Effect.filter(yield* readFailures({ root, profile }), (path) =>
        passed.has(path) ? Effect.succeed(true) : isDeleted(join(root, path)),
      )
      if (add.length + remove.length > 0) yield* updateFailures({ root, profile }, { add, remove })
    }
  })

/** Gives absolute paths, from the current folder's project and from every project that `paths` reach into. */
export const recordedFailures = (input: ProjectInput & PathsInput): RecordEffect<Array<string>> =>
  Effect.gen(function* () {
    const { paths = [] } = input
    const profile = yield* profileOf(input)
    const search = findFiles(input, [".flow"])
    // A project may have no flow, and still have a template that failed.
    const flows = yield* paths.length > 0 ? search : Effect.orElseSucceed(search, () => [])
    const roots = new Set(yield* Effect.forEach([".", ...flows], (file) => rootOf(file, input)))
    const failures = yield* Effect.forEach(roots, (root) =>
      Effect.map(readFailures({ root, profile }), (files) => files.map((file) => join(root, file))),
    )
    return [...new Set(failures.flat())].sort()
  })

/** Gives the failed flows among `paths`. It fails if there is none, because a run of nothing must not pass. */
export const findFailedFlows = (input: ProjectInput & PathsInput): RecordEffect<Checked<Array<string>>> =>
  Effect.gen(function* () {
    const { cwd, paths = [] } = input
    const isNamed = (file: string): boolean =>
      paths.length === 0 || paths.some((path) => join(file, sep).startsWith(join(absolute(cwd, path), sep)))
    const shown = (file: string): string => relative(absolute(cwd, "."), file)
    const recorded = (yield* recordedFailures(input)).filter(isNamed)
    const deleted = yield* Effect.filter(recorded, isDeleted)
    const gone = deleted.map((file) => `${shown(file)} failed last time, but no longer exists`)
    if (recorded.length > deleted.length) {
      return {
        value: recorded.filter((file) => !deleted.includes(file)).map(shown),
        findings: gone.map(warning),
      }
    }
    const profile = yield* profileOf(input)
    const where = `${paths.length > 0 ? ` in ${paths.join(", ")}` : ""}${profile ? ` for profile ${profile}` : ""}`
    const cause = gone.join(". ") || `no failed flow is recorded${where}`
    return yield* usageError(`${cause}, so nothing was run. Run ain test without --failed`)
  })

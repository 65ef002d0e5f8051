/** Reads what the project around an imported template will add to it. Nothing is run. */

import { join } from "node:path"
import * as Effect from "effect/Effect"
import type { Failure } from "../core/diagnostics/errors.js"
import { lineText } from "../core/syntax/line.js"
import { hasUnknown } from "../core/syntax/pieces.js"
import type { ProjectDefaults } from "../importers/curl/project.js"
import type { Files } from "../services/Files.js"
import type { Store } from "../services/Store.js"
import type { Toolbox } from "../services/Toolbox.js"
import type { Variables } from "../services/Variables.js"
import { makeFileCaches } from "./assemble/caches.js"
import { inspect } from "./assemble/inspect.js"
import { loadContext } from "./assemble/load.js"
import { AINFILE, findProject } from "./assemble/project.js"

export type ProjectServices = Files | Variables | Store | Toolbox

export const readProjectDefaults = (
  folder: string,
  cwd: string | undefined,
): Effect.Effect<ProjectDefaults | undefined, Failure, ProjectServices> =>
  Effect.gen(function* () {
    const project = yield* findProject(folder, { cwd }, true)
    if (project === undefined) return undefined
    const context = yield* loadContext({ templates: [join(project.folder, AINFILE)], cwd })
    const { merged, call, variables } = (yield* Effect.provide(inspect([], context.value), makeFileCaches(cwd))).value
    const { Host: lines = [], Backend: backends = [], Scripts: scripts = [] } = merged
    return {
      host: lines.some(({ pieces }) => hasUnknown(pieces)) ? undefined : lines.map(lineText).join(""),
      headerNames: call.headers.map(({ name }) => name),
      hasBackend: backends.length > 0,
      hasBeforeScript: scripts.some(({ value }) => value.kind === "before"),
      variableValue: (name) => variables.get(name)?.value,
    }
  })

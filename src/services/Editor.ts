/** The user's editor, for `file.ain!`. */

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InternalError, usageError } from "../core/diagnostics/errors.js"
import { splitText } from "../core/syntax/words.js"
import type { ProcessesService } from "./Processes.js"
import type { Environment } from "./Variables.js"

/** Lets someone change a file. */
export interface EditorService {
  /** Ends when the editing is done. `path` is a temporary copy of the template. */
  readonly edit: (path: string, environment: Environment) => Effect.Effect<void, InternalError>
}

/** What opens a template marked for editing. The default is `$VISUAL`, else `$EDITOR`, else vim. */
export class Editor extends Context.Tag("ain-effect/Editor")<Editor, EditorService>() {}

export const terminalEditor = (processes: ProcessesService): EditorService => ({
  edit: (path, environment) =>
    Effect.scoped(
      Effect.gen(function* () {
        const words = splitText(environment.VISUAL?.trim() || environment.EDITOR?.trim() || "vim")
        if (Either.isLeft(words)) return yield* usageError(`cannot read $VISUAL or $EDITOR. ${words.left}`)
        const ifMissing = "command not found. Set $VISUAL or $EDITOR to your editor"
        const child = yield* processes.start({
          argv: [...words.right, path],
          environment,
          output: "terminal",
          ifMissing,
        })
        const code = yield* Effect.promise(() => child.exitCode)
        if (code === 0) return
        const detail = `the editor ${words.right[0]} exited with code ${code}, so nothing was sent`
        return yield* new InternalError({ reason: "Process", detail })
      }),
    ),
})

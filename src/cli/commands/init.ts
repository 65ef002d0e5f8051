/** `ain init`. */

import { join } from "node:path"
import * as Effect from "effect/Effect"
import { NEW_PROJECT } from "../../core/call/newProject.js"
import { usageError } from "../../core/diagnostics/errors.js"
import { printable } from "../../core/text/display.js"
import { Files } from "../../services/Files.js"
import { AINFILE } from "../../workflows/assemble/project.js"
import { writeFiles } from "../../workflows/writeFiles.js"
import { type CliCommand, defineCommand } from "../command.js"
import { writeStdout } from "../handler.js"
import { operands } from "../options.js"

const IGNORE_ADVICE = "Make sure that your .gitignore has .env, .env.* and ain-body*, which hold secrets\n"

export const initCommand: CliCommand = defineCommand(
  "init",
  { summary: "Start a project: an Ainfile, a .env, a template and a flow", examples: ["ain init", "ain init api"] },
  { folders: operands("[FOLDER]") },
  ({ folders: [folder = ".", ...more] }) =>
    Effect.gen(function* () {
      if (more.length > 0) return yield* usageError("ain init takes one folder at most")
      const files = yield* Files
      const existing = yield* Effect.filter(NEW_PROJECT, ({ path }) =>
        Effect.map(files.stat(join(folder, path)), Boolean),
      )
      const missing = NEW_PROJECT.filter((file) => !existing.includes(file))
      if (existing.some(({ path }) => path === AINFILE))
        return yield* usageError(`${join(folder, AINFILE)} is there already, so nothing was written`)
      yield* writeFiles(missing, folder)
      const names = (list: typeof NEW_PROJECT): string => list.map(({ path }) => join(folder, path)).join(", ")
      const lines = [
        `Wrote ${names(missing)}\n`,
        existing.length > 0 && `Left as they were: ${names(existing)}\n`,
        existing.some(({ path }) => path === ".gitignore") && IGNORE_ADVICE,
        `Set BASE_URL in ${join(folder, ".env")}, and try: ain ${join(folder, "hello.ain")}\n`,
      ]
      yield* writeStdout(printable(lines.filter(Boolean).join("")))
      return 0
    }),
)

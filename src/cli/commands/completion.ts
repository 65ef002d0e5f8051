/** `ain completion`. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { usageError } from "../../core/diagnostics/errors.js"
import { type CliCommand, defineCommand } from "../command.js"
import { writeStdout } from "../handler.js"
import { oneOf, operands } from "../options.js"
import type { TreeOutline } from "../outline.js"

const CANDIDATE_KINDS = ["profiles", "templates", "variables"] as const

/** The outline of the tree includes this command, so it is passed as a function. */
export const completionCommand = (outline: () => TreeOutline): CliCommand =>
  defineCommand(
    "completion",
    {
      summary: "Print a completion script for your shell",
      examples: ['eval "$(ain completion bash)"', "ain completion fish | source"],
    },
    { shells: operands("bash|zsh|fish") },
    ({ shells: [name, ...more] }) =>
      Effect.gen(function* () {
        const kind = CANDIDATE_KINDS.find((known) => known === name)
        if (kind) {
          const { candidatesOf } = yield* Effect.promise(() => import("../candidates.js"))
          const candidates = yield* candidatesOf(kind, more[0] ?? "")
          yield* writeStdout(candidates.map((candidate) => `${candidate}\n`).join(""))
          return 0
        }
        const { completionScript, SHELLS } = yield* Effect.promise(() => import("../completion.js"))
        if (name === undefined || more.length > 0)
          return yield* usageError(`ain completion takes one of ${SHELLS.join(", ")}`)
        const shell = yield* Either.mapLeft(oneOf("shell", SHELLS)(name), usageError)
        yield* writeStdout(completionScript(shell, outline()))
        return 0
      }),
  )

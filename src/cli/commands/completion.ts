/** `ain completion`. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { usageError } from "../../core/diagnostics/errors.js"
import { say } from "../../services/streams.js"
import { type Described, describe, Tree } from "../command.js"
import { oneOf, operands } from "../options.js"
import { Terminal } from "../terminal.js"

export const completionCommand: Described = describe(
  "completion",
  {
    summary: "Print a completion script for your shell",
    examples: ['eval "$(ain completion bash)"', "ain completion fish | source"],
  },
  { shells: operands("bash|zsh|fish") },
  ({ shells: [name, ...more] }) =>
    Effect.gen(function* () {
      const { completionScript, SHELLS } = yield* Effect.promise(() => import("../completion.js"))
      if (name === undefined || more.length > 0)
        return yield* usageError(`ain completion takes one of ${SHELLS.join(", ")}`)
      const shell = yield* Either.mapLeft(oneOf("shell", SHELLS)(name), usageError)
      const outline = yield* Tree
      yield* say((yield* Terminal).stdout, completionScript(shell, outline()))
      return 0
    }),
)

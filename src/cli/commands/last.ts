/** `ain last`. */

import * as Effect from "effect/Effect"
import { usageError } from "../../core/diagnostics/errors.js"
import { withValidFlags } from "../call.js"
import { type CliCommand, defineCommand } from "../command.js"
import { operands, SHARED, value } from "../options.js"

export const lastCommand: CliCommand = defineCommand(
  "last",
  {
    summary: "Print a recorded call again, and send nothing. The newest is 1",
    examples: ["ain last", "ain last 3 --select '$.id'", "ain last --save posts/create.ain"],
  },
  {
    numbers: operands("[N]"),
    include: SHARED.include,
    select: SHARED.select,
    output: SHARED.output,
    verbose: SHARED.verbose,
    save: value("save", "FILE", "Write the call as a template"),
    noPretty: SHARED.noPretty,
  },
  ({ numbers: [number = "1", ...more], ...given }) =>
    Effect.gen(function* () {
      if (more.length > 0 || !/^[1-9]\d{0,8}$/.test(number))
        return yield* usageError("ain last takes one number from ain history, where the newest call is 1")
      const flags = yield* withValidFlags(given)
      const { showEntry } = yield* Effect.promise(() => import("../showEntry.js"))
      return yield* showEntry(Number(number), flags)
    }),
)
